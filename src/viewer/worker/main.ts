/** The worker reads the files and runs the kernels, so that the page never waits. */
import { expose, transfer } from 'comlink';
import { CordexError, type Run, type Settings, type Validation } from '../../browser.js';
import { messageOf } from '../../errors.js';
import type { Coast, Outlines } from '../../map/scene.js';
import type {
  Cell,
  MenuEntry,
  MapData,
  MapRequest,
  OpenedInput,
  SentError,
  SectionData,
  SectionRequest,
  Selection,
  SeriesPoint,
  SoundingData,
  AppSource,
} from '../messages.js';
import { fieldAt } from './fields.js';
import { mapData } from './map-data.js';
import { describeEntry, describeRun, openSource } from './open.js';
import { outlinesAt } from './outlines.js';
import { sectionAlong } from './section.js';
import { seriesAt } from './series.js';
import { soundingAt } from './sounding.js';
import type { OpenOptions } from '../../pipeline/session.js';

export type LongWork = 'series' | 'validation';

let run: Run;
const running = new Map<LongWork, AbortController>();

function stop(work: LongWork): void {
  running.get(work)?.abort();
}

/** Stops the work of this kind that is under way. */
function begin(work: LongWork): AbortSignal {
  stop(work);
  running.set(work, new AbortController());
  return running.get(work)!.signal;
}

const service = {
  stop,

  /** The run that is open stays so if this fails. */
  async open(
    source: AppSource,
    backend: OpenOptions['backend'],
  ): Promise<OpenedInput | { readonly refusal: SentError }> {
    try {
      const opened = await openSource(source, backend);
      const described = describeRun(opened);
      for (const work of running.keys()) stop(work);
      void run?.close();
      run = opened;
      return described;
    } catch (error) {
      return { refusal: { message: messageOf(error), code: error instanceof CordexError ? error.code : undefined } };
    }
  },

  /** Throws for an unknown name, and for settings that are not valid. */
  describe: (name: string, settings: Settings, minus?: Settings): Promise<MenuEntry> =>
    describeEntry(run, { name, settings, minus }),

  async map(request: MapRequest): Promise<MapData> {
    const data = await mapData(run, request);
    const planes = [data.values, data.wind?.eastward, data.wind?.northward, data.isolines?.values];
    return transfer(
      data,
      planes.flatMap((plane) => plane?.buffer ?? []),
    );
  },

  outlines: (shown: Selection | undefined, frame: number, coast: Coast): Promise<Outlines | undefined> =>
    outlinesAt(run, shown, frame, coast),

  section: (request: SectionRequest): Promise<SectionData> => sectionAlong(run, request),

  async netcdf(selection: Selection, frame: number): Promise<Uint8Array<ArrayBuffer>> {
    return run.toNetcdf(await fieldAt(run, selection, frame));
  },

  /** `report` gets the new points, and the share of the work that is done. */
  series(
    selection: Selection,
    place: Cell & { readonly levels: readonly number[] },
    report: (points: SeriesPoint[], share: number) => void,
  ): Promise<void> {
    return seriesAt(run, selection, place, { report, signal: begin('series') });
  },

  sounding: (cell: Cell, frame: number, settings: Settings): Promise<SoundingData> =>
    soundingAt(run, cell, frame, settings),

  validate(variable: string, settings: Settings, frame: number, report: (share: number) => void): Promise<Validation> {
    const onProgress = (done: number, total: number): void => report(done / total);
    return run.validate({ variables: [variable], settings, frames: [frame], onProgress, signal: begin('validation') });
  },
};

export type WorkerService = typeof service;

expose(service);
