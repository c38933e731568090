/** Limits on processes, files and address space, on a made-up machine. */
import { expect, test } from 'vitest';
import { deviceObstacle, findRoom, roomWarnings, threadsWithin } from '../../src/node/threads/room.js';

function roomWith({ processes = 'unlimited', files = 1024, bytes = 'unlimited', user = 1000, group = {} }) {
  const status = (uid, threads) => `Name:\tnode\nUid:\t${uid}\t${uid}\nVmSize:\t 1048576 kB\nThreads:\t${threads}`;
  const texts = {
    '/proc/self/limits': `Limit  Soft Limit  Hard Limit\nMax processes  ${processes}  99999\nMax open files  ${files}  99999\nMax address space  ${bytes}  unlimited`,
    '/proc/self/status': status(user, 11),
    '/proc/7/status': status(user, 11),
    '/proc/8/status': status(user, 2),
    '/proc/9/status': status(33, 500),
    ...group,
  };
  const lists = { '/proc': ['7', '8', '9', 'self'], '/proc/self/fd': Array(20).fill('') };
  return findRoom({ read: (path) => texts[path] ?? '', list: (folder) => lists[folder] });
}

test.each([{}, { processes: 4096 }, { processes: 16, user: 0 }])('usual limits change nothing: %o', (limits) => {
  const room = roomWith(limits);
  expect(threadsWithin(room)).toBeGreaterThan(32);
  expect([deviceObstacle(room), roomWarnings(room, 32, '')]).toEqual([undefined, []]);
});

test('nor does a system that does not tell them', () => {
  expect(threadsWithin(findRoom({ read: () => '', list: () => [] }))).toBe(Infinity);
});

test.each([
  [{ processes: 16 }, 'ulimit -u'],
  [{ group: { '/sys/fs/cgroup/pids.max': '20', '/sys/fs/cgroup/pids.current': '13' } }, 'ulimit -u'],
  [{ files: 48 }, 'ulimit -n'],
  [{ bytes: 1.5 * 2 ** 30 }, 'ulimit -v'],
])('under %o no thread and no driver is started, and the limit is named', (limits, flag) => {
  const room = roomWith(limits);
  expect(threadsWithin(room)).toBe(1);
  expect(deviceObstacle(room)).toContain(flag);
  expect(roomWarnings(room, 8, '')[0]).toContain(`${flag}) leaves room for 1 of 8 threads`);
});

test("the user's other processes count, and those of other users do not", () => {
  expect(roomWith({ processes: 40 }).tasks).toBe(27);
});

test('a limit on address space that keeps WebAssembly out names the way round it', () => {
  const room = roomWith({ bytes: 8 * 2 ** 30 });
  expect(roomWarnings(room, 4, '')).toEqual([expect.stringContaining('NODE_OPTIONS=--disable-wasm-trap-handler')]);
  expect(roomWarnings(room, 4, '--disable-wasm-trap-handler')).toEqual([]);
});
