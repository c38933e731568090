/** The memory that a job takes beside its pass, and the whole that it will take. */
import { planesOf } from '../cordex/blueprint.js';
import { type OutputGrid, placeOutput } from '../cordex/placement.js';
import { nodePlatform } from '../node/platform.js';
import type { Product } from '../pipeline/choose/products.js';
import { type Input, listFiles } from '../pipeline/inputs.js';
import { evaluatorFor } from '../pipeline/pass/equipment.js';
import { MEBIBYTE } from '../pipeline/pass/memory.js';
import { openResources } from '../pipeline/resources.js';
import { openSource } from '../pipeline/session.js';
import { Profile } from '../profile.js';
import { buildTimeline } from '../wrf/files/timeline.js';
import { STRETCH } from '../pipeline/span/outline.js';
import { WholeInput } from './whole-input.js';
import { type JobOptions, scannerFor } from './options.js';
import { planAnew, settingsFor } from './plan.js';

/** A file's name, its place in the index and in the state, and its text while the state is saved. */
const BYTES_PER_FILE = 1300;

/** For the list of the input, and for regridding: its weights, and a record of each product. */
export function bytesBesidePass(products: readonly Product[], outputGrid: OutputGrid, files: number): number {
  const { grid, convert, bytes = 0 } = outputGrid;
  const planes = convert ? products.reduce((sum, { blueprint }) => sum + planesOf(blueprint), 0) : 0;
  return BYTES_PER_FILE * files + bytes + 4 * planes * grid.columns * grid.rows;
}

/** In MiB: what a run on this input will take, or its budget if that is more. It computes and writes nothing. */
export async function memoryFor(inputs: readonly Input[], options: JobOptions): Promise<number> {
  const { limits } = options;
  const profile = new Profile();
  const files = await listFiles(inputs, nodePlatform, profile);
  const input = await WholeInput.open(files, { scanner: scannerFor(options), domain: limits.domain }, limits, STRETCH);
  const source = await openSource(input.timeline((scans) => buildTimeline(scans, limits)));
  const outputGrid = placeOutput(source.store.grid, source.timeline.moving, options);
  const settings = settingsFor(options, source.timeline.domain, () => {});
  const given = { options: { ...options, shard: undefined }, source, settings, outputGrid, isOpenEnded: false, input };
  const { products = [] } = (await planAnew(given, undefined)) ?? {};
  // The node that submits a job may have no device, and has other cores.
  const resources = await openResources(
    nodePlatform,
    { ...options, backend: 'cpu', threads: options.threads ?? 1 },
    profile,
  );
  try {
    const pass = {
      products,
      region: [outputGrid.region],
      otherBytes: bytesBesidePass(products, outputGrid, files.length),
    };
    const evaluator = await evaluatorFor(
      source,
      resources,
      pass,
      products.flatMap(({ ingredients }) => ingredients),
    );
    evaluator.dispose();
    return Math.max(evaluator.budget.needed, resources.bytes) / MEBIBYTE;
  } finally {
    resources.close();
  }
}
