/** The part of `doctor` that loads Dawn and the drivers. It runs in a process of its own, as a driver may abort. */
import { searchDevice } from '../node/gpu/device.js';
import type { Offer } from '../node/gpu/adapters.js';
import { limitThreads } from '../node/threads/limit.js';
import { type GpuReport, type GpuRequest, tryOnSample } from './examination.js';

function whyChosen(wanted?: string): string {
  return wanted ? `its name has "${wanted}" in it` : 'it is the hardware adapter that the system ranks first for speed';
}

async function probe({ wanted, threads }: GpuRequest): Promise<GpuReport> {
  limitThreads(threads);
  const { found, offer, obstacles, search } = await searchDevice({ name: wanted, hardwareOnly: !wanted }, true);
  const offers = (await search?.all()) ?? [];
  const isChosen = ({ name, route }: Offer): boolean => name === offer?.name && route === offer.route;
  const adapters = offers.map((each) => ({
    name: each.name,
    software: each.software,
    through: each.route.name,
    chosen: each === offers.find(isChosen),
  }));
  const common = { adapters, obstacles, warnings: found.warnings ?? [] };
  if ('reason' in found) return { ...common, choice: { device: null, why: found.reason } };
  const validation = await tryOnSample({ device: found.device, threads });
  found.device.destroy();
  return { ...common, choice: { device: found.name, why: whyChosen(wanted) }, validation };
}

process.once(
  'message',
  (request: GpuRequest) => void probe(request).then((report) => process.send!(report, () => process.disconnect())),
);
