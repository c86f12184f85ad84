// The process in which the explorer's engine runs. Its parent kills it if a load or a query will not stop.
import {Worker} from 'node:worker_threads';
import type {Engine, LoadProgress} from '../query/engine.ts';
import {openNamedEngine} from './open-named.ts';
import {serializeError} from './messages.ts';
import type {Call, Message, Reply} from './messages.ts';

const progressEveryMs = 50;

/** A query holds the main thread, so another has to notice that the parent is gone, however that came about. */
const watchdog = `
  const {workerData: parent} = require('node:worker_threads');
  setInterval(() => {
    try {
      if (process.ppid === parent && process.kill(parent, 0)) return;
    } catch {}
    process.kill(process.pid, 'SIGKILL');
  }, 200);`;

let opening: Promise<Engine>;
const cursors = new Map<number, {batches: AsyncIterator<unknown>; stopper: AbortController}>();
const running = new Map<number, AbortController>();

function reply(message: Reply): void {
  // If the parent is gone there is nobody to tell.
  process.send?.(message, () => {});
}

function reporter(id: number): (progress: LoadProgress) => void {
  let toldAt = -Infinity;
  return progress => {
    if (performance.now() - toldAt < progressEveryMs) return;
    toldAt = performance.now();
    reply({id, progress});
  };
}

async function answer(id: number, call: Call, stopper: AbortController): Promise<unknown> {
  const {signal} = stopper;
  if (call.method === 'open') opening = openNamedEngine(call.request);
  const engine = await opening;
  switch (call.method) {
    case 'open':
      return undefined;
    case 'load':
      return engine.load({...call.request, signal, onProgress: reporter(id)});
    case 'query':
      return engine.query(call.query, {signal, pagedBy: call.pagedBy});
    case 'keep':
      return engine.keep?.(call.key, call.rows);
    case 'recall':
      return engine.recall?.(call.key);
    case 'show':
      return engine.show(call.query);
    case 'stream':
    case 'originals': {
      const batches = engine[call.method](call.query, {signal, pagedBy: call.pagedBy});
      cursors.set(id, {batches: batches[Symbol.asyncIterator](), stopper});
      return {cursor: id};
    }
    case 'userQuery': {
      const {columns, batches} = await engine.userQuery(call.statement, call.tables, {signal});
      cursors.set(id, {batches: batches[Symbol.asyncIterator](), stopper});
      return {cursor: id, columns};
    }
    case 'next':
      return cursors.get(call.cursor)?.batches.next();
    case 'end':
      await cursors.get(call.cursor)?.batches.return?.();
      return cursors.delete(call.cursor);
    case 'close':
      return engine.close();
  }
}

new Worker(watchdog, {eval: true, workerData: Number(process.argv[2]), execArgv: []}).unref();
// Ctrl+C reaches the whole process group, and what it means is for the parent to decide.
process.on('SIGINT', () => {});
process.on('disconnect', () => process.exit());
process.on('message', (message: Message) => {
  if ('abort' in message) return running.get(message.abort)?.abort();
  const {id, call} = message;
  const stopper = ('cursor' in call ? cursors.get(call.cursor)?.stopper : undefined) ?? new AbortController();
  running.set(id, stopper);
  void answer(id, call, stopper)
    .then(
      value => reply({id, value}),
      error => reply({id, error: serializeError(error)}),
    )
    .finally(() => running.delete(id));
});
