/** What will go wrong, and no line of the advice can mend. */
import { groupBy } from '../group.js';
import type { Availability } from '../index.js';
import { type PlannedDomain, formOf, intervalOf, type Setup, STREAM_IDS, streamKey } from './domain.js';
import { foresee, type Foresight, type Question } from './foresee.js';
import { automaticLevels, pressureAt } from './levels.js';
import { writingEverything } from './needs.js';
import { schemeOf, SUITED } from './options.js';
import { isRegistered } from './registry.js';
import { NETCDF_FORMS } from './revision.js';

export interface Warning {
  readonly kind: 'namelist' | 'iofields' | 'request' | 'wear' | 'nest' | 'top' | 'physics';
  readonly text: string;
  readonly variables?: readonly string[];
}

/** Keys whose column for a nest is easily forgotten, and what the nest then has. */
const FORGOTTEN: Readonly<Record<string, string>> = {
  e_we: '32',
  e_sn: '32',
  e_vert: '31',
  iofields_filename: 'no iofields file',
};

function columnWarnings({ namelist }: Setup, { id }: PlannedDomain): string[] {
  const absent = Object.keys(FORGOTTEN).filter((key) => namelist.word(key) && !namelist.word(key, id));
  const unnamed = Object.keys(SUITED).filter((key) => schemeOf(namelist, key, id) === undefined);
  const guess = id > 1 ? "The plan takes its parent's" : 'The plan cannot tell what they fill';
  return [
    ...absent.map(
      (key) => `${namelist.where(key)}: ${key} has no column for domain ${id}, which gets ${FORGOTTEN[key]}.`,
    ),
    ...(unnamed.length > 0
      ? [`Neither the namelist nor a physics_suite sets ${unnamed.join(', ')} for domain ${id}. ${guess}.`]
      : []),
  ];
}

function streamWarning({ namelist, edits }: Setup, { id: domain }: PlannedDomain, stream: number): string[] {
  const key = streamKey(stream);
  const form = formOf(namelist, stream);
  const hasInterval = intervalOf(namelist, stream, domain) > 0;
  const isAddedTo = edits[domain - 1].some((edit) => edit.adds && edit.stream === stream);
  if (hasInterval && form === 0) return [`${key} has an interval, but is not written without io_form_${key} = 2.`];
  if (hasInterval && !NETCDF_FORMS.includes(form)) {
    return [`io_form_${key} is ${form}. wrf-cordex reads whole NetCDF files, which 2 and 11 give.`];
  }
  if (hasInterval || (stream > 0 && !isAddedTo)) return [];
  return [`${key} is not written, as ${key}_interval has no value for domain ${domain}.`];
}

function fieldWarnings({ edits }: Setup, { id, held }: PlannedDomain): string[] {
  const added = [...new Set(edits[id - 1].flatMap(({ adds, fields }) => (adds ? fields : [])))];
  const absent = added.filter((field) => isRegistered(field) && !held.has(field));
  const unknown = added.filter((field) => !isRegistered(field));
  return [
    ...(absent.length > 0 ? [`The iofields file adds ${absent.join(', ')}, which WRF lacks under these options.`] : []),
    ...(unknown.length > 0
      ? [
          `The plan does not know ${unknown.join(', ')} of the iofields file. Check the spelling. Each counts as a 2-D field.`,
        ]
      : []),
  ];
}

/** Slips in the namelist and the iofields file. */
export function setupWarnings(setup: Setup, domain: PlannedDomain): Warning[] {
  const ofNamelist = [
    ...columnWarnings(setup, domain),
    ...STREAM_IDS.flatMap((id) => streamWarning(setup, domain, id)),
  ];
  return [
    ...ofNamelist.map((text): Warning => ({ kind: 'namelist', text })),
    ...fieldWarnings(setup, domain).map((text): Warning => ({ kind: 'iofields', text })),
  ];
}

const UNDER_NEST = 'under the two-way nest, the feedback spoils the buckets of its totals';

