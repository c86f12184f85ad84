import {minute, type Period} from './clock.ts';
import type {Random} from './random.ts';

export type Size = {seed: number; rows: number};

export type Emit = (time: number, line: string) => void;

export type Traffic = {
  rows: number;
  random: Random;
  period: Period;
  /** How busy a moment is against the others. */
  level(time: number): number;
  /** Writes the rows of one visit: the first at `start`, the others then or later. */
  visit(start: number, emit: Emit): void;
};

const shortestSlot = 5 * minute;
const maxSlots = 50_000;
const rowsPerChunk = 1024;

/** Finds the moment by which a share of the traffic has come. Shares must be asked for in rising order. */
function schedule({period, level, random}: Traffic): (share: number) => number {
  const slot = Math.max(shortestSlot, (period.to - period.from) / maxSlots);
  const count = Math.round((period.to - period.from) / slot);
  const levels = Array.from({length: count}, (_, at) => level(period.from + at * slot) * (0.85 + 0.3 * random.next()));
  const total = levels.reduce((sum, each) => sum + each, 0);
  let at = 0;
  let passed = 0;
  return share => {
    const target = share * total;
    while (at < count - 1 && passed + (levels[at] ?? 0) <= target) passed += levels[at++] ?? 0;
    const within = (target - passed) / (levels[at] || 1);
    return Math.min(period.to - 1, Math.floor(period.from + (at + within) * slot));
  };
}

/** Exactly `rows` lines in order of time, in chunks. Only the visits still under way are held in memory. */
export function* traffic(plan: Traffic): Generator<string> {
  const {rows, random, period, visit} = plan;
  const momentOf = schedule(plan);
  const pending: {time: number; line: string}[] = [];
  let made = 0;
  const emit: Emit = (time, line) => {
    if (made === rows || time >= period.to) return;
    pending.push({time, line});
    made++;
  };

  while (made < rows) {
    const sortAt = 2 * pending.length + rowsPerChunk;
    let start = period.from;
    while (made < rows && pending.length < sortAt) visit((start = momentOf((made + random.next()) / rows)), emit);
    pending.sort((a, b) => a.time - b.time);
    const settled = made < rows ? pending.findLastIndex(({time}) => time <= start) + 1 : pending.length;
    yield pending.splice(0, settled).reduce((text, {line}) => `${text}${line}\n`, '');
  }
}
