import {appendFileSync, createWriteStream} from 'node:fs';
import {join} from 'node:path';
import {pipeline} from 'node:stream/promises';
import {accessLog} from '../../src/demos/access.ts';
import type {Benchmark} from '../harness/benchmark.ts';
import {ratio, times} from '../harness/figures.ts';
import {asking} from '../harness/logdrill.ts';
import type {Question} from '../harness/logdrill.ts';
import {race} from '../harness/race.ts';
import {empty, newFolder} from '../harness/scratch.ts';

const lateRow = '192.0.2.1 - - [10/Jun/2025:23:59:59 +0000] "GET / HTTP/1.1" 200 14000 "-" "curl/8.5.0"\n';

export const findings: Benchmark = {
  name: 'findings',
  title: "the last day's findings, in eight weeks of a web log of five times the size",
  async run({rows, runs}) {
    const home = newFolder();
    const log = join(newFolder(), 'access.log');
    await pipeline(accessLog({seed: 1, rows: 5 * rows, days: 56}), createWriteStream(log));
    const load: Question = {
      args: ['load', log],
      answer: ({summary}) => Number(summary.rows) >= 5 * rows,
      expected: true,
    };
    // The generator makes the checkout fail on the last day.
    const question: Question = {
      args: ['run', 'findings', log],
      answer: printed => [printed.rows[0]?.kind, printed.rows[0]?.subject],
      expected: ['errors', '/api/checkout'],
    };
    const took = race(
      {
        load: {...asking('load', load), home, before: empty},
        first: {...asking('findings, making the totals', question), home},
        // A new row ends the result cache, so that only the totals help.
        grown: {...asking('findings, after a new row', question), home, before: () => appendFileSync(log, lateRow)},
      },
      runs,
    );
    return [...times(took), ratio(took.first, took.load), ratio(took.grown, took.load, {atMost: 0.1})];
  },
};
