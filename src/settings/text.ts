/** Text files as people and their editors save them. */
import { CordexError } from '../errors.js';
import { LIMITS } from '../limits.js';

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/**
 * Decodes a user's text file: UTF-8, or UTF-16 where its first bytes say so. Line ends become `\n`.
 * Bytes of another encoding become U+FFFD, which `undecodedLine` finds.
 */
export function decodeUserText(content: string | Uint8Array, name: string, limit: number = LIMITS.textBytes): string {
  if (content.length > limit) {
    throw new CordexError('input', `${name}: longer than the limit of ${limit / 2 ** 20} MiB`);
  }
  const text = typeof content === 'string' ? content : new TextDecoder(encodingOf(content)).decode(content);
  return text.replace(/^\uFEFF+/, '').replace(/\r+\n|\r/g, '\n');
}

/** The line that holds a position of a text, from 1. */
export const lineAt = (text: string, position: number): number => text.slice(0, position).split('\n').length;

/** The first line of a decoded text that was not valid in its encoding. */
export function undecodedLine(text: string): number | undefined {
  const position = text.indexOf('\uFFFD');
  return position < 0 ? undefined : lineAt(text, position);
}
