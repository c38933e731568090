/** What a run will give, from its namelist and iofields file alone, and what to change before it starts. */
import { type Wear, YEAR } from '../diagnostics/framework/wear.js';
import { CordexError } from '../errors.js';
import type { Availability, Frequency, Settings } from '../index.js';
import { chooseVariables } from '../job/wanted.js';
import { DEFAULT_YEARS } from '../pipeline/library/inspect.js';
import { streamName } from '../wrf/files/streams.js';
import { advise, type Advised } from './advice.js';
import { domainOf } from './domain.js';
import { type AdvisedFile, advisedFiles, readSetup, revisedTexts, type SetupFiles } from './files.js';
import { foresee, type Question } from './foresee.js';
import { isMet, readsTheAir, SLOW_STEP } from './needs.js';
import { periodOf } from './period.js';
import type { AdvisedLine } from './revision.js';
import { archiveBytes, outputBytes, streamBytes } from './storage.js';
import { lossWarnings, setupWarnings, totalWarnings, type Warning, withNestDoubts } from './warnings.js';

export interface PlanOptions {
  /** Names or sets. Default: tier2, which is the whole request. */
  readonly variables?: readonly string[];
  /** The path of a data request. */
  readonly request?: string;
  readonly frequencies?: readonly Frequency[];
  readonly settings?: Settings;
  /** Of the whole simulation. Default: what the namelist covers. */
  readonly years?: number;
  /** Default: all. */
  readonly domain?: number;
  /** The path of the iofields file, where it is not beside the namelist. */
  readonly iofields?: string;
}

export interface DomainPlan {
  readonly domain: number;
  /** In m, Pa and s. */
  readonly grid: Readonly<Record<'columns' | 'rows' | 'levels' | 'dx' | 'dy' | 'top' | 'timeStep', number>>;
  readonly streams: readonly {
    readonly id: number;
    readonly name: string;
    readonly step: number;
    readonly fields: readonly string[];
    readonly bytesPerYear: number;
  }[];
  /** As `inspect` will find them, if nothing is changed. */
  readonly variables: readonly Availability[];
  readonly wear: readonly Wear[];
  readonly warnings: readonly Warning[];
  /** The variables that the advice gives, or gives at more frequencies, more exactly or with fewer stand-ins. */
  readonly improved: readonly string[];
  /** Those that need the 3-D atmosphere more often than every 6 hours, which takes most of the room. */
  readonly costly: readonly string[];
  /** Before compression: as it is, with the lines that add, and with those that drop too. */
  readonly bytesPerYear: {
    readonly wrf: { readonly now: number; readonly complete: number; readonly lean: number };
    readonly archive: { readonly now: number; readonly complete: number };
  };
}

export interface RunPlan {
  readonly namelist: string;
  /** The length that the warnings are for, and what told it. */
  readonly years: number;
  readonly yearsFrom: 'option' | 'namelist' | 'default';
  readonly warnings: readonly Warning[];
  readonly domains: readonly DomainPlan[];
  /** Both are empty if there is nothing to change. */
  readonly advice: { readonly namelist: readonly AdvisedLine[]; readonly iofields: readonly AdvisedFile[] };
}

async function planDomain(setup: SetupFiles, id: number, advised: Advised, question: Question): Promise<DomainPlan> {
  const domain = domainOf(setup, id);
  const { options } = domain;
  const now = await foresee(domain, question);
  const { best, needs, variables } = advised.outcomes.get(id) ?? { best: [], needs: [], variables: [] };
  const lost = best.filter((own, n) => own.status === 'unavailable' && variables[n].status === 'unavailable');
  const namesOf = (own: typeof needs): string[] => own.map((need) => need.best.name);
  const [complete, lean] = [advised.complete, advised.lean].map((revision) => outputBytes(domainOf(revision, id)));
  return {
    domain: id,
    grid: {
      columns: options.e_we - 1,
      rows: options.e_sn - 1,
      levels: options.e_vert - 1,
      dx: options.dx,
      dy: options.dy,
      top: options.p_top_requested,
      timeStep: options.dt,
    },
    streams: domain.streams.map((stream) => ({
      id: stream.id,
      name: streamName(stream.outname.replace('<domain>', '01').replace('<date>', '2000')),
      step: stream.step,
      fields: [...stream.fields.keys()],
      bytesPerYear: streamBytes(stream, domain),
    })),
    ...withNestDoubts(domain, now),
    warnings: [
      ...setupWarnings(setup, domain),
      ...totalWarnings(domain, now),
      ...(await lossWarnings(setup, domain, lost, question)),
    ],
    improved: namesOf(needs.filter((need) => !isMet(need, now.variables) && isMet(need, variables))),
    costly: namesOf(needs.filter((need) => (need.step ?? SLOW_STEP) < SLOW_STEP && readsTheAir(need, domain))),
    bytesPerYear: {
      wrf: { now: outputBytes(domain), complete, lean },
      archive: { now: archiveBytes(now.variables, domain), complete: archiveBytes(variables, domain) },
    },
  };
}

function domainsOf({ edits, namelist }: SetupFiles, wanted: number | undefined): number[] {
  const all = edits.map((_, n) => n + 1);
  if (wanted === undefined) return all;
  if (all.includes(wanted)) return [wanted];
  throw new CordexError('usage', `${namelist.name} has no domain ${wanted}, only ${all.join(', ')}.`);
}

/** `files` are the namelist and the iofields files with the advice taken, by name. */
export async function planRun(
  path: string,
  options: PlanOptions = {},
): Promise<{ plan: RunPlan; files: Map<string, string> }> {
  const setup = readSetup(path, options.iofields);
  const { wanted, unknown } = chooseVariables(options.variables ?? ['tier2'], options.request);
  const { start, length } = periodOf(setup.namelist);
  const years = options.years ?? (length ? length / YEAR : DEFAULT_YEARS);
  if (!(years > 0)) throw new CordexError('usage', `The years must be a positive number, not ${years}.`);
  const question: Question = {
    wanted,
    frequencies: options.frequencies,
    settings: options.settings ?? {},
    years,
    start,
    // A restart is a leg of a longer run.
    length: setup.namelist.isTrue('restart') && !options.years ? Infinity : Math.round(years * YEAR),
  };

  const ids = domainsOf(setup, options.domain);
  // The advice is the same for a trial of some hours as for the run that follows it.
  const advised = await advise(setup, ids, { ...question, length: Infinity });
  const { revision, files } = advisedFiles(setup, advised.lean);
  const domains: DomainPlan[] = [];
  for (const id of ids) domains.push(await planDomain(setup, id, advised, question));
  const ofRequest = unknown.map(({ name, reason }): Warning => ({ kind: 'request', text: `${name}: ${reason}.` }));
  const told = length ? 'namelist' : 'default';
  const plan: RunPlan = {
    namelist: setup.namelist.name,
    years,
    yearsFrom: options.years ? 'option' : told,
    warnings: [...setup.warnings, ...ofRequest],
    domains,
    advice: { namelist: revision.lines, iofields: files },
  };
  return { plan, files: revisedTexts(setup, revision, files) };
}
