/** The report: one page with no script, which asks nothing of the network. */
import { VERSION } from '../../cordex/schema.js';
import { groupBy } from '../../group.js';
import type { CheckResult, SimulationSummary } from '../check.js';
import { type Finding, KINDS, type Severity } from '../findings.js';
import { type DataRequest, TIER_TITLES } from '../rules/completeness.js';
import { byFrequencies, plural, verdictOf } from '../words.js';
import type { ReportCard } from './cards.js';
import { type Content, Markup, markup } from './markup.js';
import style from './page.css?inline';

export interface Report {
  /** The name of the archive's folder. Its path is nobody else's business. */
  readonly name: string;
  readonly size: string;
  readonly result: CheckResult;
  readonly cards: readonly ReportCard[];
  readonly request: DataRequest;
  /** What the archive was held against, in words. */
  readonly against: string;
}

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
/** A finding about more variables folds them away. */
const MOST_NAMES = 24;

/** Anchors are numbers, as names come from the files. */
type Anchor = (simulation: string | undefined, variable: string) => string | undefined;

const chip = (variable: string, anchor: string | undefined, severity: string = ''): Markup =>
  anchor
    ? markup`<a class="chip ${severity}" href="#${anchor}">${variable}</a> `
    : markup`<span class="chip">${variable}</span> `;

const folded = (title: string, content: Content): Markup =>
  markup`<details><summary>${title}</summary>${content}</details>`;

function findingItem(finding: Finding, anchorOf: Anchor, namesSimulation: boolean): Markup {
  const { severity, kind, message, simulation, datasets, files, fileCount } = finding;
  const groups = [...byFrequencies(datasets)];
  const count = groups.reduce((sum, [, names]) => sum + names.length, 0);
  const subjects = groups.map(
    ([frequencies, names]) =>
      markup`<p class="names">${names.map((name) => chip(name, anchorOf(simulation, name)))}<span class="muted">${frequencies}</span></p>`,
  );
  const more = fileCount > files.length && markup`<li>and ${fileCount - files.length} more</li>`;
  const list = markup`<ul class="files">${files.map((file) => markup`<li>${file}</li>`)}${more}</ul>`;
  return markup`<li class="finding ${severity}">
    <div><span class="badge">${severity}</span><b>${KINDS[kind]}</b></div>
    <div>
      ${count <= MOST_NAMES && subjects}
      <p>${message}</p>
      ${namesSimulation && simulation && markup`<p class="muted">${simulation}</p>`}
      ${count > MOST_NAMES && folded(plural(count, 'variable'), subjects)}
      ${fileCount > 0 && (datasets.length === 0 ? list : folded(plural(fileCount, 'file'), list))}
    </div>
  </li>`;
}

function findingsSection({ findings, simulations }: CheckResult, anchorOf: Anchor): Markup {
  const list = (own: readonly Finding[]): Markup =>
    markup`<ul class="findings">${own.map((finding) => findingItem(finding, anchorOf, simulations.length > 1))}</ul>`;
  const notes = findings.filter(({ severity }) => severity === 'note');
  const faults = findings.filter(({ severity }) => severity !== 'note');
  return markup`<section id="findings"><h2>Findings</h2>
    ${faults.length > 0 ? list(faults) : markup`<p>The check found nothing wrong in the names, the attributes, the times or the values.</p>`}
    ${notes.length > 0 && markup`<div class="notes">${folded(`${plural(notes.length, 'note')} on what is unusual but not wrong, or was not checked`, list(notes))}</div>`}
  </section>`;
}

function facts({ attributes, columns, rows, start, end, calendar, coverage }: SimulationSummary): Markup {
  const both = (id: string, name: string): string => [attributes[id], attributes[name]].filter(Boolean).join(': ');
  const driver = ['driving_source_id', 'driving_experiment_id', 'driving_variant_label'].map((key) => attributes[key]);
  const items = {
    Period: start && `${start} to ${end}, ${calendar} calendar`.replaceAll(' 00:00', ''),
    Domain: both('domain_id', 'domain'),
    Grid: [`${columns} × ${rows} cells`, attributes.grid].filter(Boolean).join('. '),
    Model: both('source_id', 'source'),
    'Driven by': driver.filter(Boolean).join(', '),
    Institution: both('institution_id', 'institution'),
    Contact: attributes.contact,
  };
  const bars = coverage.map(
    ({ tier, present, requested }) =>
      markup`<div class="bar"><b>${TIER_TITLES[tier]}</b><span>${present} of ${requested} series</span><i><i style="width:${(100 * present) / requested}%"></i></i></div>`,
  );
  return markup`<div class="overview">
    <dl>${Object.entries(items).map(([title, text]) => !!text && markup`<dt>${title}</dt><dd>${text.slice(0, 400)}</dd>`)}</dl>
    <div><h4>What it holds of the request</h4>${bars}</div>
  </div>`;
}

