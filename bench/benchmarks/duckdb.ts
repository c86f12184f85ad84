import {fileURLToPath} from 'node:url';
import type {Benchmark} from '../harness/benchmark.ts';
import {demoLog} from '../harness/data.ts';
import {peakMemory, ratio, times} from '../harness/figures.ts';
import {askingAfresh, withEmptyCache} from '../harness/logdrill.ts';
import type {Printed} from '../harness/logdrill.ts';
import {execute, race} from '../harness/race.ts';
import type {Command} from '../harness/race.ts';
import {newFolder} from '../harness/scratch.ts';

const script = fileURLToPath(new URL('../duckdb-by-hand.js', import.meta.url));

/** The report in the form in which the script prints its answers. */
function figuresOf({sections}: Printed) {
  const [daily, sessions, quarters, funnel] = sections.map(({rows}) => rows);
  return {
    daily: daily?.map(({users}) => users),
    sessions: sessions?.map(({session, seconds, events, user}) => [session, seconds, events, user]),
    quarters: quarters?.map(({users}) => users).filter(users => users !== 0),
    funnel: funnel?.map(({count}) => count),
  };
}

export const duckdb: Benchmark = {
  name: 'duckdb',
  title: 'the shop report on DuckDB, at 30 times the rows, against its four questions written by hand',
  async run({rows, runs}) {
    const path = await demoLog('shop', 30 * rows);
    const byHand = (form: string): Command => [process.execPath, script, path, form];
    const expected = JSON.parse(execute(byHand('table'), newFolder()));
    const report = {args: ['report', path, '--engine', 'duckdb'], answer: figuresOf, expected};
    const home = newFolder();
    const took = race(
      {
        onFile: {name: 'by hand, on the CSV', command: byHand('view'), answer: stdout => JSON.parse(stdout), expected},
        onTable: {
          name: 'by hand, on 4 loaded columns',
          command: byHand('table'),
          answer: stdout => JSON.parse(stdout),
          expected,
        },
        first: {...withEmptyCache('first report', report), home},
        loaded: askingAfresh('report once loaded', report, home),
      },
      runs,
    );
    return [
      ...times(took),
      ratio(took.first, took.onFile, {atMost: 1.1}),
      ratio(took.first, took.onTable),
      ratio(took.loaded, took.onTable),
      peakMemory(took.first, {atMost: 2000}),
    ];
  },
};
