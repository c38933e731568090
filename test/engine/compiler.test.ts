/** The compiler from WGSL to WebAssembly: its control flow, its built-in functions and its refusals. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { makePlan, makeProbe, outlineOf } from '../../src/engine/plan.js';
import { sourceOf } from '../../src/engine/gpu/source.js';
import { compileKernel } from '../../src/engine/simd/compile.js';
import { emit } from '../../src/engine/simd/emit.js';
import { mainWith, onSimd } from '../support/wgsl.js';
import { testPrograms } from './programs.js';

testPrograms([1, 2, 3, 4, 5, 6]);

const COUNT = 4000;
const ulp = (x) => 2 ** (Math.floor(Math.log2(Math.max(Math.abs(x), 2 ** -126))) - 23);
const even = (low, high) => (share) => low + (high - low) * share;
const powers = (low, high) => (share) => 2 ** even(low, high)(share);

/** Of `expression` for each list of arguments, named x, y and z. With `uniform`, all lanes have the first list. */
function evaluate(expression, lists, uniform = false) {
  const input = new Uint32Array(Float32Array.from(lists.flatMap((list) => [0, 1, 2].map((n) => list[n] ?? 0))).buffer);
  const reads = ['x', 'y', 'z'].map(
    (name, n) => `let ${name} = bitcast<f32>(input[${uniform ? '' : '3 * id.x + '}${n}]);`,
  );
  const source = mainWith(`${reads.join('')} output[id.x] = bitcast<u32>(${expression});`);
  return new Float32Array(onSimd(source, input, lists.length, lists.length).buffer);
}

const logBound = (want, x) => (x >= 0.5 && x <= 2 ? 2 ** -21 : 3 * ulp(want));
const smooth = (t) => t * t * (3 - 2 * t);
/** The bounds are those of WGSL's section on floating-point accuracy. Where that derives one from others, so does this. */
// prettier-ignore
const BUILT_INS = [
  ['exp(x)', [even(-86.9, 88.7)], Math.exp, (want, x) => (3 + 2 * Math.abs(x)) * ulp(want)],
  ['exp(x)', [even(-1, 1)], Math.exp, (want) => 3 * ulp(want)],
  ['exp2(x)', [even(-120, 127)], (x) => 2 ** x, (want, x) => (3 + 2 * Math.abs(x)) * ulp(want)],
  ['log(x)', [powers(-126, 127)], Math.log, logBound],
  ['log(x)', [even(0.3, 3)], Math.log, logBound],
  ['log2(x)', [powers(-20, 20)], Math.log2, logBound],
  ['pow(x, y)', [powers(-12, 12), even(-4, 4)], Math.pow, (want, x, y) => (3 + 6 * Math.abs(y * Math.log2(x)) + 4 * Math.abs(y)) * ulp(want)],
  ['sqrt(x)', [powers(-100, 100)], Math.sqrt, (want) => ulp(want) / 2],
  ['inverseSqrt(x)', [powers(-100, 100)], (x) => x ** -0.5, (want) => 2 * ulp(want)],
  ['x / y', [even(-9, 9), powers(-20, 20)], (x, y) => x / y, (want) => 2.5 * ulp(want)],
  ['x % y', [(share) => Math.round(99 * share - 50), () => 7], (x, y) => x % y, () => 0],
  ['sin(x)', [even(-Math.PI, Math.PI)], Math.sin, () => 2 ** -11],
  ['cos(x)', [even(-Math.PI, Math.PI)], Math.cos, () => 2 ** -11],
  ['tan(x)', [even(-1.4, 1.4)], Math.tan, (want, x) => (2 ** -11 * (1 + Math.abs(want))) / Math.cos(x)],
  ['atan(x)', [even(-30, 30)], Math.atan, (want) => 4096 * ulp(want)],
  ['atan2(x, y)', [even(-3, 3), even(-3, 3)], Math.atan2, (want) => 4096 * ulp(want)],
  ['asin(x)', [even(-1, 1)], Math.asin, () => 6.81e-5],
  ['acos(x)', [even(-1, 1)], Math.acos, () => 6.77e-5],
  ['degrees(x)', [even(-7, 7)], (x) => (x * 180) / Math.PI, (want) => 2 * ulp(want)],
  ['radians(x)', [even(-400, 400)], (x) => (x * Math.PI) / 180, (want) => 2 * ulp(want)],
  ['fract(x)', [even(-9, 9)], (x) => x - Math.floor(x), () => ulp(1)],
  ['trunc(x)', [even(-9, 9)], Math.trunc, () => 0],
  ['round(x)', [(share) => Math.floor(20 * share) - 10.5], (x) => 2 * Math.round(x / 2), () => 0],
  ['saturate(x)', [even(-1, 2)], (x) => Math.min(Math.max(x, 0), 1), () => 0],
  ['step(x, y)', [even(0, 1), even(0, 1)], (x, y) => Number(x <= y), () => 0],
  ['smoothstep(1, 3, x)', [even(0, 4)], (x) => smooth(Math.min(Math.max((x - 1) / 2, 0), 1)), () => 4 * ulp(1)],
  ['mix(x, y, z)', [even(1, 2), even(1, 2), even(0, 1)], (x, y, z) => x + (y - x) * z, () => 3 * ulp(1)],
  ['fma(x, y, z)', [even(1, 2), even(1, 2), even(1, 2)], (x, y, z) => x * y + z, (want) => ulp(want)],
  ['distance(vec2(x, y), vec2(z))', [even(2, 9), even(2, 9), even(0, 1)], (x, y, z) => Math.hypot(x - z, y - z), (want) => 3 * ulp(want)],
  ['(mat2x2f(x, y, z, 2) * vec2(1, x)).y', [even(1, 2), even(1, 2), even(1, 2)], (x, y) => y + 2 * x, (want) => ulp(want)],
];

