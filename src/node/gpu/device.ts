/** Finds a WebGPU device through Dawn: hardware first, then Mesa's llvmpipe, then any other software adapter. */
import type { DeviceSearch, DeviceWish } from '../../engine/device.js';
import { messageOf } from '../../errors.js';
import { mayHaveGpu, type Offer, plainName, Search } from './adapters.js';
import { findCards, isUsable, sharingWarning } from '../system/cards.js';
import type { Obstacle, SearchOutcome } from '../system/obstacles.js';

/** All that a search has to tell. */
export interface DeviceFinding {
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

async function explain(outcome: SearchOutcome): Promise<Obstacle[]> {
  const [{ describeSystem }, { findObstacles }] = await Promise.all([
    import('../system/facts.js'),
    import('../system/obstacles.js'),
  ]);
  return findObstacles(describeSystem(), outcome);
}

/** Those with just that name, or else those whose name ends in it, as a 3080 Ti's does not in "RTX 3080", or else those that hold it. */
export function namedOffers(offers: readonly Offer[], wanted: string): Offer[] {
  const part = plainName(wanted);
  const spellings = ({ name, adapter, hiddenBy }: Offer): string[] =>
    (hiddenBy ? [name] : [name, adapter.info.device]).map(plainName);
  const tests = [
    (name: string) => name === part,
    (name: string) => name.endsWith(` ${part}`),
    (name: string) => name.includes(part),
  ];
  const matches = tests.map((test) => offers.filter((offer) => part !== '' && spellings(offer).some(test)));
  return matches.find((some) => some.length > 0) ?? [];
}

function driverErrors(lines: readonly string[]): string[] {
  return lines.filter((line) => ERROR_LINE.test(line)).map((line) => `A graphics driver said: "${line}".`);
}

async function accept(search: Search, offer: Offer, failures: string[], chosen: boolean): Promise<DeviceFinding> {
  const { name, software, adapter } = offer;
  if (offer.hiddenBy)
    throw new Error(
      `Dawn would take ${offer.hiddenBy} for it, whose name holds its own. Hide that card from the process`,
    );
  const device = await search.open(offer);
  const missesGpu = software && !chosen && findCards().some(isUsable);
  const obstacles = missesGpu ? await explain({ best: 'software' }) : [];
  const warnings = [...failures, ...driverErrors(search.messages(offer.route))];
  if (obstacles.length > 0)
    warnings.push(`The kernels run on the processor (${name}). ${obstacles.map(sentences).join(' ')}`);
  const sharing = software ? undefined : sharingWarning(adapter.info.vendor);
  if (sharing) warnings.push(sharing);
  return { found: { device, name, software, warnings }, offer, obstacles, search };
}

/** No device is no fault where the processor will do, but a GPU that goes unused is. */
async function withoutHardware(
  outcome: Omit<SearchOutcome, 'best'>,
  failures: readonly string[],
  search?: Search,
): Promise<DeviceFinding> {
  const isMissed = process.platform !== 'linux' || findCards().some(isUsable);
  const obstacles = isMissed ? await explain({ ...outcome, best: 'software' }) : [];
  const texts = [...failures, ...obstacles.map(sentences)];
  const warnings = texts.length > 0 ? [`The kernels run on the processor. ${texts.join(' ')}`] : [];
  return { found: { reason: 'no hardware GPU is at hand', warnings }, obstacles, search };
}

/** As `findDevice`, with how it went. With `always`, Dawn is loaded even where there is plainly no card. */
export async function searchDevice(
  { name, hardwareOnly = false }: DeviceWish = {},
  always: boolean = false,
): Promise<DeviceFinding> {
  if (hardwareOnly && !always && process.platform === 'linux' && !mayHaveGpu()) return withoutHardware({}, []);
  let search: Search;
  try {
    search = await Search.start();
  } catch (error) {
    if (hardwareOnly) return withoutHardware({ loadError: firstLine(error) }, []);
    const obstacles = await explain({ loadError: firstLine(error), best: 'none' });
    return { found: { reason: asReason(obstacles.map(sentences)) }, obstacles };
  }

  const offers = name ? await search.all() : [];
  const failures: string[] = [];
  for await (const offer of name ? namedOffers(offers, name) : search.inOrder(hardwareOnly)) {
    try {
      return await accept(search, offer, failures, Boolean(name));
    } catch (error) {
      failures.push(`The adapter ${offer.name} gave no device: ${firstLine(error).replace(/\.$/, '')}.`);
    }
  }

  if (hardwareOnly) return withoutHardware({}, failures, search);
  const best = offers.some(({ software }) => !software) ? 'hardware' : offers.length > 0 ? 'software' : 'none';
  const obstacles = await explain({ best });
  const names = [...new Set(offers.map((offer) => offer.name))].join('; ');
  const unmatched =
    names && failures.length === 0 ? [`no adapter has "${name}" in its name. There are: ${names}.`] : [];
  const texts = [...unmatched, ...failures, ...obstacles.map(sentences), ...driverErrors(search.messages())];
  return { found: { reason: asReason(texts) }, obstacles, search };
}

/** Each call gives a new device. A name may be in any capitals and punctuation. */
export async function findDevice(wish?: DeviceWish): Promise<DeviceSearch> {
  return (await searchDevice(wish)).found;
}
