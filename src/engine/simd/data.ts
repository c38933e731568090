/** WGSL's vectors, matrices, arrays and structs, taken apart into scalars. A type is known by its value of zeros. */
import type { Builder } from './builder.js';
import { commonType, concrete } from './builder.js';
import { constant, type Scalar } from './code.js';

export interface Composite {
  /** A matrix is a list of its columns. */
  readonly kind: 'vector' | 'matrix' | 'array' | 'struct';
  readonly items: readonly Datum[];
  readonly names?: readonly string[];
}

export type Datum = Scalar | Composite;

export const isComposite = (datum: Datum): datum is Composite => 'items' in datum;
export const scalarsOf = (datum: Datum): Scalar[] => (isComposite(datum) ? datum.items.flatMap(scalarsOf) : [datum]);
export const repeated = (kind: Composite['kind'], length: number, item: Datum): Composite => ({
  kind,
  items: Array.from({ length }, () => item),
});

export function scalar(datum: Datum): Scalar {
  if (isComposite(datum)) throw new Error(`expected a scalar, not a ${datum.kind}`);
  return datum;
}

/** Works on the scalars that have the same place. A scalar among composites serves for every place. */
export function each(data: readonly Datum[], work: (...scalars: Scalar[]) => Scalar): Datum {
  const shape = data.find(isComposite);
  if (!shape) return work(...(data as Scalar[]));
  const itemOf = (datum: Datum, n: number): Datum => (isComposite(datum) ? datum.items[n] : datum);
  if (data.some((datum) => isComposite(datum) && datum.items.length !== shape.items.length))
    throw new Error('the sizes differ');
  return {
    ...shape,
    items: shape.items.map((_, n) =>
      each(
        data.map((datum) => itemOf(datum, n)),
        work,
      ),
    ),
  };
}

/** Of the same shape, with each scalar from its number in order. */
export function numbered(shape: Datum, make: (index: number, old: Scalar) => Scalar): Datum {
  if (!isComposite(shape)) return make(0, shape);
  let index = 0;
  return each([shape], (old) => make(index++, old));
}

export const asType = (build: Builder, datum: Datum, type: Datum): Datum =>
  isComposite(type)
    ? each([datum, type], (own, zero) => build.convert(own, zero.type))
    : build.convert(scalar(datum), type.type);
export const asConcrete = (build: Builder, datum: Datum): Datum =>
  each([datum], (own) => build.convert(own, concrete(own.type)));

/** `type` may be of abstract numbers, as for `vec2(1, x)`. The arguments then decide. */
export function construct(build: Builder, type: Datum, args: readonly Datum[]): Datum {
  if (args.length === 0) return type;
  const given = args.flatMap(scalarsOf);
  const { length } = scalarsOf(type);
  const isSplat = given.length === 1 && isComposite(type) && type.kind === 'vector';
  if (given.length !== length && !isSplat) throw new Error(`expected ${length} numbers, not ${given.length}`);
  return numbered(type, (n, zero) =>
    build.convert(given[isSplat ? 0 : n], zero.type === 'abstract-int' ? commonType(given) : zero.type),
  );
}

/** The places of the items that a member or a swizzle names. */
export function placesOf(of: Datum, name: string): number[] {
  const inVector = (letter: string): number => 'xyzwrgba'.indexOf(letter) % 4;
  const names = isComposite(of) ? of.names : [];
  const places = names ? [names.indexOf(name)] : [...name].map(inVector);
  if (!places.every((place) => isComposite(of) && of.items[place])) throw new Error(`there is no member ${name}`);
  return places;
}

/** An index that is not constant picks among all the items. Beyond the ends, it gives the first. */
export function itemAt(build: Builder, of: Datum, index: Scalar): Datum {
  if (!isComposite(of)) throw new Error('a scalar has no items');
  if (index.kind === 'constant') return of.items[index.value] ?? of.items[0];
  const isAt = (n: number): Scalar => build.operate('==', index, constant('abstract-int', n));
  return of.items.reduce((picked, item, n) =>
    each([picked, item, isAt(n)], (...own) => build.select(own[0], own[1], own[2])),
  );
}

export function dot(build: Builder, a: Datum, b: Datum): Scalar {
  return scalarsOf(each([a, b], (x, y) => build.operate('*', x, y))).reduce((sum, term) =>
    build.operate('+', sum, term),
  );
}

export function binary(build: Builder, operator: string, a: Datum, b: Datum): Datum {
  if (!isComposite(a) && !isComposite(b)) return build.operate(operator, a, b);
  const isProduct =
    operator === '*' && isComposite(a) && isComposite(b) && (a.kind === 'matrix' || b.kind === 'matrix');
  if (!isProduct) return each([a, b], (x, y) => build.operate(operator, x, y));
  if (a.kind === 'vector') return { kind: 'vector', items: b.items.map((column) => dot(build, a, column)) };
  if (b.kind === 'matrix') return { ...b, items: b.items.map((column) => binary(build, '*', a, column)) };
  return a.items
    .map((column, n) => binary(build, '*', column, b.items[n]))
    .reduce((sum, term) => binary(build, '+', sum, term));
}

/** The built-in functions that are not in shaders/lib/built-ins.wgsl, as they take any type or whole vectors. */
export function builtIn(build: Builder, name: string, args: readonly Datum[]): Datum | undefined {
  const [first, second] = args;
  const fold = (operator: string): Scalar => scalarsOf(first).reduce((a, b) => build.operate(operator, a, b));
  const length = (own: Datum): Scalar =>
    isComposite(own) ? build.operate('sqrt', dot(build, own, own)) : build.operate('abs', own);
  switch (name) {
    case 'abs':
    case 'ceil':
    case 'floor':
    case 'trunc':
    case 'round':
    case 'sqrt':
    case 'min':
    case 'max':
      return each(args, (...own) => build.operate(name, ...own));
    case 'clamp':
      return each(args, (value, low, high) => build.operate('min', build.operate('max', value, low), high));
    case 'select':
      return each(args, (no, yes, condition) => build.select(no, yes, condition));
    case 'all':
      return fold('&');
    case 'any':
      return fold('|');
    case 'dot':
      return dot(build, first, second);
    case 'length':
      return length(first);
    case 'distance':
      return length(binary(build, '-', first, second));
    default:
      return undefined;
  }
}
