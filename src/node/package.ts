/** Files that ship with the package. */
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export function packagePath(...parts: string[]): string {
  return join(dirname(createRequire(import.meta.url).resolve('#package')), ...parts);
}

/** One day of a small WRF run, with invented weather. */
export function samplePath(): string {
  return packagePath('sample', 'wrfout_d01_2018-12-01.nc');
}