test.each(BUILT_INS)(
  '%s is within its bound, with the same bits as a constant and as one for all lanes',
  (expression, ranges, truth, bound) => {
    const shares = fc.sample(fc.noBias(fc.nat(1e7)), { seed: 7, numRuns: 3 * COUNT });
    const lists = Array.from({ length: COUNT }, () => ranges.map((range) => Math.fround(range(shares.pop() / 1e7))));
    const got = evaluate(expression, lists);
    expect(lists.filter((list, n) => !(Math.abs(got[n] - truth(...list)) <= bound(truth(...list), ...list)))).toEqual(
      [],
    );
    expect(evaluate(expression, lists.slice(0, 1), true)[0]).toBe(got[0]);
    const folded = expression.replace(/(?<![.\w])[xyz]\b/g, (name) => `f32(${lists[0]['xyz'.indexOf(name)]})`);
    expect(evaluate(folded, [[]])[0]).toBe(got[0]);
  },
);

test('beyond their ranges, exp, log and pow give no plausible number', () => {
  expect([...evaluate('exp(x)', [[-200], [-1e30], [89], [1e30], [NaN], [0]])]).toEqual([
    0,
    0,
    Infinity,
    Infinity,
    NaN,
    1,
  ]);
  expect([...evaluate('log(x)', [[-1], [NaN], [1]])]).toEqual([NaN, NaN, 0]);
  expect([
    ...evaluate('pow(x, y)', [
      [0, 0.1],
      [-2, 0.5],
      [5, 0],
    ]),
  ]).toEqual([0, NaN, 1]);
});

test.each([
  ['switch 1 { default {} }', 'the compiler lacks "switch"'],
  ['let a = countOneBits(id.x);', 'countOneBits is not declared, or the compiler lacks it'],
  ['let a = b;', 'b is not declared'],
  ['let a = id.w;', 'there is no member w'],
  ['let a = 1 let b = 2;', 'expected ";", not "let"'],
])('%s is an error with its file and line', (line, problem) => {
  const source = `// One.\n/* Two\nand three. */\n${mainWith(`\n${line}\noutput[0] = 1;`)}`;
  expect(() => onSimd(source, new Uint32Array(1), 1, 1)).toThrow(`program.wgsl:6: ${problem}`);
});

describe.each([
  ['simd', (step) => emit(compileKernel(step, () => false).code, false)],
  ['gpu', (step) => sourceOf(step, new Set())],
])('as a shader is built for %s', (_, build) => {
  const stepOf = (output, fields) => {
    const kernel = { shader: 'weather/zero-isotherm', reference() {} };
    return outlineOf(makePlan([makeProbe({ kernel, output, planes: 1, fields, absent: [] })]).steps[0]);
  };
  const FIELDS = ['P', 'PB', 'T', 'PH', 'PHB', 'T2'];

  test('a sound one passes', () => expect(build(stepOf('zeroisotherm', FIELDS)).length).toBeGreaterThan(500));
  test('an output that it never writes is refused', () =>
    expect(() => build(stepOf('zeroisoterm', FIELDS))).toThrow(
      /zero-isotherm.wgsl:\d+: nothing is put in OUT_zeroisoterm/,
    ));
  test('a field that its record does not declare is refused', () =>
    expect(() => build(stepOf('zeroisotherm', FIELDS.slice(1)))).toThrow(
      /atmosphere.wgsl:\d+: weather\/zero-isotherm reads P,/,
    ));
});
