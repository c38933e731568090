/** Reads the official tables from the disk. */
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { entriesIn, joinVocabulary, type TableFiles, type Tables, vocabularyIn } from '../cordex/tables.js';
import { CordexError } from '../errors.js';
import { type Json, parseJsonObject } from '../settings/json.js';
import { readUserFile } from './files.js';

const pathOf = (folder: string, table: string): string => join(folder, `CORDEX-CMIP6_${table}.json`);
const read = (path: string): Json => parseJsonObject(readUserFile(path), path);
const readVocabulary = (path: string): Json => vocabularyIn(read(path), path);

function filesIn(folder: string): TableFiles {
  return { has: (table) => existsSync(pathOf(folder, table)), read: (table) => read(pathOf(folder, table)) };
}

/** `path` is the folder of the tables or of their repository, the vocabulary's folder, or CORDEX-CMIP6_CV.json. */
export function loadTables(path: string): Tables {
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return { vocabulary: readVocabulary(path), entries: {} };
  const folder = [path, join(path, 'Tables')].find((own) => filesIn(own).has('CV'));
  if (folder) return { vocabulary: readVocabulary(pathOf(folder, 'CV')), entries: entriesIn(filesIn(folder)) };
  const files = filesIn(path);
  if (files.has('source_id')) return { vocabulary: joinVocabulary(files), entries: entriesIn(files) };
  throw new CordexError(
    'input',
    `${path} holds neither the tables (CORDEX-CMIP6_CV.json) nor the vocabulary (CORDEX-CMIP6_source_id.json and others).`,
  );
}
