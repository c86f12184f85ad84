import {appendFileSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {hex, seededRandom} from '../../src/demos/random.ts';
import type {Random} from '../../src/demos/random.ts';
import type {Benchmark} from '../harness/benchmark.ts';
import {peakMemory, ratio, times} from '../harness/figures.ts';
import {asking, loading} from '../harness/logdrill.ts';
import type {Printed} from '../harness/logdrill.ts';
import {race} from '../harness/race.ts';
import {empty, newFolder} from '../harness/scratch.ts';

/** Each function writes the messages of one pattern. */
type Messages = ((random: Random) => string)[];

const id = (random: Random) => `${random.below(10)}${hex(random.below(2 ** 16))}${hex(random.below(2 ** 16))}`;
const word = (random: Random) => Array.from({length: 7}, () => 'ghijklmnopqrstuvwxyz'[random.below(20)]).join('');

const withIds: Messages = [
  random => `served order ${random.below(1e9)} to 192.0.2.${random.below(256)} in ${random.below(9000) / 10} ms`,
  random => `cache warmed for tenant ${word(seededRandom(random.below(40)))} from /var/cache/${id(random)}.bin`,
  random => `lease ${id(random)} not renewed for ${random.below(90)} seconds`,
  random => `connection ${random.below(1e9)} to the broker opened`,
  random => `connection ${random.below(1e9)} to the broker closed`,
];

/** No rule of form can tell these words for values, so every line has a shape of its own. */
const withWords: Messages = [
  random => `user ${word(random)} from ${word(random)} searched for ${word(random)} ${word(random)}`,
  random => Array.from({length: 8}, () => word(random)).join(' '),
];

function writeLines(path: string, messages: Messages, from: number, to: number): void {
  const random = seededRandom(from);
  for (let start = from; start < to; start += 10_000) {
    const lines = Array.from({length: Math.min(10_000, to - start)}, (_, at) => {
      const time = new Date(Date.UTC(2025, 0, 1) + 1000 * (start + at)).toISOString().replace('T', ' ').slice(0, 19);
      return `${time},000 INFO [pool-${random.below(8)}] com.example.Shop: ${messages[(start + at) % messages.length]?.(random)}\n`;
    });
    appendFileSync(path, lines.join(''));
  }
}

function measure(label: string, messages: Messages, rows: number, runs: number) {
  const home = newFolder();
  const log = join(home, 'app.log');
  const grownRows = Math.round(rows * 1.01);
  const question = (count: number) => ({
    args: ['run', 'patterns', log],
    answer: (printed: Printed) => [printed.rows.length, printed.rows.reduce((sum, row) => sum + Number(row.count), 0)],
    expected: [messages.length, count],
  });
  const begin = () => {
    empty(home);
    writeFileSync(log, '');
    writeLines(log, messages, 0, rows);
  };
  const took = race(
    {
      load: {...asking(`load, ${label}`, loading(log, rows)), home, before: begin},
      patterns: {...asking(`patterns, ${label}`, question(rows)), home},
      grown: {
        ...asking(`1% more, ${label}`, question(grownRows)),
        home,
        before: () => writeLines(log, messages, rows, grownRows),
      },
    },
    runs,
  );
  return [
    ...times(took),
    ratio(took.patterns, took.load, {atMost: 1}),
    ratio(took.grown, took.load, {atMost: 0.2}),
    peakMemory(took.patterns, {atMost: 300}),
  ];
}

export const patterns: Benchmark = {
  name: 'patterns',
  title: 'the patterns of a loaded log in which no two lines are alike, and again after it has grown by 1%',
  async run({rows, runs}) {
    return [...measure('ids differ', withIds, rows, runs), ...measure('words differ', withWords, rows, runs)];
  },
};
