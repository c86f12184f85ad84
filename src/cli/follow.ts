import {setTimeout as sleep} from 'node:timers/promises';
import {parseDuration, roughLength} from '../query/time/duration.ts';
import type {Flags} from './arguments.ts';
import {isOutputClosed} from './terminal.ts';

/** However seldom results are printed, a pipe must be drained or its writer stalls. */
const drainIntervalMs = 2000;

export function refreshMs(flags: Flags): number {
  return roughLength(parseDuration(flags.text('refresh') ?? '2s', '--refresh')) / 1000;
}

type FollowOptions = {
  intervalMs: number;
  /** Prints the result once, and gives the exit status if following should stop there. */
  print(): Promise<number>;
  /** Takes in what has arrived, without printing. */
  drain(): Promise<unknown>;
  /** Whether nothing more can arrive. */
  hasEnded(): boolean;
};

/** Prints again and again, until a check trips, the input ends or the user stops it. */
export async function follow({intervalMs, print, drain, hasEnded}: FollowOptions): Promise<number> {
  const stop = new AbortController();
  const {signal} = stop;
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stop.abort());
  while (!signal.aborted) {
    const due = Date.now() + intervalMs;
    const isLast = hasEnded();
    const status = await print();
    if (status !== 0 || isLast || isOutputClosed()) return status;
    while (Date.now() < due && !signal.aborted && !hasEnded()) {
      await sleep(Math.min(due - Date.now(), drainIntervalMs), undefined, {signal}).catch(() => undefined);
      if (Date.now() < due && !signal.aborted) await drain();
    }
  }
  return 0;
}
