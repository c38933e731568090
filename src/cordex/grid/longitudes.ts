/** Longitudes as the archive wants them: without a jump, from -180 to 360 at most, and as small as can be. */
import { spanOf } from '../../arrays.js';
import { wrapDegrees } from '../../wrf/projection.js';

/** Each within 180 degrees of its neighbours. Undefined around a pole, where that cannot be. */
export function joinLongitudes(longitude: Float64Array, columns: number): Float64Array | undefined {
  const joined = longitude.slice();
  for (let n = 1; n < joined.length; n++) {
    joined[n] = wrapDegrees(joined[n], joined[n % columns === 0 ? n - columns : n - 1]);
    if (n >= columns && Math.abs(joined[n] - joined[n - columns]) > 180) return undefined;
  }
  return joined;
}

/** Moved by whole turns, so that the least is from -180 up to 180. */
export function nearGreenwich(longitude: Float64Array): Float64Array {
  const turns = Math.floor((spanOf(longitude)[0] + 180) / 360);
  return turns === 0 ? longitude : longitude.map((value) => value - 360 * turns);
}

/** A grid that holds a pole, or that reaches east from 180 to beyond 0, keeps its jump at 180. */
export function archiveLongitudes(longitude: Float64Array, columns: number): Float64Array {
  // Holes, as in the patches of a split file, leave nothing to join across.
  if (longitude.some(Number.isNaN)) return longitude;
  const joined = joinLongitudes(longitude, columns);
  const moved = joined && nearGreenwich(joined);
  return moved && spanOf(moved)[1] <= 360 ? moved : longitude.map((value) => wrapDegrees(value));
}
