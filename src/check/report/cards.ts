/** For each variable, the map of its mean beside the series of its domain mean. */
import { groupBy } from '../../group.js';
import { unitsLabel, withMinus } from '../../map/labels.js';
import { product } from '../../netcdf/dataset.js';
import { type Fault, SEVERITIES } from '../findings.js';
import type { CheckedDomain, History } from '../values/history.js';
import type { Scanned } from '../values/scan.js';
import { amount, plural } from '../words.js';
import { drawChart } from './chart.js';
import { drawMap, type MapFrame, frameOf } from './map.js';
import { type Markup, markup } from './markup.js';

export interface ReportCard {
  readonly simulation: string;
  readonly variable: string;
  readonly longName: string;
  readonly figures: Markup;
}

const gravity = (faults: readonly Fault[]): number =>
  Math.min(SEVERITIES.indexOf('note'), ...faults.map(({ severity }) => SEVERITIES.indexOf(severity)));

/** The frequency that has the gravest finding. Else the one that covers most time, in a few hundred records or more. */
function shownOf(all: readonly Scanned[]): Scanned {
  const longest = Math.max(...all.map(({ history }) => history.seconds));
  const merit = ({ history }: Scanned): number => {
    const records = history.starts.length;
    const detail = records >= 100 ? 1 + 1 / records : records / 100;
    return detail + (history.seconds >= 0.9 * longest ? 10 : 0);
  };
  return all.toSorted((a, b) => gravity(a.faults) - gravity(b.faults) || merit(b) - merit(a))[0];
}

function table(all: readonly Scanned[]): Markup {
  const isTimed = all.some(({ history }) => history.series.frequency !== 'fx');
  const rows = all.map(({ history }) => {
    const { series, starts } = history;
    const { low, mean, high } = history.summary();
    const times = [starts[0], starts.at(-1)!].map((time) => (series.frequency === 'fx' ? '' : history.timeText(time)));
    const extent = isTimed ? [...times, series.files.length, starts.length.toLocaleString('en')] : [];
    const numbers = [low, mean, high].map((value) => (low <= high ? withMinus(amount(value)) : 'missing'));
    return markup`<tr><th>${series.frequency}</th>${[...extent, ...numbers].map((cell) => markup`<td>${cell}</td>`)}</tr>`;
  });
  const extent = isTimed ? ['first record', 'last record', 'files', 'records'] : [];
  const heads = ['', ...extent, 'least value', 'mean', 'greatest value'].map((head) => markup`<th>${head}</th>`);
  return markup`<div class="scroll"><table><tr>${heads}</tr>${rows}</table></div>`;
}

const ADJECTIVES: Readonly<Record<string, string | undefined>> = {
  '1hr': 'hourly',
  day: 'daily',
  mon: 'monthly',
  sem: 'seasonal',
  yr: 'yearly',
};

function captions({ series, starts }: History): { map: string; chart: string } {
  const levels = product(series.files[0].levels);
  const over = levels > 1 ? ` and ${levels} levels` : '';
  const adjective = ADJECTIVES[series.frequency] ?? series.frequency.replace('hr', '-hourly');
  const chart = `Domain mean of ${adjective} records${over}`;
  if (series.frequency === 'fx') return { map: levels > 1 ? `Mean of ${levels} levels` : 'Fixed field', chart };
  return { map: `Mean of ${plural(starts.length, `${adjective} record`)}${over}`, chart };
}

export class Cards {
  readonly all: ReportCard[] = [];
  private readonly frames = new WeakMap<CheckedDomain, MapFrame>();

  async add(simulation: string, family: readonly Scanned[]): Promise<void> {
    const read = family.filter(({ history }) => history.starts.length > 0);
    for (const [variable, own] of groupBy(read, ({ history }) => history.series.variable)) {
      const { history, faults } = shownOf(own);
      const { domain, units, series } = history;
      const { longName = variable } = series.files[0];
      if (!this.frames.has(domain)) this.frames.set(domain, await frameOf(domain));
      const subject = { name: variable, longName, units, difference: false };
      const map = await drawMap(this.frames.get(domain)!, subject, history.map());
      const chart = drawChart(history, faults);
      const titles = captions(history);
      const figures = markup`<div class="figures">
        ${map ? markup`<figure><figcaption>${titles.map}</figcaption>${map}</figure>` : markup`<p class="blank">Every value is missing.</p>`}
        <div>
          ${chart && markup`<figure class="chart"><figcaption>${titles.chart}${chart.hasRunningYear && ', and of each twelve months (dark)'}</figcaption>${chart.drawing}</figure>`}
          ${table(own)}
        </div>
      </div>`;
      const label = unitsLabel(units);
      this.all.push({ simulation, variable, longName: label ? `${longName} (${label})` : longName, figures });
    }
  }
}
