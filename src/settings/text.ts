import { CordexError } from '../errors.js';
import { LIMITS } from '../limits.js';

/** Decodes a user's text file: UTF-8, or UTF-16 where its first bytes say so. Line ends become `\n`. */
export function decodeUserText(content: string | Uint8Array, name: string): string {
  if (content.length > LIMITS.textBytes) {
    throw new CordexError('input', `${name}: longer than the limit of ${LIMITS.textBytes / 2 ** 20} MiB`);
  }
  let text = content as string;
  if (typeof content !== 'string') {
    const [first, second] = content;
    const little = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
    const big = (first === 0xfe && second === 0xff) || (first === 0 && second > 0);
    text = new TextDecoder(little ? 'utf-16le' : big ? 'utf-16be' : 'utf-8').decode(content);
  }
  return text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
}
