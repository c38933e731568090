import { redacted } from './url.js';

/** What went wrong: a wrong argument, a bad file, a variable the input cannot give, the GPU, the output, or a stop. */
export type ErrorKind = 'usage' | 'input' | 'unavailable' | 'device' | 'output' | 'interrupted';

/** Tells apart the failures that a front end words in its own way. */
export type ErrorCode =
  'several-domains' | 'calendar' | 'cut-file' | 'not-history' | 'no-device' | 'device-lost' | 'memory';

/** A failure with a message that is complete enough to show to a user as it is. It holds no URL's secrets. */
export class CordexError extends Error {
  override readonly name: string = 'CordexError';
  readonly code?: ErrorCode;

  constructor(
    readonly kind: ErrorKind,
    message: string,
    options?: ErrorOptions & { readonly code?: ErrorCode },
  ) {
    super(redacted(message), options);
    this.code = options?.code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Names the file in an error that arose while reading it. */
export function inFile(name: string, error: unknown): CordexError {
  if (error instanceof CordexError) return error;
  return new CordexError('input', `${name}: ${messageOf(error)}`, { cause: error });
}

/** Like `Promise.all`, but a failure is thrown only once nothing is still running on the caller's files and buffers. */
export async function allFinished<T>(work: readonly Promise<T>[]): Promise<T[]> {
  return (await Promise.allSettled(work)).map((result) => {
    if (result.status === 'rejected') throw result.reason;
    return result.value;
  });
}

function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** ` Did you mean "x"?` for the nearest of the known words, or nothing if none is near. */
export function suggestion(word: string, known: Iterable<string>): string {
  const typed = word.toLowerCase().slice(0, 64);
  let best = '';
  let least = Math.max(3, typed.length / 2 + 1);
  for (const candidate of known) {
    const distance = editDistance(typed, candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best ? ` Did you mean "${best}"?` : '';
}
