/** A metadata file to start from: what a run can tell is filled in, and every key has a comment. */
import { cropGrid, type Grid } from '../wrf/grid.js';
import { type Domain, DOMAINS } from './domains.js';
import { cropWindow, middleOf, misfits, regionsAround } from './grid/domain-fit.js';
import { type Lattice, latticeOf } from './grid/lattice.js';
import { describeNative } from './placement.js';

export interface RunFacts {
  readonly grid: Grid;
  /** The `TITLE` of the input. */
  readonly model?: string;
  /** Where it is not the standard one. */
  readonly calendar?: string;
}

/** An empty value is for the user to fill in. */
type Entry = readonly [key: string, value: string, comment: string];

/** The largest official domain that the grid covers, with cells of its size. */
function coveredDomain(grid: Grid, lattice: Lattice): Domain | undefined {
  const fits = (domain: Domain): boolean =>
    misfits(grid, domain.id, true).length === 0 &&
    misfits(cropGrid(grid, cropWindow(lattice, domain, false)), domain.id, false).length === 0;
  const area = ({ columns, rows, step }: Domain): number => columns * rows * step ** 2;
  return DOMAINS.filter((domain) => domain.pole && fits(domain)).sort((a, b) => area(b) - area(a))[0];
}

function whyNoDomain(lattice: Lattice | undefined): string {
  if (!lattice) return 'Such as EUR-12. No map projection fits the input, so it does not tell.';
  const names = regionsAround(middleOf(lattice));
  const home = names.length > 0 ? ` Its centre lies in ${names.join(', ')}.` : '';
  return `Such as EUR-12. The grid fits no official domain.${home}`;
}

function placeEntries(grid: Grid): Entry[] {
  const lattice = latticeOf(grid);
  const domain = lattice && coveredDomain(grid, lattice);
  const isLarger = domain && misfits(grid, domain.id, false).length > 0;
  const fit = isLarger ? `The grid covers it, and --crop ${domain.id} cuts it to size.` : 'The grid fits it.';
  return [
    ['domain_id', domain?.id ?? '', domain ? fit : whyNoDomain(lattice)],
    ['domain', domain?.name ?? '', "The domain's name, such as Europe. *"],
    ['grid', lattice ? describeNative(grid, lattice) : '', 'The projection and the spacing, in words.'],
  ];
}

function modelEntries(model: string = ''): Entry[] {
  const [, version] = /\bWRF V(\d+(?:\.\d+)*)/.exec(model) ?? [];
  const source = version ? `Weather Research and Forecasting model version ${version}` : '';
  const example = `WRF${(version ?? '4.5.1').replaceAll('.', '')}Q`;
  return [
    ['source_id', '', `The model as it is registered: its version and its configuration's letter, like ${example}.`],
    ['source', source, 'The model, in words. With --tables, leave it empty, and get the registered wording.'],
    ['source_type', 'ARCM', 'ARCM for an atmosphere alone, AORCM for one that is coupled to an ocean.'],
  ];
}

const OF_THE_GROUP: readonly Entry[] = [
  ['institution_id', '', 'Your institution as it is registered, in letters, digits and dashes.'],
  ['institution', '', 'Its full name and place. *'],
  ['contact', '', 'An e-mail address for questions about the data.'],
  ['activity_id', 'DD', 'DD is dynamical downscaling.'],
  ['version_realization', 'v1-r1', 'Raise v for a corrected run, and r for another member.'],
];

const OF_THE_DRIVER: readonly Entry[] = [
  ['driving_source_id', '', 'The reanalysis or global model that drove the run, such as ERA5 or MPI-ESM1-2-HR.'],
  ['driving_institution_id', '', 'Who made that, such as ECMWF. *'],
  ['driving_experiment_id', '', 'evaluation for a reanalysis, or historical, ssp126, ssp370 and so on.'],
  ['driving_experiment', '', 'That in words, such as: reanalysis simulation of the recent past. *'],
  ['driving_variant_label', '', "The driver's member, which is r1i1p1f1 for a reanalysis."],
];

const HEADING = `// The archive's folders and global attributes, for: wrf-cordex run --metadata THIS_FILE
// Fill in the empty values. With --tables, those marked * may stay empty. Any further key becomes an attribute.`;

/** The file's text, and the keys that are still empty. */
export function metadataTemplate({ grid, model, calendar }: RunFacts): { text: string; empty: string[] } {
  const ofCalendar: Entry[] = calendar ? [['calendar', calendar, "The run's calendar."]] : [];
  const groups = [placeEntries(grid), [...modelEntries(model), ...ofCalendar], OF_THE_GROUP, OF_THE_DRIVER];
  const entryText = ([key, value, comment]: Entry): string => `  // ${comment}\n  "${key}": ${JSON.stringify(value)}`;
  return {
    text: `${HEADING}\n{\n${groups.map((group) => group.map(entryText).join(',\n')).join(',\n\n')}\n}\n`,
    empty: groups.flat().flatMap(([key, value]) => (value ? [] : key)),
  };
}
