/** The one pass over the frames. It can stop after any frame, and go on from a `Progress`. */
import { allFinished } from '../../errors.js';
import type { Frame } from '../../wrf/files/timeline.js';
import type { Resources } from '../resources.js';
import type { Source } from '../session.js';
import { equip, type Pass } from './equipment.js';
import { makeTracks, type OutputRecord } from './track.js';
import { framesFor } from './visits.js';

export interface PassStep {
  readonly frame: Frame;
  /** Their values last until the next step is asked for. */
  readonly records: readonly OutputRecord[];
  readonly done: number;
  readonly total: number;
}

/** Yields after each frame, when `progress` and the products' cursors stand at that frame. */
export async function* runPass(source: Source, resources: Resources, pass: Pass): AsyncGenerator<PassStep> {
  const equipment = equip(source, resources, pass);
  try {
    const tracks = makeTracks(pass.products, pass.progress, equipment.around);
    const feeds = tracks.flatMap((track) => track.feeds);
    const frames = framesFor(feeds, source.timeline, pass.progress);
    let done = 0;
    for await (const visit of equipment.visit(frames, feeds)) {
      const values = await allFinished(visit.feeds.map((feed) => feed.sample(visit)));
      await allFinished(visit.feeds.map((feed, n) => feed.add(visit, values[n])));
      const isLast = ++done === frames.length && pass.isLast;
      const records = await allFinished(tracks.map((track) => track.settle(isLast, visit.arrays)));
      yield { frame: visit.frame, records: records.flat(), done, total: frames.length };
    }
  } finally {
    equipment.close();
  }
}
