#!/usr/bin/env node
/** The command's entry. It keeps to what an old Node can read, so that such a Node is told so before the rest is loaded. */

/** The build takes it from package.json. */
declare const NODE_RANGE: string;

/** Whether a version is in a range of the form "^1.2.0 || >=3.0.0". */
function satisfies(version: string, range: string): boolean {
  const [major, minor] = version.split('.').map(Number);
  return range.split(' || ').some((part) => {
    const [leastMajor, leastMinor] = part.replace(/^\D+/, '').split('.').map(Number);
    return major === leastMajor ? minor >= leastMinor : part.startsWith('>=') && major > leastMajor;
  });
}

if (satisfies(process.versions.node, NODE_RANGE)) {
  import('./program.js').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EMFILE') throw error;
    console.error('wrf-cordex: The limit on open files is too low to start. Raise it, as with "ulimit -n 256".');
    process.exitCode = 1;
  });
} else {
  console.error(
    `wrf-cordex: This is Node ${process.versions.node}, and it needs Node ${NODE_RANGE}. ` +
      'A newer one installs without root: unpack it from nodejs.org, or use nvm or conda.',
  );
  process.exitCode = 1;
}
