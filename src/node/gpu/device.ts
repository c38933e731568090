/** Finds a WebGPU device through Dawn: hardware first, then Mesa's llvmpipe, then any other software adapter. */
import type { Device, DeviceSearch } from '../../engine/device.js';
import { messageOf } from '../../errors.js';
import { NULL_ROUTE, type Offer, Search } from './adapters.js';
import { findCards, sharingWarning } from '../system/cards.js';
import type { Obstacle, Outcome } from '../system/obstacles.js';

/** All that a search has to tell. */
export interface Finding {
  readonly found: DeviceSearch;
  readonly offer?: Offer;
  readonly obstacles: readonly Obstacle[];
  /** Absent where Dawn did not load. */
  readonly search?: Search;
}

/** Drivers also warn of every adapter and library that they pass over. Only `doctor` shows those lines. */
const ERROR_LINE = /^([\w-]+:? )?(error|fatal)\b/i;

const firstLine = (error: unknown): string => messageOf(error).split(/\r?\n/)[0];
const sentences = ({ problem, cure }: Obstacle): string => `${problem} ${cure}`;

/** A reason is a part of its caller's sentence. */
function asReason(texts: readonly string[]): string {
  return texts.join(' ').replace(/^The/, 'the').replace(/\.$/, '');
}

async function explain(outcome: Outcome): Promise<Obstacle[]> {
  const [{ describeSystem }, { findObstacles }] = await Promise.all([
    import('../system/facts.js'),
    import('../system/obstacles.js'),
  ]);
  return findObstacles(describeSystem(), outcome);
}

/** Drivers, Dawn and our summary spell one name with different capitals and punctuation. */
function plain(name: string): string {
  const words = name.toLowerCase().replace(/ \(webgpu, \w+\)\.?$/, '');
  return words.replace(/[^a-z0-9]+/g, ' ').trim();
}

/** Those with just that name, or else those with it in their name. */
export function namedOffers(offers: readonly Offer[], wanted: string): Offer[] {
  const part = plain(wanted);
  const spellings = ({ name, adapter }: Offer): string[] => [plain(name), plain(adapter.info.device)];
  const exact = offers.filter((offer) => spellings(offer).includes(part));
  if (exact.length > 0 || part === '') return exact;
  return offers.filter((offer) => spellings(offer).some((name) => name.includes(part)));
}

function driverErrors(lines: readonly string[]): string[] {
  return lines.filter((line) => ERROR_LINE.test(line)).map((line) => `A graphics driver said: "${line}".`);
}

async function accept(search: Search, offer: Offer, failures: string[], chosen: boolean): Promise<Finding> {
  const { name, software, adapter } = offer;
  const device = await search.open(offer);
  const missesGpu = software && !chosen && findCards().length > 0;
  const obstacles = missesGpu ? await explain({ best: 'software' }) : [];
  const warnings = [...failures, ...driverErrors(search.messages(offer.route))];
  if (obstacles.length > 0)
    warnings.push(`The kernels run on the processor (${name}). ${obstacles.map(sentences).join(' ')}`);
  const sharing = software ? undefined : sharingWarning(adapter.info.vendor);
  if (sharing) warnings.push(sharing);
  return { found: { device, name, software, warnings }, offer, obstacles, search };
}

/** As `findDevice`, with how it went. */
export async function searchDevice(name?: string): Promise<Finding> {
  let search: Search;
  try {
    search = await Search.start();
  } catch (error) {
    const obstacles = await explain({ loadError: firstLine(error), best: 'none' });
    return { found: { reason: asReason(obstacles.map(sentences)) }, obstacles };
  }

  const offers = name ? await search.all() : [];
  const failures: string[] = [];
  for await (const offer of name ? namedOffers(offers, name) : search.inOrder()) {
    try {
      return await accept(search, offer, failures, Boolean(name));
    } catch (error) {
      failures.push(`The adapter ${offer.name} gave no device: ${firstLine(error).replace(/\.$/, '')}.`);
    }
  }

  const best = offers.some(({ software }) => !software) ? 'hardware' : offers.length > 0 ? 'software' : 'none';
  const obstacles = await explain({ best });
  const names = [...new Set(offers.map((offer) => offer.name))].join('; ');
  const unmatched =
    names && failures.length === 0 ? [`no adapter has "${name}" in its name. There are: ${names}.`] : [];
  const texts = [...unmatched, ...failures, ...obstacles.map(sentences), ...driverErrors(search.messages())];
  return { found: { reason: asReason(texts) }, obstacles, search };
}

/** Dawn's null back end, with which the benchmark times all but the kernels. */
async function nullDevice(): Promise<Device> {
  const search = await Search.start();
  const device = await search.open((await search.offer(NULL_ROUTE))!);
  return { device, name: 'null device, which computes nothing', software: true };
}

/** Each call gives a new device. `name` is an adapter's name or a part of it, in any capitals and punctuation. */
export async function findDevice(name?: string): Promise<DeviceSearch> {
  if (process.env.WRF_CORDEX_NULL_DEVICE === '1') return nullDevice();
  return (await searchDevice(name)).found;
}
