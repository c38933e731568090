// Makes many short passes in one process, as a run that follows a model does, and prints the MiB that it holds after each.
import { openRun } from '../dist/index.js';

const [input, count] = process.argv.slice(2);
const run = await openRun(input, { backend: 'gpu' });
const held = [];
for (let pass = 0; pass < Number(count); pass++) {
  for await (const _ of run.periods(['prw'], { frequencies: ['native'], frame: 1 }));
  held.push(process.memoryUsage.rss() / 2 ** 20);
}
await run.close();
console.log(JSON.stringify(held));
