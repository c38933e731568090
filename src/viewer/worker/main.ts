/** The worker reads the files and runs the kernels, so that the page never waits. */
import { expose } from 'comlink';
import {
  type Calendar,
  catalogue,
  describeVariable,
  openRun,
  type Run,
  type Settings,
  type Validation,
} from '../../browser.js';
import type {
  Cell,
  Entry,
  MapData,
  MapRequest,
  OpenedInput,
  Selection,
  SeriesPoint,
  SoundingData,
} from '../messages.js';
import { fieldAt } from './fields.js';
import { mapData } from './map-data.js';
import { seriesAt } from './series.js';
import { soundingAt } from './sounding.js';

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
  async open(files: readonly File[], calendar: Calendar): Promise<OpenedInput> {
    const opened = await openRun(files, { calendar, memory: 512 });
    const { variables, ...inspection } = opened.inspect();
    for (const work of running.keys()) stop(work);
    void run?.close();
    run = opened;
    return {
      times: run.times,
      backend: run.backend,
      device: run.device,
      inspection,
      variables: variables.map((own) => ({ ...describeVariable(own.name), ...own })),
      options: catalogue().options,
    };
  },

  /** Throws for an unknown name, and for settings that are not valid. */
  describe(name: string, settings: Settings): Entry {
    return { ...describeVariable(name), ...run.inspect({ variables: [name], settings }).variables[0] };
  },

  map: (request: MapRequest): Promise<MapData> => mapData(run, request),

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

export type Service = typeof service;

expose(service);