function simulationSection(summary: SimulationSummary, { cards, request, result }: Report, anchorOf: Anchor): Markup {
  const { id } = summary;
  const rowOf = ({ variable }: ReportCard): number => request.findIndex(({ name }) => name === variable);
  const own = cards.filter(({ simulation }) => simulation === id);
  const titleOf = (card: ReportCard): string => TIER_TITLES[request[rowOf(card)]?.tier] ?? 'Not requested';
  const tiers = [
    ...groupBy(
      own.toSorted((a, b) => rowOf(a) - rowOf(b)),
      titleOf,
    ),
  ].sort(([a], [b]) => Number(a === 'Not requested') - Number(b === 'Not requested') || a.localeCompare(b));
  // What is said of most variables at once is said of the archive, and would hide what is wrong with each.
  const isParticular = ({ kind, datasets }: Finding): boolean =>
    kind !== 'lacking' &&
    new Set(datasets.map(({ variable }) => variable)).size <= Math.max(1, Math.min(own.length / 2, MOST_NAMES));
  const particular = result.findings.filter((finding) => finding.simulation === id && isParticular(finding));
  const findingsOf = (card: ReportCard): Finding[] =>
    particular.filter(({ datasets }) => datasets.some(({ variable }) => variable === card.variable));
  const stateOf = (card: ReportCard): Severity | undefined => findingsOf(card)[0]?.severity;
  const article = (card: ReportCard): Markup => {
    const remarks = findingsOf(card).map(({ severity, message, datasets }) => {
      const frequencies = datasets
        .filter(({ variable }) => variable === card.variable)
        .map(({ frequency }) => frequency);
      return markup`<p class="remark ${severity}"><span class="badge">${severity}</span><span><span class="muted">${frequencies.join(', ')}:</span> ${message}</span></p>`;
    });
    return markup`<article id="${anchorOf(id, card.variable)}">
      <h3>${card.variable} <span>${card.longName}</span><a href="#top">Top</a></h3>${remarks}${card.figures}
    </article>`;
  };
  return markup`<section>
    <h2>${result.simulations.length > 1 ? id || 'Files without CORDEX metadata' : 'The simulation'}</h2>
    ${facts(summary)}
    <dl class="index">${tiers.map(([title, group]) => markup`<dt>${title}</dt><dd>${group.map((card) => chip(card.variable, anchorOf(id, card.variable), stateOf(card)))}</dd>`)}</dl>
    ${tiers.map(([, group]) => group.map(article))}
  </section>`;
}

export function reportPage(report: Report): string {
  const { name, size, result, cards, against } = report;
  const anchors = new Map(cards.map(({ simulation, variable }, n) => [`${simulation}/${variable}`, `v${n}`]));
  const anchorOf: Anchor = (simulation, variable) => anchors.get(`${simulation}/${variable}`);
  const [only, ...others] = result.simulations;
  const title = (others.length === 0 && only?.id.replaceAll('_', ' ')) || name;
  const state = !result.passed ? 'error' : result.counts.warning > 0 ? 'warning' : 'good';
  const variables = new Set(cards.map(({ variable }) => variable)).size;
  return markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Archive check: ${title}</title>
    <link rel="icon" href="data:,">
    <style>${new Markup(style)}</style></head>
    <body id="top"><header>
      <p class="muted">Archive check</p>
      <h1>${title}</h1>
      <p class="verdict ${state}"><b>${verdictOf(result)}</b> <span>${plural(variables, 'variable')} in ${plural(result.files, 'file')}, ${size}</span></p>
    </header>
    <main>${findingsSection(result, anchorOf)}${result.simulations.map((own) => simulationSection(own, report, anchorOf))}</main>
    <footer class="muted">
      The folder ${name} was checked on ${new Date().toISOString().slice(0, 10)} by wrf-cordex ${VERSION}, against ${against}.
      Domain means are weighted by area, over the cells that have values. Times are UTC, and a record is named by its start.
    </footer></body></html>
  `.text;
}
