/** What a kernel can give from an input that keeps only some of the model's levels. */
import { LOW_LAYER_TOP, MIDDLE_LAYER_TOP } from '../../physics/constants.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import type { ColumnCut } from '../../wrf/fields/inventory.js';
import type { WrfKernel } from './reads.js';

/** Little of a column's water and few of its clouds lie above this pressure, in Pa. */
const TROPOSPHERE = 30_000;

/** Outputs that need every level up to a pressure, in Pa. Sums of mass and of cloud need them up to the top. */
const NEEDED_UP_TO: Readonly<Record<string, number | undefined>> = {
  cll: LOW_LAYER_TOP,
  clm: MIDDLE_LAYER_TOP,
  li: 50_000,
  cape: 0,
};
const SUMMED: readonly FieldName[] = ['DNW', 'CLDFRA'];

interface Use {
  readonly kernel: WrfKernel;
  readonly output: string;
  readonly fields: readonly FieldName[];
  readonly planes: number;
}

/** For a kernel that reads the model's levels: why it gives nothing, or what its values rest on. */
export function judgeCut({ below, above, within }: ColumnCut, use: Use): { refusal?: string; note?: string } {
  const { kernel, output, fields, planes } = use;
  const lacks = `the input lacks ${below ? 'the lowest' : 'some'} of the model's levels`;
  if (planes > 1) return {};
  if (kernel.level === 'pressure')
    return below || within ? { note: `${lacks}, so it is interpolated across them` } : {};
  if (below) return { refusal: lacks };
  if (kernel.level || kernel.lowestLayer) return {};
  const upTo = NEEDED_UP_TO[output] ?? (fields.some((field) => SUMMED.includes(field)) ? 0 : undefined);
  if (within) return upTo === undefined ? { note: lacks } : { refusal: `${lacks}, and it needs the whole column` };
  if (above === undefined || above <= (upTo ?? TROPOSPHERE)) return {};
  const ends = above === Infinity ? lacks : `the input's column ends at ${Math.round(above / 100)} hPa`;
  if (upTo !== undefined && above > TROPOSPHERE) return { refusal: `${ends}, and it needs the levels above` };
  return { note: `${ends}, so what lies above that is left out` };
}
