/** Every method of the diagnostics, from the table of options. */
import { expect } from 'vitest';
import { catalogue } from '../../src/index.js';

/** The options of the surface layer, heat stress and storms have tests of their own. So has prc, which has no kernel. */
const TESTED_APART =
  /^(exchange|sea_|screen|radiant_|utci_|reflectivity|bright_band|storm_|uh|vorticity|ctt_|lightning|prc)/;
const CHOICES = catalogue().options.filter(({ name, kind }) => kind === 'choice' && !TESTED_APART.test(name));

/** Each choice by itself, and then the options that act together. */
export const METHODS = [
  ...CHOICES.flatMap((option) =>
    option.choices.filter((choice) => choice !== option.default).map((choice) => ({ [option.name]: choice })),
  ),
  { cape: 'afwa', parcel: 'most-unstable' },
  { cape: 'afwa', parcel: 'mixed-layer' },
  { psl: 'ptarget', psmooth: 1, ptarget: 85_000 },
  { zmlagen: 'theta', zmlagen_dqv: 0.02, zmlagen_dtheta: 0.5 },
  { visibility: 'ruc', fog_humidity: 'surface' },
  { levels: [1010, 777.5, 30] },
];

/** Those of `variables` that depend on one of the settings. */
export function dependents(run, variables, settings) {
  const uses = (variable) => Object.keys(settings).some((key) => key in variable.settings);
  return run
    .inspect({ variables, settings })
    .variables.filter(uses)
    .map(({ name }) => name);
}

/** Holds the GPU to the CPU, and names what fails. */
export async function expectParity(run, options) {
  const validation = await run.validate(options);
  expect(validation.variables.filter(({ passed }) => !passed)).toEqual([]);
  return validation;
}
