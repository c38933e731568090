/** Tells when WRF's base state changes. `PB` and `PHB` follow from `MUB` and the terrain, so those two planes are enough to look at. */
import type { Window } from '../../engine/tiles.js';
import type { FieldName } from '../fields/fields.js';
import type { FieldStore } from './store.js';
import type { Frame } from '../files/timeline.js';

export const BASE_STATE: readonly FieldName[] = ['PB', 'PHB'];
const DECIDING: readonly FieldName[] = ['MUB', 'HGT'];

function isSame(a: Float64Array, b: Float64Array): boolean {
  let n = 0;
  while (n < a.length && (a[n] === b[n] || (a[n] !== a[n] && b[n] !== b[n]))) n++;
  return n === a.length;
}

interface Version {
  readonly simulation?: number;
  /** Empty where the frames lack a base state, which is then that of one other file. */
  readonly planes: readonly Float64Array[];
}

export class BaseState {
  private last?: Version;

  constructor(
    private readonly store: FieldStore,
    private readonly window: Window,
  ) {}

  /** The same object for as long as the base state stays the same. */
  async versionAt(frame: Frame): Promise<unknown> {
    const { store, window } = this;
    const { simulation } = frame;
    const holders = BASE_STATE.flatMap((field) => frame.parts.find(({ file }) => file.fields.has(field)) ?? []);
    const isKnown = (field: FieldName): boolean =>
      store.supply(field).kind === 'stored' && holders.every(({ file }) => file.fields.has(field));
    if (holders.length > 0 && !DECIDING.every(isKnown)) return {};
    const planes =
      holders.length > 0 ? await Promise.all(DECIDING.map((field) => store.window(frame, field, window))) : [];
    const { last } = this;
    const isLast =
      last?.simulation === simulation &&
      last?.planes.length === planes.length &&
      planes.every((own, n) => isSame(own, last.planes[n]));
    return isLast ? last : (this.last = { simulation, planes });
  }
}
