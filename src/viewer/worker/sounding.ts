/** The column of air above a cell, with the parcel that `cape` lifts. */
import { liftParcel, type Run, type Settings } from '../../browser.js';
import { dewPoint, saturationPressure } from '../../physics/thermodynamics.js';
import type { Cell, SoundingData } from '../messages.js';
import { frameFor, windowOf } from './fields.js';

/** At the last frame with model levels that is not after the one that is `wanted`. */
export async function soundingAt(run: Run, cell: Cell, wanted: number, settings: Settings): Promise<SoundingData> {
  const frame = frameFor(run, { name: 'hur', settings: {} }, wanted);
  const { press, ta, hus, hur, cape, cin } = await run.compute(['press', 'ta', 'hus', 'hur', 'cape', 'cin'], frame, {
    settings,
    window: windowOf(cell),
  });
  return {
    time: run.times[frame],
    air: Array.from(press.values, (pressure, k) => ({
      pressure,
      temperature: ta.values[k],
      dewPoint: hur.values[k] > 0 ? dewPoint((hur.values[k] / 100) * saturationPressure(ta.values[k])) : NaN,
    })),
    parcel: liftParcel({ pressure: press.values, temperature: ta.values, humidity: hus.values }, settings),
    cape: cape.values[0],
    cin: cin.values[0],
    options: cape.attributes.method_options ?? '',
  };
}
