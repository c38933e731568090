// Feeds seeded mutations of a file to the built library: node fuzz-child.js FILE SEED COUNT. Prints what came of them.
import { readFileSync } from 'node:fs';
import { openRun } from '../../dist/index.js';

const [path, firstSeed, count] = process.argv.slice(2);
const original = readFileSync(path);
let seed = Number(firstSeed);
const random = (limit) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);

/** Structures start with a signature in HDF5, and lie at the front of a classic file. */
const structures = [
  0,
  ...[...original.toString('latin1').matchAll(/OHDR|OCHK|TREE|BTHD|BTLF|BTIN|FRHP|FHDB|FHIB|GCOL|SNOD|HEAP/g)].map(
    ({ index }) => index,
  ),
];

function mutate() {
  const bytes = new Uint8Array(original);
  for (let edits = 1 + random(4); edits > 0; edits--) {
    const at =
      random(4) === 0
        ? random(bytes.length)
        : structures[random(structures.length)] + random(structures.length > 1 ? 200 : 900);
    const kind = random(5);
    if (kind === 0) bytes[at] ^= 1 << random(8);
    else if (kind === 1) bytes[at] = random(256);
    else if (kind === 2) bytes.fill([0, 0x7f, 0xff][random(3)], at, at + 1 + random(8));
    else if (kind === 3) bytes.copyWithin(at, structures[random(structures.length)] + random(200), at + 8);
    else if (random(4) === 0) return bytes.subarray(0, at);
  }
  return bytes;
}

const outcome = { read: 0, refused: 0, others: [] };
for (let n = 0; n < Number(count); n++) {
  try {
    const run = await openRun(mutate(), { backend: 'cpu' });
    await run.compute(['tas', 'pr'], run.times.length - 1);
    outcome.read++;
  } catch (error) {
    // A message of the runtime's own is a fault that the parser did not foresee.
    const foreseen =
      error.name === 'CordexError' && !(error.cause instanceof TypeError || error.cause instanceof RangeError);
    if (foreseen) outcome.refused++;
    else outcome.others.push(`${n}: ${(error.cause ?? error).stack.split('\n').slice(0, 2).join()}`);
  }
}
console.log(JSON.stringify({ ...outcome, mebibytes: process.resourceUsage().maxRSS / 1024 }));
