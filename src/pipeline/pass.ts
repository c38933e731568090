/** The one pass over the frames. It can stop after any frame, and go on from a `Progress`. */
import type { Window as Region } from '../engine/tiles.js';
import type { Values } from '../time/statistics.js';
import { continues, type Frame } from '../wrf/timeline.js';
import { type Evaluated, Evaluator, frameBefore } from './evaluator.js';
import { extremesReach } from './products.js';
import type { Machine, Source } from './session.js';
import { type Outlet, type OutputRecord, Track } from './track.js';

/** What must be kept to go on without reading a frame twice. Plain data, with typed arrays. */
export interface Progress {
  /** The time of the last frame, and of the last wrfxtrm record, that has been used. */
  history?: number;
  extremes?: number;
  /** What intervals need of the last frame. */
  previous?: Omit<Evaluated, 'values'> & { readonly values: Readonly<Record<string, Values>> };
  /** The open periods of each track. */
  stages: Record<string, Readonly<Record<string, unknown>>>;
}

export interface PassStep {
  readonly frame: Frame;
  readonly records: readonly OutputRecord[];
  readonly done: number;
  readonly total: number;
}

interface Stream {
  readonly name: 'history' | 'extremes';
  readonly frames: readonly Frame[];
  readonly tracks: readonly Track[];
}

function makeTracks(outlets: readonly Outlet[], { timeline }: Source, progress: Progress): Map<string, Track> {
  const groups = new Map<string, Outlet[]>();
  for (const outlet of outlets) {
    const key = `${outlet.product.blueprint.name}_${outlet.product.recipe.sampling}`;
    groups.set(key, [...(groups.get(key) ?? []), outlet]);
  }
  return new Map([...groups].map(([key, own]) => [key, new Track(own, timeline, progress.stages[key])]));
}

function makeStream(name: Stream['name'], { timeline }: Source, all: Iterable<Track>, progress: Progress): Stream {
  const tracks = [...all].filter(({ recipe }) => (recipe.sampling === 'extremes') === (name === 'extremes'));
  const [from, until] = [
    Math.min(...tracks.map((track) => track.from)),
    Math.max(...tracks.map((track) => track.until)),
  ];
  const reach = name === 'history' ? Infinity : extremesReach(timeline, timeline.frames.at(-1)!.time);
  const frames = timeline[name === 'history' ? 'frames' : name].filter(
    ({ time }, n, own) =>
      time > (progress[name] ?? -Infinity) && time >= from && time <= reach && !(own[n - 1]?.time >= until),
  );
  return { name, frames, tracks };
}

/** Yields after each frame, when `progress` and the outlets' cursors stand at that frame. The next one is computed meanwhile. */
export async function* runPass(
  source: Source,
  machine: Machine,
  region: Region,
  outlets: readonly Outlet[],
  progress: Progress,
): AsyncGenerator<PassStep> {
  const tracks = makeTracks(outlets, source, progress);
  const streams = (['history', 'extremes'] as const).map((name) => makeStream(name, source, tracks.values(), progress));
  const total = streams[0].frames.length + streams[1].frames.length;
  if (total === 0) return;
  const live = outlets.filter(({ cursor, until }) => cursor.next < until).map(({ product }) => product);
  const evaluator = await Evaluator.create(source.store, machine, live, region);
  let ahead: Promise<{ start?: Evaluated; end: Evaluated; active: Track[] }> | undefined;
  let done = 0;
  try {
    for (const { name, frames, tracks: own } of streams) {
      const saved = name === 'history' ? progress.previous : undefined;
      const kept = new Set(own.flatMap((track) => track.keptKeys));
      let last = Promise.resolve(
        saved && ({ ...saved, values: new Map(Object.entries(saved.values)) } as Evaluated | undefined),
      );
      const begin = (index: number): typeof ahead => {
        const frame = frames[index];
        if (!frame) return undefined;
        const active = own.filter((track) =>
          track.wants(frame.time, frames[index - 1]?.time ?? saved?.time ?? -Infinity),
        );
        const wanted = new Set(active.flatMap((track) => track.keys));
        // The saved frame may be of a simulation that the input no longer holds.
        const takesOver = index === 0 && saved && !continues(saved, frame);
        const { frames: history } = source.timeline;
        const base = takesOver ? frameBefore(history, history.indexOf(frame)) : name === 'history' && frame.base;
        const start = base
          ? evaluator.evaluate(base, new Set([...wanted].filter((key) => kept.has(key))))
          : last.then((previous) => (previous && continues(previous, frame) ? previous : undefined));
        const end = evaluator.evaluate(frame, wanted, start);
        last = end.then((all) => ({ ...all, values: new Map([...all.values].filter(([key]) => kept.has(key))) }));
        const both = Promise.allSettled([start, end, last]).then(async () => ({
          start: await start,
          end: await end,
          active,
        }));
        // A failure is thrown when its frame's turn comes.
        both.catch(() => {});
        return both;
      };
      ahead = begin(0);
      for (let index = 0; index < frames.length; index++) {
        const [current, remembered] = [ahead!, last];
        ahead = begin(index + 1);
        const { start, end, active } = await current;
        const previous = (await remembered)!;
        const records: OutputRecord[] = [];
        machine.profile.time('statistics', 0, () => {
          for (const track of active) track.push(start, end, records);
          for (const track of own) track.fillGaps(end.time, records);
        });
        progress[name] = end.time;
        if (name === 'history') progress.previous = { ...previous, values: Object.fromEntries(previous.values) };
        for (const [key, track] of tracks) progress.stages[key] = track.states;
        yield { frame: frames[index], records, done: ++done, total };
      }
    }
  } finally {
    await ahead?.catch(() => {});
    evaluator.dispose();
  }
}
