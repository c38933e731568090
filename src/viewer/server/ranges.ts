/** Answers a request for a range of a file. */
import { constants, open } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { isDeepStrictEqual } from 'node:util';
import { stampOf } from '../../node/source.js';
import { refuse } from '../../serve/loopback.js';
import type { InputFile } from '../../wrf/files/scan.js';

const PIECE_BYTES = 2 ** 20;

/** The first and the last byte of one range. Undefined if the header names none that the file has. */
function rangeOf(header: string, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header) ?? [];
  if (!first && !last) return undefined;
  const start = first ? Number(first) : Math.max(size - Number(last), 0);
  const end = first && last ? Math.min(Number(last), size - 1) : size - 1;
  return start <= end ? { start, end } : undefined;
}

export async function sendRange(
  request: IncomingMessage,
  response: ServerResponse,
  { name, stamp }: InputFile,
): Promise<void> {
  // Opening would wait for ever if a pipe had taken the file's place.
  const handle = await open(name, constants.O_RDONLY | constants.O_NONBLOCK).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  try {
    if (!handle || !stamp || !isDeepStrictEqual(stampOf(await handle.stat()), stamp)) {
      return refuse(response, 410, 'The file has changed since the page was loaded. Reload it.');
    }
    const tag = `"${stamp.size}-${stamp.modified}"`;
    const modified = new Date(stamp.modified).toUTCString();
    const { range: wanted, 'if-match': required = '*', 'if-range': condition = tag } = request.headers;
    response.setHeader('ETag', tag).setHeader('Last-Modified', modified).setHeader('Accept-Ranges', 'bytes');
    if (required !== '*' && !required.includes(tag)) return refuse(response, 412, 'The file has another ETag.');

    const isPartial = wanted !== undefined && (condition === tag || condition === modified);
    const range = rangeOf(isPartial ? wanted : 'bytes=0-', stamp.size);
    if (isPartial)
      response.setHeader('Content-Range', `bytes ${range ? `${range.start}-${range.end}` : '*'}/${stamp.size}`);
    if (!range) return refuse(response, 416, 'Ask for one range that lies in the file.');
    response.writeHead(isPartial ? 206 : 200, {
      'Content-Type': 'application/octet-stream',
      'Content-Length': range.end - range.start + 1,
    });
    if (request.method === 'HEAD') response.end();
    else await pipeline(handle.createReadStream({ ...range, autoClose: false, highWaterMark: PIECE_BYTES }), response);
  } finally {
    await handle?.close();
  }
}
