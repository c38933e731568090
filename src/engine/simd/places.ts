/** What can be assigned to, or pointed at: a variable, a part of one, or a part of a buffer. */
import type { Builder } from './builder.js';
import { constant, type Scalar } from './code.js';
import { asType, type Composite, type Datum, each, isComposite, itemAt, numbered, scalarsOf } from './data.js';
import type { Flow } from './flow.js';
import type { Memory } from './memory.js';

export interface Reference {
  readonly kind: 'reference';
  readonly type: Datum;
  load(): Datum;
  store(value: Datum): void;
  item(index: Scalar): Reference;
}

const sizes = new WeakMap<Datum, number>();

function sizeOf(type: Datum): number {
  if (!isComposite(type)) return 1;
  if (!sizes.has(type)) sizes.set(type, scalarsOf(type).length);
  return sizes.get(type)!;
}

/** The number of scalars before an item. Only a struct's items differ in size, and its index is constant. */
function offsetOf(build: Builder, { kind, items }: Composite, index: Scalar): Scalar {
  if (kind !== 'struct') return build.operate('*', build.convert(index, 'i32'), constant('i32', sizeOf(items[0])));
  let offset = 0;
  for (let n = 0; index.kind === 'constant' && n < index.value; n++) offset += sizeOf(items[n]);
  return constant('i32', offset);
}

const typeAt = ({ items }: Composite, index: Scalar): Datum =>
  items[index.kind === 'constant' ? index.value : 0] ?? items[0];

/** An item at an index that is not constant: all of the whole is read, and all is written. */
function pickedFrom(build: Builder, whole: Reference, index: Scalar): Reference {
  const own: Reference = {
    kind: 'reference',
    type: typeAt(whole.type as Composite, index),
    load: () => itemAt(build, whole.load(), index),
    store(value) {
      const old = whole.load() as Composite;
      const isAt = (n: number): Scalar => build.operate('==', index, constant('abstract-int', n));
      const items = old.items.map((item, n) =>
        each([item, value, isAt(n)], (no, yes, condition) => build.select(no, yes, condition)),
      );
      whole.store({ ...old, items });
    },
    item: (inner) => pickedFrom(build, own, inner),
  };
  return own;
}

function inSlots(build: Builder, flow: Flow, type: Datum, first: number): Reference {
  const own: Reference = {
    kind: 'reference',
    type,
    load: () => numbered(type, (n) => flow.slots[first + n]),
    store: (value) => scalarsOf(asType(build, value, type)).forEach((part, n) => (flow.slots[first + n] = part)),
    item(index) {
      const offset = offsetOf(build, type as Composite, index);
      if (offset.kind !== 'constant') return pickedFrom(build, own, index);
      return inSlots(build, flow, typeAt(type as Composite, index), first + offset.value);
    },
  };
  return own;
}

export function newVariable(build: Builder, flow: Flow, value: Datum): Reference {
  const first = flow.slots.length;
  flow.slots.push(...scalarsOf(value));
  return inSlots(build, flow, value, first);
}

export interface BufferAccess {
  readonly memory: Memory;
  readonly isReadOnly: boolean;
  store(address: Scalar, value: Scalar): void;
}

/** Its scalars follow each other, as WGSL lays out all but vectors and matrices. */
export function inBuffer(build: Builder, access: BufferAccess, type: Datum, address: Scalar): Reference {
  const at = (n: number): Scalar => build.operate('+', address, constant('i32', n));
  return {
    kind: 'reference',
    type,
    load: () => numbered(type, (n, zero) => access.memory.load(at(n), zero.type, access.isReadOnly)),
    store: (value) => scalarsOf(asType(build, value, type)).forEach((part, n) => access.store(at(n), part)),
    item(index) {
      const item = typeAt(type as Composite, index);
      if (item.kind === 'vector' || item.kind === 'matrix')
        throw new Error(`the compiler lacks a ${item.kind} in a buffer`);
      return inBuffer(build, access, item, build.operate('+', address, offsetOf(build, type as Composite, index)));
    },
  };
}
