/** Every block of docs/walk-through.md runs as it is written, in order, in a folder that has the clone's examples. */
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith, PYTHON, ROOT } from '../support/needs.js';
import { CLI, start, tempFolder, until } from '../support/programs.js';

const PAGE = readFileSync(join(ROOT, 'docs/walk-through.md'), 'utf8');
const BLOCKS = [...PAGE.matchAll(/^```(\w*)\n([^]*?)^```/gm)].map(([, language, code]) => ({ language, code }));

/** In a clone, `npx wrf-cordex` is the built command. */
function likeAClone() {
  const cwd = tempFolder();
  symlinkSync(join(ROOT, 'examples'), join(cwd, 'examples'));
  mkdirSync(join(cwd, 'bin'));
  writeFileSync(join(cwd, 'bin/npx'), '#!/bin/sh\n[ "$1" = wrf-cordex ] && shift && exec "$NODE" "$CLI" "$@"\n', {
    mode: 0o755,
  });
  return { cwd, env: { ...process.env, PATH: `${cwd}/bin:${process.env.PATH}`, NODE: process.execPath, CLI } };
}

describeWith(['python:xarray', 'python:netCDF4'], 'the walk-through', () => {
  test('runs, and gives what it says', { timeout: 300_000 }, async () => {
    const options = likeAClone();
    const said = {};
    let server;
    try {
      for (const { language, code } of BLOCKS) {
        const command = code.split(' ')[2];
        if (command === 'serve') {
          server = start('sh', ['-c', `exec ${code}`], options);
          await until(() => server.text.stdout.endsWith('\n'));
          continue;
        }
        expect(['sh', 'python']).toContain(language);
        const { child, done } = start(language === 'sh' ? 'sh' : PYTHON, ['-c', code], options);
        child.stdin.end(server?.text.stdout);
        const { status, stdout, stderr } = await done;
        expect(status, `${code}${stderr}`).toBe(0);
        if (language === 'python') expect(stdout).toContain(code.split('  # ').at(-1));
        else said[command] = stdout + stderr;
      }
    } finally {
      server?.child.kill();
      await server?.done;
    }
    expect(said.plan).toMatch(/not at 1hr\n +psl clt\n[^]*ACLHF will wear out after about 11 years/);
    expect(said.run).toContain('does not fit');
    expect(said.check).toContain('no errors and no warnings');
    for (const name of ['metadata.json', 'report.html', 'moisture.png']) {
      expect(existsSync(join(options.cwd, 'out', name)), name).toBe(true);
    }
  });
});
