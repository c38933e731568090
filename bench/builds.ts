/** The two programs that are timed: the work in hand, and the release. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../src/node/package.js';
import { timed } from './measure.js';

export const RELEASE = 'eb446c3';

/** Teaches the release the switch for Dawn's null back end, and to size its tiles for it as the work in hand does. */
const NULL_DEVICE = [
  [
    'src/node/gpu/device.ts',
    'create(flags)',
    "create(process.env.WRF_CORDEX_NULL_DEVICE === '1' ? ['backend=null'] : flags)",
  ],
  ['src/engine/device.ts', '/llvmpipe|lavapipe|', '/^null|llvmpipe|lavapipe|'],
];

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
    for (const [file, before, after] of NULL_DEVICE) {
      writeFileSync(join(draft, file), readFileSync(join(draft, file), 'utf8').replace(before, after));
    }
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
