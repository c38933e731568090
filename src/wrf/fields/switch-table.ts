/**
 * The options beside the schemes' numbers that change what a field holds, read from the source of WRF 4.7.1. A row also
 * stands here if a scheme changes a field that another part of the physics governs.
 */
import { type Departures, type Fields, marked, noted, unfilled, warned, wrong } from './departures.js';
import { AEROSOLS, HEAT_TOTALS, LAND_FIELDS, SHORTWAVE } from './scheme-table.js';

/** The number in a global attribute, or NaN if the input lacks it. */
export type OptionOf = (attribute: string) => number;

export interface Switch {
  /** What the run has, if the row applies. The texts of false fields go on from it. */
  when(option: OptionOf): string | false;
  readonly departures: Departures;
}

/** The model steps from one call of the surface schemes to the next. NaN if the input does not tell. */
export function stepsPerSurfaceCall(option: OptionOf): number {
  const minutes = option('BLDT');
  if (Number.isNaN(minutes)) return NaN;
  if (minutes <= 0) return 1;
  return option('DT') > 0 ? Math.max(Math.round((60 * minutes) / option('DT')), 1) : Infinity;
}

/** Each of these attributes has one of its values. The first names the switch. */
function having(wanted: Readonly<Record<string, readonly number[]>>): Switch['when'] {
  const [first] = Object.keys(wanted);
  return (option) =>
    Object.entries(wanted).every(([attribute, values]) => values.includes(option(attribute))) &&
    `${first.toLowerCase()} ${option(first)}`;
}

const SCREEN_TEMPERATURE: Fields = ['T2', 'T2MAX', 'T2MIN'];
const WITHOUT_AEROSOLS = Object.keys(SHORTWAVE.schemes)
  .map(Number)
  .filter((scheme) => !SHORTWAVE.schemes[scheme]?.takesAerosols);
const NO_LAND_MODEL = marked(LAND_FIELDS, (field) => ({
  is: 'false',
  text: `stops the land model, which fills ${field}`,
}));

// prettier-ignore
export const SWITCHES: readonly Switch[] = [
  {
    when: (option) => stepsPerSurfaceCall(option) > 1 && `bldt ${option('BLDT')}`,
    departures: marked(HEAT_TOTALS, (field) => ({ is: 'false', text: `lets ${field} gain only one step's flux for each call of the surface schemes` })),
  },
  { when: having({ SF_SFCLAY_PHYSICS: [0] }), departures: NO_LAND_MODEL },
  { when: having({ ISFFLX: [0] }), departures: NO_LAND_MODEL },
  { when: having({ ISFFLX: [0], SF_SFCLAY_PHYSICS: [5] }), departures: unfilled('CD', 'CH') },
  {
    when: having({ ISFFLX: [2], DIFF_OPT: [2], BL_PBL_PHYSICS: [0] }),
    departures: wrong('heats the air by tke_heat_flux, and not by the flux that ACHFX adds up', 'ACHFX'),
  },
  {
    when: having({ SF_SURFACE_MOSAIC: [1], SF_SURFACE_PHYSICS: [2] }),
    departures: marked(['SFROFF', 'UDROFF', 'ACSNOM'], (field) => ({ is: 'false', text: `adds each tile's water to ${field} without the tile's share of the cell` })),
  },
  {
    when: having({ SF_SURFACE_PHYSICS: [8] }),
    departures: warned("SSiB puts the surface's temperature in T2, so over land and sea ice it is not that of the air at 2 m", ...SCREEN_TEMPERATURE),
  },
  {
    when: having({ SF_URBAN_PHYSICS: [2, 3], SF_SURFACE_PHYSICS: [2, 4] }),
    departures: warned("in towns, BEP puts the lowest model level's values in T2, Q2, U10 and V10", ...SCREEN_TEMPERATURE, 'Q2', 'U10', 'V10', 'SPDUV10MAX'),
  },
  {
    when: having({ OPT_RUN: [5], SF_SURFACE_PHYSICS: [4] }),
    departures: warned('under opt_run 5, UDROFF is what drains to the groundwater, and not what that gives to the rivers', 'UDROFF'),
  },
  {
    when: (option) => option('RA_SW_PHYSICS') === 0 && option('RA_LW_PHYSICS') === 0 && 'a run without radiation',
    departures: unfilled('CLDFRA', 'COSZEN'),
  },
  { when: having({ ICLOUD: [0] }), departures: unfilled('CLDFRA') },
  { when: having({ ICLOUD: [2] }), departures: noted('under icloud 2, CLDFRA is either 0 or 1', 'CLDFRA') },
  { when: having({ RA_SW_PHYSICS: WITHOUT_AEROSOLS }), departures: unfilled(...AEROSOLS.governs) },
  {
    // The mixing of km_opt 5 finds a height of its own.
    when: (option) => option('BL_PBL_PHYSICS') === 0 && option('KM_OPT') !== 5 && 'bl_pbl_physics 0',
    departures: unfilled('PBLH'),
  },
];
