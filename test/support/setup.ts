/** Runs before each file of tests, even where files share their modules. */
import { afterAll } from 'vitest';
import { removeTempFolders } from './programs.js';

// Many tests hold the command's files against the library's, or against those of the same input under another name.
process.env.WRF_CORDEX_HISTORY = '0';

afterAll(removeTempFolders);
