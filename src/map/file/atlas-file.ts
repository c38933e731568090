/** The atlas that ships with the app. */
import { readFile } from 'node:fs/promises';
import { CordexError } from '../../errors.js';
import { causeOf } from '../../node/files.js';
import { packagePath } from '../../node/package.js';
import { type Atlas, atlasLoader, atlasName, type AtlasScale } from '../outlines/atlas.js';

export const readAtlas: (scale: AtlasScale) => Promise<Atlas> = atlasLoader((scale) => {
  const path = packagePath('dist', 'viewer', 'assets', atlasName(scale));
  return readFile(path, 'utf8').catch((error: unknown) => {
    throw new CordexError('input', `${path}: ${causeOf(error)}. Build the package, or add --coast model.`);
  });
});
