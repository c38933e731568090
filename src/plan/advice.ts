/** The changes to a setup that give the variables at their best, and that drop the rest. None changes the simulation. */
import type { Availability } from '../index.js';
import { DAY } from '../time/calendar.js';
import { isFixed } from '../wrf/fields/fields-of-run.js';
import { type PlannedDomain, domainOf, intervalOf, type Setup } from './domain.js';
import { foresee, type Question } from './foresee.js';
import {
  commonStep,
  EXTREMES_STREAM,
  isMet,
  type PlanNeed,
  needsOf,
  readsTheAir,
  SLOW_STEP,
  SWITCHES,
  writingEverything,
} from './needs.js';
import { Revision } from './revision.js';

/** The sizes that WRF's guide gives, and smaller ones for very short time steps. */
const BUCKET_SIZES: Readonly<Record<string, readonly string[]>> = {
  bucket_mm: ['100.', '10.'],
  bucket_J: ['1.e9', '1.e8'],
};

/** What a run reads beside its recipes' fields: to place the grid, to find nests and cold starts, and to check extremes. */
const ALWAYS_KEPT = ['XLAT', 'XLONG', 'HGT', 'LANDMASK', 'NEST_POS', 'GLW', 'T2', 'U10', 'V10'];

const variablesOf = async (setup: Setup, id: number, question: Question): Promise<readonly Availability[]> =>
  (await foresee(domainOf(setup, id), question)).variables;

async function withBuckets(start: Revision, id: number, question: Question): Promise<Revision> {
  let revision = start;
  for (;;) {
    const { wear } = await foresee(writingEverything(revision, id, question.start), question);
    const smaller = wear.flatMap(({ bucket: key = '' }) => {
      const present = revision.namelist.number(key.toLowerCase()) ?? 0;
      const value = BUCKET_SIZES[key]?.find((size) => present <= 0 || Number(size) < present);
      return value ? { group: 'physics', key, value, why: 'keeps totals from wearing out' } : [];
    });
    if (smaller.length === 0) return revision;
    for (const line of smaller) revision = revision.set(line);
  }
}

/** Turns on the options without which WRF does not hold some of the fields. */
function withSwitches(start: Revision, id: number, fields: readonly string[]): Revision {
  return SWITCHES.reduce((revision, line) => {
    const switched = revision.set(line);
    const [before, after] = [revision, switched].map((setup) => domainOf(setup, id).held);
    const gained = fields.filter((field) => after.has(field) && !before.has(field));
    return gained.length > 0 ? revision.set({ ...line, why: `makes ${gained.join(', ')}` }) : revision;
  }, start);
}

function withExtremes(start: Revision, id: number, fields: readonly string[], step: number): Revision {
  const stream = domainOf(start, id).streams.find((own) => own.id === EXTREMES_STREAM);
  let revision = start;
  if (!stream || step % stream.step !== 0) {
    // The option is one for all the domains, so each needs an interval.
    const domains = start.domains.filter((own) => own === id || intervalOf(start.namelist, EXTREMES_STREAM, own) === 0);
    const why = "each day's extremes, over every time step";
    for (const own of domains) revision = revision.open(EXTREMES_STREAM, own, step, 'wrfxtrm', 31, why);
  }
  const written = domainOf(revision, id).streams.find((own) => own.id === EXTREMES_STREAM)?.fields;
  const absent = fields.filter((field) => !written?.has(field));
  return revision.edit(id, { adds: true, stream: EXTREMES_STREAM, fields: absent });
}

/** Has fields written every `step` or more often. Without a step, any stream will do. */
function withFields(revision: Revision, id: number, fields: readonly string[], step?: number): Revision {
  const { streams } = domainOf(revision, id);
  const frequent = streams.filter((own) => own.id !== EXTREMES_STREAM && (step ?? own.step) % own.step === 0);
  const absent = fields.filter((field) => !frequent.some((own) => own.fields.has(field)));
  if (absent.length === 0) return revision;
  const inWrfout = step === undefined || frequent.some((own) => own.id === 0);
  const target = inWrfout ? { revision, stream: 0 } : revision.withStreamAt(step, id);
  return target.revision.edit(id, { adds: true, stream: target.stream, fields: absent });
}