/** Adds the doubt that `inspect` will find in the totals themselves, once a bucket has been emptied. */
export function withNestDoubts({ options, twoWayNests }: PlannedDomain, foresight: Foresight): Foresight {
  if (twoWayNests.length === 0 || !(options.bucket_mm > 0)) return foresight;
  const isSpoilt = ({ fields }: { fields: readonly string[] }): boolean =>
    fields.some((field) => field.startsWith('I_'));
  const variables = foresight.variables.map((own): Availability => {
    if (!own.outputs?.some(isSpoilt)) return own;
    const outputs = own.outputs.map((output) =>
      isSpoilt(output) ? { ...output, exact: false, doubts: [...output.doubts, UNDER_NEST] } : output,
    );
    const doubts = [...(own.doubts ?? []), UNDER_NEST];
    return { ...own, status: 'derived', sampled: !outputs[0].exact, outputs, doubts, reason: doubts.join('; ') };
  });
  return { ...foresight, variables };
}

export function totalWarnings({ options, twoWayNests }: PlannedDomain, { wear }: Foresight): Warning[] {
  const worn = wear.map(({ text, variables }): Warning => ({ kind: 'wear', text, variables }));
  const buckets = ['bucket_mm', 'bucket_J'].filter((key) => options[key.toLowerCase()] > 0 && options.bucket_mm > 0);
  if (twoWayNests.length === 0 || (buckets.length === 0 && !wear.some(({ bucket }) => bucket))) return worn;
  const under = `under the two-way nest (domain ${twoWayNests.join(', ')})`;
  const text =
    buckets.length > 0
      ? `With ${buckets.join(' and ')}, this domain's totals are wrong ${under}: WRF feeds back the mean of the remainders, ` +
        "but one cell's count of buckets. Set feedback = 0, take those cells from the nest, or do without buckets in a short run."
      : `Buckets are not advised, as they would spoil this domain's totals ${under}. With feedback = 0 they are safe.`;
  return [...worn, { kind: 'nest', text }];
}

/** Round pressures for the top, in Pa. */
const TOPS = [5000, 4000, 3000, 2500, 2000, 1500, 1000, 800, 500, 300, 200, 100, 50, 10];

/** The highest of the round tops under which the highest of as many levels reaches a pressure. */
function topFor({ options }: PlannedDomain, pressure: number): number | undefined {
  return TOPS.find((top) => {
    const eta = automaticLevels({ ...options, p_top_requested: top });
    return top < options.p_top_requested && pressureAt(eta[eta.length - 2] / 2, top) <= pressure;
  });
}

/** The variables that no output could give: for the model's top, or for its physics. */
export async function lossWarnings(
  setup: Setup,
  domain: PlannedDomain,
  lost: readonly Availability[],
  question: Question,
): Promise<Warning[]> {
  if (lost.length === 0) return [];
  const wanted = question.wanted.filter(({ quantity }) => lost.some(({ name }) => name === quantity.name));
  const ideal = writingEverything(setup, domain.id, question.start);
  const options = { ...ideal.options, p_top_requested: 1 };
  const raised = await foresee({ ...ideal, options, eta: automaticLevels(options) }, { ...question, wanted });
  const above = wanted.filter((_, n) => raised.variables[n].status !== 'unavailable').map(({ quantity }) => quantity);
  const names = above.map(({ name }) => name);
  const others = groupBy(
    lost.filter(({ name }) => !names.includes(name)),
    ({ reason }) => reason ?? '',
  );
  const ofPhysics = [...others].map(([reason, own]): Warning => {
    const variables = own.map(({ name }) => name);
    return { kind: 'physics', text: `No output gives ${variables.join(' ')}: ${reason}.`, variables };
  });
  if (above.length === 0) return ofPhysics;

  const pressures = [...new Set(above.flatMap(({ pressure }) => pressure ?? []))];
  const levels = [
    ...pressures.map((own) => `${own / 100} hPa`),
    ...above.flatMap((own) => (own.pressure ? [] : own.name)),
  ];
  const top = pressures.length > 0 ? topFor(domain, Math.min(...pressures)) : undefined;
  const cure = top
    ? ` That takes p_top_requested = ${top}, with more levels, and driving data that reach as high.`
    : '';
  const text = `The model's top, at ${domain.options.p_top_requested / 100} hPa, is too low for ${levels.join(', ')}.${cure}`;
  return [{ kind: 'top', text, variables: names }, ...ofPhysics];
}
