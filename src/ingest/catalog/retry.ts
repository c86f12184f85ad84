import {setTimeout} from 'node:timers/promises';
import type {LoadRequest} from '../../query/engine.ts';
import {isBusy} from './database.ts';

/** Another process changed the database between two steps of ours, so what we knew of it is out of date. */
export class ConcurrentWriteError extends Error {}

const firstPauseMs = 20;
const maxPauseMs = 400;
/** A longer wait for a lock is reported. */
const maxSilentWaitMs = 600;

/** Does some work again from its start for as long as another process gets in its way. */
export async function retryWhileBusy<Result>(
  work: () => Promise<Result> | Result,
  {signal, onProgress}: Pick<LoadRequest, 'signal' | 'onProgress'> = {},
): Promise<Result> {
  let waitingSince: number | undefined;
  for (let pause = firstPauseMs; ; pause = Math.min(2 * pause, maxPauseMs)) {
    try {
      return await work();
    } catch (error) {
      if (!isBusy(error) && !(error instanceof ConcurrentWriteError)) throw error;
      waitingSince ??= performance.now();
      if (performance.now() - waitingSince > maxSilentWaitMs) {
        onProgress?.({file: '', bytes: 0, totalBytes: undefined, rows: 0, isWaiting: true});
      }
      // Jitter keeps two processes from colliding again and again.
      await setTimeout(pause * (0.5 + Math.random()));
      signal?.throwIfAborted();
    }
  }
}
