/** Messages go to standard error, and results to standard output. */

/** Names and attributes come from users' files, and must not steer the terminal. */
// oxlint-disable-next-line no-control-regex
const harmless = (text: string): string => text.replace(/[\u0000-\u0008\u000b-\u001f\u007f-\u009f]/g, '?');

let barShown = false;

export function clearProgress(): void {
  if (barShown) process.stderr.write('\r\u001b[K');
  barShown = false;
}

export function say(text: string): void {
  clearProgress();
  process.stderr.write(`${harmless(text)}\n`);
}

export const warn = (text: string): void => say(`warning: ${text}`);
export const print = (text: string): void => void process.stdout.write(`${harmless(text)}\n`);
export const printJson = (value: unknown): void => void process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);

/** Within single quotes a shell takes everything as text. */
export const quote = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return `${(bytes / 1000 ** power).toFixed(power > 0 ? 1 : 0)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Columns padded to their widest cell. */
export function table(rows: readonly (readonly string[])[], indent: string = '  '): string {
  const widths = rows[0].map((_, n) => rows.reduce((widest, row) => Math.max(widest, row[n].length), 0));
  return rows.map((row) => (indent + row.map((cell, n) => cell.padEnd(widths[n])).join('  ')).trimEnd()).join('\n');
}

export function wrap(words: readonly string[], indent: string = '  '): string {
  const lines = [''];
  for (const word of words) {
    if (lines.at(-1)!.length + word.length > 100) lines.push('');
    lines[lines.length - 1] += `${word} `;
  }
  return lines.map((line) => indent + line.trimEnd()).join('\n');
}

/** Draws on a terminal, and nowhere else. */
export function progressBar(): (done: number, total: number, label?: string) => void {
  const start = performance.now();
  let drawn = -Infinity;
  return (done, total, label = '') => {
    const now = performance.now();
    if (!process.stderr.isTTY || (now - drawn < 100 && done < total)) return;
    const filled = Math.round((24 * done) / total);
    const left = formatSeconds((((now - start) / 1000) * (total - done)) / done);
    const line = `[${'#'.repeat(filled)}${'-'.repeat(24 - filled)}] ${done}/${total}  ${label}  ${left} left`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\u001b[K`);
    [drawn, barShown] = [now, true];
  };
}

/** The first Ctrl-C or SIGTERM asks the work to stop. A second one ends the process. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) {
    process.on(name, () => (controller.signal.aborted ? process.exit(130) : controller.abort()));
  }
  return controller.signal;
}
