/** The reader, on holdings that count their work. */
import { once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { ServedDatasets } from '../../src/serve/datasets.js';
import { listen } from '../../src/serve/loopback.js';
import { RecordReader } from '../../src/serve/reader.js';
import { RECORD_OVERHEAD } from '../../src/serve/record-cache.js';
import { RequestRoom } from '../../src/serve/room.js';
import { Service } from '../../src/serve/service.js';

const WINDOW = { column: 0, row: 0, columns: 2, rows: 1 };
const STARTS = Array.from({ length: 200 }, (_, n) => 10 * n);
const [A, B] = ['a', 'b'].map((name) => ({ blueprint: { name, axes: [] }, times: { starts: STARTS, ends: STARTS } }));

function setUp({ cachedRecords = 1000, failsAt } = {}) {
  const work = { passes: 0, records: 0, running: 0, mostRunning: 0 };
  async function* records(holdings, { span, signal }) {
    work.passes++;
    work.mostRunning = Math.max(work.mostRunning, ++work.running);
    try {
      for (const start of STARTS.filter((own) => own >= span.start && own < span.end)) {
        await turn();
        signal.throwIfAborted();
        if (start === failsAt) throw new Error('a cut file');
        work.records += holdings.length;
        for (const holding of holdings) yield { holding, start, end: start, values: Float32Array.of(start, 0) };
      }
    } finally {
      work.running--;
    }
  }
  const reader = new RecordReader({ records }, cachedRecords * (RECORD_OVERHEAD + 8), () => {});
  const connect = () => {
    const hangUp = new AbortController();
    const client = { signal: hangUp.signal, trails: new Map() };
    const read = async (holding, starts) => {
      const got = [];
      await reader.read([{ holding, window: WINDOW, starts, take: (n, values) => (got[n] = values[0]) }], client);
      return got;
    };
    return { read, hangUp: () => hangUp.abort() };
  };
  return { work, reader, connect };
}

test('computes only what is read, and that once', async () => {
  const { work, reader, connect } = setUp();
  const { read } = connect();
  for (const starts of [[500], [100, 110], [500], [0, 900, 1800]]) expect(await read(A, starts)).toEqual(starts);
  await reader.idle();
  expect(work.records).toBe(6);
});

test.for([1000, 60])(
  'reads ahead for two variables that go record by record, with room for %i',
  async (cachedRecords) => {
    const { work, connect } = setUp({ cachedRecords });
    const { read } = connect();
    for (const start of STARTS) for (const holding of [A, B]) expect(await read(holding, [start])).toEqual([start]);
    expect(work.records).toBe(400);
    expect(work.passes).toBeLessThan(cachedRecords > 400 ? 14 : 28);
  },
);

test('a client that hangs up stops its pass and its reading ahead, and no other', async () => {
  const { work, reader, connect } = setUp();
  const [leaving, staying] = [connect(), connect()];
  const reading = leaving.read(A, STARTS);
  const other = staying.read(B, [10]);
  await turn();
  leaving.hangUp();
  await expect(reading).rejects.toThrow('abort');
  expect(await other).toEqual([10]);
  expect(work.records).toBeLessThan(4);

  const steady = connect();
  for (const first of [0, 40]) await steady.read(B, STARTS.slice(first, first + 40));
  steady.hangUp();
  await reader.idle();
  expect(work.records).toBeLessThan(88);
});

test('many requests at once make one pass at a time', async () => {
  const { work, connect } = setUp({ cachedRecords: 4 });
  const chunks = Array.from({ length: 20 }, (_, n) => STARTS.slice(10 * n, 10 * n + 10));
  expect(await Promise.all(chunks.map((starts) => connect().read(A, starts)))).toEqual(chunks);
  expect([work.mostRunning, work.records]).toEqual([1, 200]);
});

test('a failure ahead fails only the request for that record', async () => {
  const { read } = setUp({ failsAt: 60 }).connect();
  for (const start of STARTS.slice(0, 6)) expect(await read(A, [start])).toEqual([start]);
  await expect(read(A, [60])).rejects.toThrow('a cut file');
  expect(await read(A, [70])).toEqual([70]);
});

test('a connection that closes stops the pass of its request', async () => {
  const grid = { columns: 2, rows: 1 };
  const holding = { ...A, blueprint: { ...A.blueprint, frequency: 'native', timing: 'point', attributes: {} } };
  const hangUp = new AbortController();
  let stopped;
  async function* records(_, { signal }) {
    yield { holding, start: 0, end: 0, values: Float32Array.of(0, 0) };
    hangUp.abort();
    await (stopped = once(signal, 'abort'));
  }
  const site = { grid, calendar: 'standard', start: 0 };
  const holdings = {
    site,
    records,
    find: async () => ({ holdings: [holding], skipped: [] }),
    warnings: async () => [],
  };
  const service = new Service(holdings, new ServedDatasets(holdings, ['a']), { answers: 1e6, cache: 1e6 });
  const server = await listen((request, response) => service.answer(request, response), 0, true);
  onTestFinished(server.close);
  await expect(fetch(`${server.url}/native.dods?a`, { signal: hangUp.signal })).rejects.toThrow('abort');
  await service.idle();
  expect(await stopped).toHaveLength(1);
});

test('answers take no more room than there is, and one that leaves the queue takes none', async () => {
  const room = new RequestRoom(10);
  const leaving = new AbortController();
  const entered = [];
  let used = 0;
  const hold = (bytes, signal = new AbortController().signal) =>
    room.holding(bytes, signal, async () => {
      entered.push((used += bytes));
      await turn();
      used -= bytes;
    });
  const all = Promise.allSettled([hold(6), hold(9, leaving.signal), hold(4), hold(10)]);
  leaving.abort();
  expect((await all).map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled', 'fulfilled']);
  expect(entered).toEqual([6, 10, 10]);
});
