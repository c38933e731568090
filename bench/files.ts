/** The benchmark's input files. Each is made when a row first asks for it, and is then kept in the folder. */
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type InputSpec, makeInput } from './input.js';
import { isInstalled, timed } from './measure.js';

export type Grid = Pick<InputSpec, 'columns' | 'rows'>;

export const EUROPE: InputSpec = { columns: 444, rows: 432, frames: 4 };
const STANDARD_FIELDS = ['P', 'PB', 'PH', 'PHB', 'T', 'QVAPOR', 'U', 'V', 'W'];
/** WRF halves each dimension for its chunks. */
const CHUNKS =
  'Time/1,bottom_top/28,bottom_top_stag/29,south_north/216,south_north_stag/217,west_east/222,west_east_stag/223';

/** A row cannot run on this machine. */
export class Skipped extends Error {}

export class Files {
  /** The large files that were made here. */
  private readonly large: string[] = [];

  constructor(private readonly folder: string) {}

  standard(): Promise<string> {
    return this.once('standard', (path) => makeInput(path, EUROPE));
  }

  /** As WRF compresses: with shuffle, at level 2. */
  async compressed(): Promise<string> {
    const classic = await this.standard();
    return this.once('compressed', async (path) => {
      if (!isInstalled('nccopy')) throw new Skipped('nccopy is not installed');
      timed('nccopy', ['-k', 'nc7', '-s', '-d', '2', '-h', '400M', '-m', '100M', '-c', CHUNKS, classic, path]);
    });
  }

  day(grid: Grid): Promise<string> {
    return this.classic(`day_${grid.columns}x${grid.rows}`, { ...grid, frames: 25, firstHour: 0 });
  }

  manyFrames(): Promise<string> {
    return this.classic('frames', { ...EUROPE, frames: 40, only: STANDARD_FIELDS });
  }

  largeGrid(): Promise<string> {
    return this.classic('large', { columns: 1500, rows: 1500, frames: 1, only: STANDARD_FIELDS });
  }

  /** NCL's vorticities need the Coriolis parameter. */
  withCoriolis(): Promise<string> {
    return this.classic('getvar', { ...EUROPE, frames: 2, coriolis: true });
  }

  /** Copies of one day of 4 x 4 cells, under each date of a year. Opening a run reads little but its headers. */
  year(): Promise<string> {
    return this.once('year', async (folder) => {
      mkdirSync(folder, { recursive: true });
      const first = join(folder, 'wrfout_d01_2018-12-01');
      await makeInput(first, { columns: 4, rows: 4, frames: 24, firstHour: 0 });
      const bytes = readFileSync(first);
      const hours = Array.from({ length: 24 }, (_, hour) => String(hour).padStart(2, '0'));
      const stamps = hours.map((hour) => bytes.lastIndexOf(`2018-12-01_${hour}:00:00`));
      for (let day = 1; day < 365; day++) {
        const date = new Date(Date.UTC(2018, 11, 1 + day)).toISOString().slice(0, 10);
        for (const offset of stamps) bytes.write(date, offset);
        writeFileSync(join(folder, `wrfout_d01_${date}`), bytes);
      }
    });
  }

  removeLarge(): void {
    for (const path of this.large.splice(0)) rmSync(path);
  }

  private async classic(name: string, spec: InputSpec): Promise<string> {
    return this.once(name, async (path) => {
      const bytes = 4 * 60 * spec.columns * spec.rows * spec.frames * ((spec.only?.length ?? 17) + 2);
      const { bavail, bsize } = statfsSync(this.folder);
      if (bavail * bsize < 1.2 * bytes) throw new Skipped(`it needs ${(bytes / 1e9).toFixed(0)} GB in ${this.folder}`);
      await makeInput(path, spec);
      this.large.push(this.pathOf(name));
    });
  }

  private pathOf(name: string): string {
    return join(this.folder, `wrfout_d01_${name}.nc`);
  }

  /** A file gets its name only when it is whole. */
  private async once(name: string, make: (path: string) => Promise<void>): Promise<string> {
    const path = this.pathOf(name);
    if (existsSync(path)) return path;
    await make(`${path}.draft`);
    renameSync(`${path}.draft`, path);
    return path;
  }
}
