/** Absolute and potential vorticity, on any level. */
import type { Probe } from '../../engine/plan.js';
import { GRAVITY, R_DRY, R_VAPOUR, THETA_OFFSET } from '../../physics/constants.js';
import { mix } from '../../physics/thermodynamics.js';
import { gridWind, PRESSURE, pressure, TEMPERATURE, theta } from '../column/atmosphere.js';
import type { Context } from '../framework/context.js';
import type { Need, WrfColumn } from '../framework/reads.js';
import { kernelAt, type Level, levelNeeds, planesAt } from '../levels/place.js';
import { type Spacing, spacingOf } from '../column/spacing.js';
import { byX, byY, relativeVorticity, requireNeighbours, VORTICITY, VORTICITY_HALO } from './stencil.js';

/** A field of level k, at the offset of a neighbour. */
type Near = (c: WrfColumn, di: number, dj: number, k: number) => number;

const pressureNear: Near = (c, di, dj, k) => c.near('P', di, dj, k) + c.near('PB', di, dj, k);

const thetaNear: Near = (c, di, dj, k) => {
  if (c.has('T')) return c.near('T', di, dj, k) + THETA_OFFSET;
  return (c.near('THM', di, dj, k) + THETA_OFFSET) / (1 + (R_VAPOUR / R_DRY) * c.near('QVAPOR', di, dj, k));
};

/** Centred, and one-sided at the lowest and highest levels. */
function byPressure(c: WrfColumn, k: number, value: (level: number) => number): number {
  const below = Math.max(k - 1, 0);
  const above = Math.min(k + 1, c.levels - 1);
  return (value(above) - value(below)) / (pressure(c, above) - pressure(c, below));
}

/** dv/dp ds/dx - du/dp ds/dy, for a field s along the model level. */
function tilting(c: WrfColumn, k: number, spacing: Spacing, near: Near): number {
  const alongX = c.at('MAPFAC_MX') * byX(c, spacing, (di) => near(c, di, 0, k));
  const alongY = c.at('MAPFAC_MY') * byY(c, spacing, (dj) => near(c, 0, dj, k));
  const [uByPressure, vByPressure] = [0, 1].map((axis) => byPressure(c, k, (level) => gridWind(c, level)[axis]));
  return vByPressure * alongX - uByPressure * alongY;
}

/** A model level slopes through the isobaric surfaces, so its vorticity holds some of the vertical shear. */
function absolute(c: WrfColumn, k: number, spacing: Spacing, isobaric: boolean): number {
  const alongLevel = relativeVorticity(c, k, spacing) + c.at('F');
  return isobaric ? alongLevel - tilting(c, k, spacing, pressureNear) : alongLevel;
}

/** The slope of the level cancels between the two terms, so this holds along any surface. */
function potential(c: WrfColumn, k: number, spacing: Spacing): number {
  const stability = byPressure(c, k, (level) => theta(c, level));
  return -GRAVITY * (absolute(c, k, spacing, false) * stability - tilting(c, k, spacing, thetaNear));
}

export function vorticityProbe(context: Context, output: 'avo' | 'pvo', level: Level): Probe {
  // The two outputs share a kernel, but only avo depends on the option.
  const isobaric = (output === 'avo' ? context.option('vorticity') : context.settings.vorticity) === 'isobaric';
  const own: readonly Need[] = output === 'pvo' ? TEMPERATURE : isobaric ? PRESSURE : [];
  const needs: Need[] = [...levelNeeds(context, level), ...VORTICITY, 'F', ...own];
  const spacing = spacingOf(context);
  const values = Object.entries({
    avo: (c: WrfColumn, k: number) => absolute(c, k, spacing, isobaric),
    pvo: (c: WrfColumn, k: number) => potential(c, k, spacing),
  });
  const kernel = kernelAt(context, level, {
    shader: 'storms/vorticity',
    constants: { isobaric },
    parameters: spacing,
    halo: { ...VORTICITY_HALO, T: 1, THM: 1, QVAPOR: 1, ...(isobaric && { P: 1, PB: 1 }) },
    onModelLevels(c) {
      c.separate();
      for (const [name, value] of values) {
        for (let k = 0; c.wants(name) && k < c.levels; k++) c.put(name, value(c, k), k);
      }
    },
    between(c, { lower, upper, weight }) {
      for (const [name, value] of values) {
        if (c.wants(name)) c.put(name, mix(value(c, lower), value(c, upper), weight));
      }
    },
  });
  const probe = context.probe(kernel, output, needs, planesAt(context, level));
  requireNeighbours(context);
  return probe;
}
