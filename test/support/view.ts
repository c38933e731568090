/** Runs `wrf-cordex view` on a free port. */
import { startCli, until } from './programs.js';

export async function startView() {
  const { child, text, done } = startCli(['view', '--port', '0']);
  await until(() => text.stdout.endsWith('\n') || child.exitCode !== null);
  if (!text.stdout) throw new Error(text.stderr);
  const stop = () => {
    child.kill('SIGINT');
    return done;
  };
  return { url: new URL(text.stdout), stop };
}
