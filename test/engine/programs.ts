/** Seeded programs whose lanes go different ways, on our compiler and on WebGPU. Their arithmetic is exact on both. */
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { findDevice } from '../../src/node/gpu/device.js';
import { mainWith, onSimd, onWebGpu } from '../support/wgsl.js';

/** Not a multiple of the lanes. */
const COUNT = 45;
const RESULTS = 6;

function programOf(seed) {
  const dice = fc.sample(fc.noBias(fc.nat(2 ** 20)), { seed, numRuns: 4000 });
  const below = (limit) => dice.pop() % limit;
  const oneOf = (...makers) => makers[below(makers.length)]();
  const pick = (list) => list[below(list.length)];
  let loops = 0;

  /** `u` starts the same in all lanes, and the counters are so until a lane leaves. */
  const term = (at) => pick(['a', 'b', 'u', 'u', 'g', 'v.x', 's.n', ...at.counters, ...at.counters]);
  const number = (at, depth = 2) => {
    const part = () => number(at, depth - 1);
    if (depth === 0) return term(at);
    return oneOf(
      () => term(at),
      () => `(${part()} ${pick(['+', '-', '*', '&', '|', '^'])} ${part()})`,
      () => `(${part()} + ${below(9)})`,
      () => `((${part()} & 255) ${pick(['/', '%'])} (${part()} & 7))`,
      () => `(${part()} ${pick(['<<', '>>'])} u32(${part()} & 3))`,
      () => `${pick(['min', 'max'])}(${part()}, ${part()})`,
      () => `select(${part()}, ${part()}, ${condition(at, depth - 1)})`,
      () => `i32(input[${part()} & 31])`,
      () => `list[${part()} & 3]`,
      () => `i32(${pick(['round', 'floor', 'ceil', 'abs', '-'])}(f32(${part()} & 63) * 0.25 - 5))`,
      () => `dot(v.yx, vec2(${part()}, 2))`,
      () => (at.level > 0 ? `f${at.level - 1}(${part()}, ${term(at)}, &spare)` : term(at)),
    );
  };
  const condition = (at, depth = 1) =>
    depth > 0 && below(4) === 0
      ? `(${condition(at, 0)} ${pick(['&&', '||', '&', '|'])} !${condition(at, 0)})`
      : `((${number(at, depth)} & 7) ${pick(['<', '>=', '==', '!='])} ${below(8)})`;
  const block = (at, depth) =>
    `{\n${Array.from({ length: 1 + below(3) }, () => statement(at, depth - 1)).join('\n')}\n}`;
  const leave = (at) =>
    pick([`return ${number(at, 1)};`, ...(at.counters.length ? ['break;', 'break;', 'continue;'] : [])]);
  function loop(at, depth) {
    const n = `n${loops++}`;
    const inner = { ...at, counters: [...at.counters, n] };
    const end = pick(['3', `(${term(at)} & 3) + 1`]);
    return oneOf(
      () => `for (var ${n} = 0; ${n} < ${end}; ${n}++) ${block(inner, depth)}`,
      () => `{ var ${n} = 0; while (${n} < ${end}) { ${n}++; ${block(inner, depth)} } }`,
      () => `{ var ${n} = 0; loop { ${n}++; if (${n} > ${end}) { return ${n} + u; } ${block(inner, depth)} } }`,
    );
  }
  function statement(at, depth) {
    // WebGPU's compilers disagree on whether a call changes what `+=` has read, so the value comes first.
    const assign = () =>
      `{ let t = ${number(at)}; ${pick(['a', 'b', 'u', 'g', 'v.x', 'v.y', 's.n', '*p', `list[${term(at)} & 3]`])} ${pick(['=', '+=', '^='])} t; }`;
    if (depth <= 0) return below(3) ? assign() : `if ${condition(at)} { ${leave(at)} }`;
    return oneOf(
      assign,
      () => 'u += 1;',
      () => `if ${condition(at)} { ${assign()} ${leave(at)} }`,
      () => `if ${condition(at)} ${block(at, depth)} else ${block(at, depth)}`,
      () => loop(at, depth),
      () => loop(at, depth),
    );
  }
  const functions = [0, 1].map((level) => {
    const at = { level, counters: [] };
    return `fn f${level}(x: i32, y: i32, p: ptr<function, i32>) -> i32 {
      var a = x; var b = y; var u = i32(input[0]); var spare = 1; var v = vec2(x, 3); var s = S(true, y); var list = array(1, x, 2, y);
      ${block(at, 3)} ${block(at, 3 - level)}
      return a + 3 * b + 5 * u + 7 * spare + 11 * v.x + 13 * v.y + 17 * s.n + list[0] + list[3];
    }`;
  });
  const body = [0, 1].map(
    (level) => `{ var own = 0; let first = id.x * ${RESULTS} + ${3 * level};
      let result = f${level}(i32(input[id.x]), i32(id.x), &own);
      output[first] = u32(result); output[first + 1] = u32(own); if (g % 3 != 0) { output[first + 2] = u32(g); } }`,
  );
  return ['struct S { flag: bool, n: i32 }', 'var<private> g: i32 = 2;', ...functions, mainWith(body.join('\n'))].join(
    '\n',
  );
}

export function testPrograms(seeds) {
  let device;
  beforeAll(async () => {
    const found = await findDevice();
    expect(found.reason).toBeUndefined();
    device = found.device;
  });
  afterAll(() => device?.destroy());

  test.each(seeds)('program %i gives what WebGPU gives', async (seed) => {
    const source = programOf(seed);
    const input = Uint32Array.from(fc.sample(fc.noBias(fc.nat(99)), { seed, numRuns: 48 }));
    const expected = await onWebGpu(device, source, input, COUNT, RESULTS * COUNT);
    expect(new Set(expected).size).toBeGreaterThan(1);
    expect([...onSimd(source, input, COUNT, RESULTS * COUNT)], source).toEqual([...expected]);
  });
}
