/** Loads and stores. An address counts 32-bit words. */
import type { ScalarType } from '../wgsl/tree.js';
import type { Builder } from './builder.js';
import {
  type Constant,
  constant,
  isVarying,
  LANES,
  type Local,
  type Operand,
  type Scalar,
  type Bytes,
} from './code.js';
import { WASM } from './opcodes.js';

export class Memory {
  /** `last` is the last address that there is. */
  constructor(
    private readonly build: Builder,
    private readonly last: Local,
  ) {}

  private inBytes(address: Scalar): Scalar {
    return this.build.operate('<<', this.build.convert(address, 'u32'), constant('u32', 2));
  }

  /** The bytes of each lane's own address. A lane that is switched off may hold any, so it is kept within the memory. */
  private ofEachLane(address: Scalar): (Constant | Local)[] {
    const bytes = this.inBytes(this.build.operate('min', this.build.convert(address, 'u32'), this.last));
    return Array.from({ length: LANES }, (_, lane) => this.build.lane(bytes, lane));
  }

  /** What nothing writes to need be loaded only once. */
  load(address: Scalar, type: ScalarType, isReadOnly: boolean): Scalar {
    const { build } = this;
    const read = (kind: Local['kind'], bytes: Bytes, ...operands: Operand[]): Local => {
      if (isReadOnly) return build.pure(kind, type, bytes, ...operands);
      const to = build.local(kind, type);
      build.impure(to, bytes, ...operands);
      return to;
    };
    if (address.kind === 'ramp') return read('varying', WASM.load.vector, this.inBytes(address.base) as Local);
    if (!isVarying(address))
      return read('uniform', WASM.load[type === 'f32' ? 'float' : 'int'], this.inBytes(address) as Local);
    return this.ofEachLane(address).reduce<Operand>(
      (vector, own, lane) => read('varying', WASM.loadLane(lane), own, vector),
      build.vector(constant(type, 0)),
    ) as Local;
  }

  /** With `isPadded`, the lanes outside the `mask` are beyond the last invocation, where nothing is kept. */
  store(address: Scalar, value: Scalar, mask: Scalar, isPadded: boolean): void {
    const { build } = this;
    if (address.kind === 'ramp') {
      const merged = isPadded ? value : build.select(this.load(address, value.type, false), value, mask);
      return build.impure(undefined, WASM.storeVector, this.inBytes(address.base) as Local, build.vector(merged));
    }
    const vector = build.vector(value);
    this.ofEachLane(address).forEach((own, lane) => {
      const body = [{ kind: 'operation' as const, operands: [own, vector], bytes: WASM.storeLane(lane) }];
      build.body.push({ kind: 'if', condition: build.lane(mask, lane), body, otherwise: [] });
    });
  }
}
