/** Which input files a job has read to the end, and which came too late to be read. */
import { passedTime, type Progress } from '../pipeline/pass/progress.js';
import type { FileScan } from '../wrf/files/scan.js';
import type { Timeline } from '../wrf/files/timeline.js';
import { keyOf } from './resume/ledger.js';
import type { State } from './state-shape.js';

export class UsedFiles {
  /** The files that have held a frame which was still to come. */
  private readonly timely = new Set<string>();
  /** An adaptive time step writes a frame up to this long after its nominal time. */
  slack = 0;

  constructor(
    private readonly state: State,
    private readonly progress: Progress,
  ) {}

  /** Takes note of an input before its frames are worked through. */
  note({ files, streams }: Timeline, growing: boolean): void {
    for (const file of growing ? files : []) if (file.input.stamp && !this.cameLate(file)) this.timely.add(keyOf(file));
    const steps = streams.flatMap(({ steps: own }) => own.at(-1) ?? []);
    this.slack = steps.length > 0 ? Math.min(...steps) / 4 : 0;
  }

  /** True for a file that turned up after all its frames had been passed, and so was never read. */
  cameLate(file: FileScan): boolean {
    const { inputs, reached } = this.state;
    const passed = file.role === 'extremes' ? passedTime(this.progress, true) : (reached ?? -Infinity);
    const known = keyOf(file) in inputs || this.timely.has(keyOf(file));
    return !known && file.times.length > 0 && file.times[0] < passed && file.times.at(-1)! <= passed;
  }

  /** True if nothing more is needed of a file's present frames. That is safe to act on after a checkpoint. */
  isUsed({ role, times, simulation }: FileScan): boolean {
    const { progress, state, slack } = this;
    const last = times.at(-1);
    if (role === 'static' || last === undefined) return false;
    // A later simulation may take over from its own frame at the time that has been reached.
    const isLater = simulation !== undefined && progress.simulation !== undefined && simulation > progress.simulation;
    if (isLater && last >= passedTime(progress) - slack) return false;
    const lags = role === 'extremes' && readsExtremes(state);
    return last <= (lags ? (progress.extremes ?? state.site.start) : passedTime(progress)) + slack;
  }
}

export function readsExtremes({ choices }: State): boolean {
  return Object.values(choices).some(({ ingredients }) => ingredients.some(({ way }) => way.lender === 'wrfxtrm'));
}
