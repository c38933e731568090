/** Datasets that are in memory already: plain arrays, or a netcdfjs reader. */
import { type Attributes, checkBox, type Dataset, product, splitText, type Variable } from './dataset.js';
import { encodingOf, forEachRow, unpack } from './transfer.js';

export interface MemoryVariable {
  /** As in a wrfout, slowest first, such as `[time, level, row, column]`. The time may be left out. */
  readonly shape: readonly number[];
  readonly values: ArrayLike<number>;
  readonly attributes?: Attributes;
}

/** One or more frames of WRF output as arrays, under WRF's own names. */
export interface MemoryInput {
  readonly name?: string;
  /** As in `Times`, such as `2018-11-30_00:00:00`. */
  readonly times: readonly string[];
  /** WRF's global attributes, such as `DX` and `MAP_PROJ`. */
  readonly attributes?: Attributes;
  readonly variables: Readonly<Record<string, MemoryVariable>>;
}

/** The part of netcdfjs's `NetCDFReader` that is used. */
export interface NetcdfjsReader {
  readonly recordDimension: { readonly length: number };
  readonly dimensions: readonly { readonly name: string; readonly size: number }[];
  readonly globalAttributes: readonly { readonly name: string; readonly value: number | string }[];
  readonly variables: readonly {
    readonly name: string;
    readonly dimensions: readonly number[];
    readonly type: string;
    readonly record: boolean;
    readonly attributes: readonly { readonly name: string; readonly value: number | string }[];
  }[];
  getDataVariable(name: string): readonly (string | number | readonly number[])[];
}

interface Held extends Variable {
  load(): ArrayLike<number> | string[];
}

function heldDataset(name: string, attributes: Attributes, held: readonly Held[]): Dataset {
  const variables = new Map(held.map((variable) => [variable.name, variable]));
  return {
    name,
    format: 'memory',
    attributes,
    names: new Set(variables.keys()),
    variable: async (key) => variables.get(key),
    readText: async (variable) => variables.get(variable.name)!.load() as string[],
    async read(variable, box, target) {
      checkBox(variable, box);
      const stored = variables.get(variable.name)!.load() as ArrayLike<number>;
      const encoding = encodingOf(stored instanceof Float32Array ? 'float32' : 'float64', true, variable.attributes);
      forEachRow(box.count, { shape: variable.shape, start: box.start }, target, (source, to, length) => {
        for (let n = 0; n < length; n++) target.values[to + n] = unpack(stored[source + n], encoding);
      });
    },
  };
}

export function memoryDataset(input: MemoryInput): Dataset {
  const held = Object.entries(input.variables).map(([name, { shape, values, attributes = {} }]): Held => {
    if (values.length !== product(shape)) {
      throw new Error(
        `${name} has ${values.length} values, but its shape ${shape.join(' x ')} needs ${product(shape)}`,
      );
    }
    return { name, shape, dimensions: [], type: 'float64', attributes, load: () => values };
  });
  const shape = [input.times.length, 19];
  held.push({ name: 'Times', shape, dimensions: [], type: 'text', attributes: {}, load: () => [...input.times] });
  return heldDataset(input.name ?? 'arrays', input.attributes ?? {}, held);
}

export function netcdfjsDataset(reader: NetcdfjsReader): Dataset {
  const toObject = (list: NetcdfjsReader['globalAttributes']): Attributes =>
    Object.fromEntries(list.map(({ name, value }) => [name, value]));
  const held = reader.variables.map(({ name, dimensions, type, record, attributes }): Held => {
    const shape = dimensions.map((id) => reader.dimensions[id].size || reader.recordDimension.length);
    const width = product(shape.slice(record ? 1 : 0));
    const read = (): ArrayLike<number> | string[] => {
      const data = reader.getDataVariable(name);
      if (type !== 'char') {
        // netcdfjs returns the padding of each record too.
        const records = record ? data.map((one) => [one].flat().slice(0, width)) : data;
        return Float64Array.from(records.flat() as number[]);
      }
      return record ? (data as string[]) : splitText(new TextEncoder().encode(data.join('')), shape.at(-1) ?? 1);
    };
    let cached: ReturnType<typeof read> | undefined;
    return {
      name,
      shape,
      dimensions: dimensions.map((id) => reader.dimensions[id].name),
      type: type === 'char' ? 'text' : type === 'float' ? 'float32' : 'float64',
      attributes: toObject(attributes),
      load: () => (cached ??= read()),
    };
  });
  return heldDataset('netcdfjs reader', toObject(reader.globalAttributes), held);
}
