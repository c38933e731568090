/** A thread of the pool. */
import { parentPort } from 'node:worker_threads';
import { messageOf } from '../errors.js';
import { perform, type Task } from './tasks.js';

parentPort!.on('message', (task: Task) => {
  try {
    const outcome = perform(task);
    parentPort!.postMessage(outcome, outcome.result ? [outcome.result.buffer as ArrayBuffer] : []);
  } catch (error) {
    parentPort!.postMessage({ error: messageOf(error) });
  }
});
