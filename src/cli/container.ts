/** How a job's script starts the command in a container, through Apptainer. */
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isUrl } from '../url.js';

/** Binding one of these would cover the image's own programs. */
const SYSTEM_FOLDER = /^\/(|opt|var|(bin|dev|etc|lib|lib64|proc|sbin|sys)(\/.*)?|usr(\/(bin|lib|lib64|local|share))?)$/;

/** The nearest folder at or above a path or a glob. Apptainer parts its list of binds at commas and colons. */
function bindable(path: string): string {
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  return isFolder && !/[,:\\\n]/.test(path) ? path : bindable(dirname(path));
}

/** The folders that make `paths` visible in the container, and the places that they link to. */
export function foldersToBind(paths: readonly string[]): string[] {
  const local = paths.filter((path) => !isUrl(path)).map((path) => resolve(path));
  const targets = local.map((path) => realpathSync(existsSync(path) ? path : bindable(path)));
  const folders = [...new Set([...local, ...targets].map(bindable))].filter((path) => !SYSTEM_FOLDER.test(path));
  return folders.filter((path) => !folders.some((other) => path.startsWith(`${other}/`)));
}

/** Lines of shell that end in the unfinished command. `words` are Apptainer's, already quoted. */
export function inContainer(words: string): string {
  return [
    'runtime=$(command -v apptainer || command -v singularity) || { echo "Apptainer is not on the PATH." >&2; exit 127; }',
    'gpu=$(if [ -e /dev/nvidiactl ]; then echo --nv; fi)',
    `exec "$runtime" exec $gpu ${words} wrf-cordex`,
  ].join('\n');
}
