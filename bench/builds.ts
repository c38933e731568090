/** The two programs that are timed: the work in hand, and the release. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../src/node/package.js';
import { timed } from './measure.js';

export const RELEASE = '485ff91';

function build(root: string): void {
  timed(process.execPath, [packagePath('node_modules', 'vite', 'bin', 'vite.js'), 'build'], { cwd: root });
}

/** Returns the path of its command line. */
export function buildOwn(): string {
  build(packagePath());
  return packagePath('dist', 'cli.js');
}

/** Returns the path of its command line, or undefined if git does not have the commit. */
export function buildRelease(folder: string): string | undefined {
  const root = join(folder, `release-${RELEASE}`);
  const cli = join(root, 'dist', 'cli.js');
  if (!existsSync(cli)) {
    const draft = `${root}.draft`;
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft);
    const archive = join(draft, 'source.tar');
    if (spawnSync('git', ['archive', '-o', archive, RELEASE], { cwd: packagePath() }).status !== 0) return undefined;
    timed('tar', ['-xf', 'source.tar'], { cwd: draft });
    linkModules(draft);
    build(draft);
    renameSync(draft, root);
  }
  linkModules(root);
  return cli;
}

/** Both run on the same Dawn. */
function linkModules(root: string): void {
  rmSync(join(root, 'node_modules'), { force: true });
  symlinkSync(packagePath('node_modules'), join(root, 'node_modules'), 'junction');
}