/** Adds what the needs that are not met lack. The most frequent come first, as their fields serve the others too. */
async function meeting(start: Revision, id: number, needs: readonly PlanNeed[], question: Question): Promise<Revision> {
  const present = await variablesOf(start, id, question);
  const unmet = needs.filter((need) => !isMet(need, present));
  const fieldsOf = (own: readonly PlanNeed[]): string[] => [...new Set(own.flatMap(({ fields }) => fields))];
  let revision = withSwitches(start, id, fieldsOf(unmet));
  const { held } = domainOf(revision, id);
  const isExtreme = (field: string): boolean => held.get(field)?.streams.includes(EXTREMES_STREAM) ?? false;
  const extremes = fieldsOf(unmet).filter(isExtreme);
  if (extremes.length > 0) revision = withExtremes(revision, id, extremes, commonStep(DAY, question.start));
  for (const step of [...new Set(unmet.flatMap((need) => need.step ?? []))].sort((a, b) => a - b)) {
    const timed = fieldsOf(unmet.filter((need) => need.step === step)).filter(
      (own) => !isFixed(own) && !isExtreme(own),
    );
    revision = withFields(revision, id, timed, step);
  }
  const rest = fieldsOf(unmet).filter((field) => !isExtreme(field));
  return withFields(revision, id, rest);
}

/** The longest interval of the wrfout that the 3-D atmosphere allows, if that is longer than it has. */
function longerInterval(domain: PlannedDomain, needs: readonly PlanNeed[], slow: number): number | undefined {
  const present = domain.streams.find(({ id }) => id === 0)?.step ?? Infinity;
  const bound = needs.filter((need) => need.step === undefined || readsTheAir(need, domain));
  const longest = Math.min(slow, ...bound.map(({ step = present }) => step));
  return longest > present ? longest : undefined;
}

const losesAny = (before: readonly Availability[], after: readonly Availability[]): boolean =>
  before.some(({ outputs = [] }, n) =>
    outputs.some(
      ({ frequency }) => frequency !== 'native' && !after[n].outputs?.some((own) => own.frequency === frequency),
    ),
  );

async function advisedDomain(start: Revision, id: number, needs: PlanNeed[], question: Question): Promise<Revision> {
  const slow = commonStep(SLOW_STEP, question.start);
  const hasWrfout = domainOf(start, id).streams.some((stream) => stream.id === 0);
  const opened = hasWrfout ? start : start.open(0, id, slow, 'wrfout', 4, `domain ${id} writes no wrfout`);
  const longer = longerInterval(domainOf(opened, id), needs, slow);
  if (longer) {
    const thinned = opened.setInterval(0, id, longer, 'nothing needs the 3-D atmosphere more often');
    const revision = await meeting(thinned, id, needs, question);
    const [before, after] = [await variablesOf(opened, id, question), await variablesOf(revision, id, question)];
    if (!losesAny(before, after)) return revision;
  }
  return meeting(opened, id, needs, question);
}

/** Takes from the wrfout what nothing reads. A field that the user has added there stays. */
function trimmed(revision: Revision, id: number, read: readonly string[]): Revision {
  const added = revision.edits[id - 1].flatMap(({ adds, stream, fields }) => (adds && stream === 0 ? fields : []));
  const kept = new Set([...ALWAYS_KEPT, ...read, ...added]);
  const wrfout = domainOf(revision, id).streams.find((stream) => stream.id === 0);
  const idle = [...(wrfout?.fields ?? [])].filter(([name, depth]) => depth !== 'line' && !kept.has(name));
  return revision.edit(id, { adds: false, stream: 0, fields: idle.map(([name]) => name) });
}

export interface Outcome {
  /** Of every wanted variable, as it would be if the domain wrote everything. */
  readonly best: readonly Availability[];
  readonly needs: readonly PlanNeed[];
  /** As they will be after the advice. */
  readonly variables: readonly Availability[];
}

export interface Advised {
  /** With all that is needed, and then without the rest too. */
  readonly complete: Revision;
  readonly lean: Revision;
  readonly outcomes: ReadonlyMap<number, Outcome>;
}

export async function advise(setup: Setup, domains: readonly number[], question: Question): Promise<Advised> {
  let complete = new Revision(setup.namelist, setup.edits);
  // Buckets are for all the domains, and spoil a parent's totals under a two-way nest. That choice is the user's.
  if (domains.every((id) => domainOf(setup, id).twoWayNests.length === 0)) {
    for (const id of domains) complete = await withBuckets(complete, id, question);
  }
  const ideals = new Map<number, Pick<Outcome, 'best' | 'needs'>>();
  for (const id of domains) {
    const { variables: best } = await foresee(writingEverything(complete, id, question.start), question);
    const needs = needsOf(best, question.start);
    ideals.set(id, { best, needs });
    complete = await advisedDomain(complete, id, needs, question);
  }

  let lean = complete;
  const outcomes = new Map<number, Outcome>();
  for (const [id, ideal] of ideals) {
    const variables = await variablesOf(complete, id, question);
    outcomes.set(id, { ...ideal, variables });
    const read = [...ideal.best, ...variables].flatMap(({ outputs = [] }) => outputs.flatMap(({ fields }) => fields));
    lean = trimmed(lean, id, read);
  }
  return { complete, lean, outcomes };
}
