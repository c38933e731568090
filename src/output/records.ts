/** Reads the records of a finished output file back, so that its first ones can go into a new file. */
import type { Blueprint } from '../cordex/blueprint.js';
import type { Site } from '../cordex/site.js';
import { inFile } from '../errors.js';
import { type Dataset, readValues, textAttribute, type Variable } from '../netcdf/dataset.js';
import { openDataset } from '../netcdf/open.js';
import { fileSource } from '../node/source.js';
import { Profile } from '../profile.js';
import { DAY, parseTime } from '../time/calendar.js';
import type { Period } from '../time/periods.js';
import type { Grid } from '../wrf/grid.js';

export interface StoredRecord extends Period {
  /** Absent where all of it is missing. */
  readonly values?: Float32Array;
  /** Of a moving nest. */
  readonly grid?: Grid;
}

async function needed(dataset: Dataset, name: string): Promise<Variable> {
  const variable = await dataset.variable(name);
  if (!variable) throw new Error(`it has no ${name}`);
  return variable;
}

async function periodsIn(dataset: Dataset, { timing }: Blueprint, { calendar }: Site): Promise<Period[]> {
  const time = await needed(dataset, 'time');
  const epoch = parseTime(textAttribute(time.attributes, 'units')?.replace('days since ', '') ?? '', calendar);
  if (epoch === undefined) throw new Error('its time axis has been changed');
  const days = await readValues(dataset, timing === 'bounds' ? await needed(dataset, 'time_bnds') : time);
  const at = (n: number): number => epoch + Math.round(days[n] * DAY);
  return Array.from({ length: time.shape[0] }, (_, n) =>
    timing === 'bounds' ? { start: at(2 * n), end: at(2 * n + 1) } : { start: at(n), end: at(n) },
  );
}

export class StoredFile {
  private constructor(
    private readonly dataset: Dataset,
    private readonly field: Variable,
    private readonly site: Site,
    readonly periods: readonly Period[],
  ) {}

  static async open(path: string, blueprint: Blueprint, site: Site): Promise<StoredFile> {
    try {
      const dataset = await openDataset(fileSource(path, new Profile()));
      const field = await needed(dataset, blueprint.name);
      if (field.shape.slice(-2).join() !== `${site.grid.rows},${site.grid.columns}`)
        throw new Error('it is on another grid');
      return new StoredFile(dataset, field, site, await periodsIn(dataset, blueprint, site));
    } catch (error) {
      throw inFile(path, error);
    }
  }

  get approximations(): string {
    return textAttribute(this.field.attributes, 'approximations') ?? '';
  }

  async record(n: number): Promise<StoredRecord> {
    const { dataset, field, site } = this;
    const read = (variable: Variable): Promise<Float64Array> =>
      readValues(dataset, variable, {
        start: variable.shape.map((_, d) => (d === 0 ? n : 0)),
        count: variable.shape.with(0, 1),
      });
    try {
      const values = Float32Array.from(await read(field));
      if (!site.moving || !site.grid.longitude)
        return { ...this.periods[n], values: values.every(Number.isNaN) ? undefined : values };
      const longitude = await read(await needed(dataset, 'lon'));
      const latitude = await read(await needed(dataset, 'lat'));
      return { ...this.periods[n], values, grid: { ...site.grid, longitude, latitude } };
    } catch (error) {
      throw inFile(dataset.name, error);
    }
  }
}
