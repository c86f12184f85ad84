import {fileURLToPath} from 'node:url';
import type {Benchmark} from '../harness/benchmark.ts';
import {peakMemory, ratio, times} from '../harness/figures.ts';
import {withEmptyCache} from '../harness/logdrill.ts';
import type {Printed} from '../harness/logdrill.ts';
import {race} from '../harness/race.ts';
import type {Contender} from '../harness/race.ts';
import {rareWord, someDay, textLog, textLogAnswers} from '../harness/text-log.ts';

const duckdbScript = fileURLToPath(new URL('../duckdb-query.js', import.meta.url));

const lineCount = (stdout: string) => stdout.split('\n').length - 1;
/** The last column of CSV without a header. */
const counts = (lines: string[]) => lines.map(line => Number(line.split(',').at(-1)));

function levels(name: string, log: string, dates: string[], expected: number[]): Contender {
  const answer = ({rows}: Printed) => rows.map(({count}) => count);
  return withEmptyCache(name, {args: ['run', 'top', log, '--by', 'level', ...dates], answer, expected});
}

function lnavLevels(name: string, log: string, where: string, expected: number[]): Contender {
  const query = `;SELECT log_level, count(*) FROM all_logs ${where} GROUP BY 1 ORDER BY 2 DESC`;
  const command: Contender['command'] = ['lnav', '-n', '-q', '-c', query, '-c', ':write-csv-to -', log];
  // lnav gives a line that is out of order the time of the one before, so a day's counts are only near the true ones.
  const near = (count: number, at: number) =>
    where && Math.abs(count / expected[at]! - 1) < 0.02 ? expected[at] : count;
  return {name, command, answer: stdout => counts(stdout.trim().split('\n').slice(1)).map(near), expected};
}

function duckdbLevels(name: string, log: string, where: string, expected: number[]): Contender {
  const lines = `read_csv('${log}', columns = {line: 'VARCHAR'}, delim = '\\0', quote = '', auto_detect = false)`;
  const query = `SELECT split_part(line, ' ', 4), count(*) FROM ${lines} ${where} GROUP BY 1 ORDER BY 2 DESC`;
  const command: Contender['command'] = [process.execPath, duckdbScript, query];
  return {name, command, answer: stdout => counts(stdout.trim().split('\n')), expected};
}

export const text: Benchmark = {
  name: 'text',
  title: "first questions on a month's text log: one day's levels, a rare word, and all levels",
  async run({rows, runs}) {
    const log = textLog(rows);
    const {ofDay, ofAll, withWord} = await textLogAnswers(log);
    const search = {args: ['run', 'rows', log, '--where', rareWord], answer: (printed: Printed) => printed.rows.length};
    const took = race(
      {
        day: levels('one day', log, ['--date', someDay], ofDay),
        lnavDay: lnavLevels('lnav, one day', log, `WHERE log_time LIKE '${someDay}%'`, ofDay),
        duckdbDay: duckdbLevels('DuckDB, one day', log, `WHERE line LIKE '${someDay}%'`, ofDay),
        word: withEmptyCache('a word', {...search, expected: withWord}),
        lnavWord: {
          name: 'lnav, a word',
          command: ['lnav', '-n', '-c', `:filter-in ${rareWord}`, log],
          answer: lineCount,
          expected: withWord,
        },
        grep: {name: 'grep', command: ['grep', '-i', rareWord, log], answer: lineCount, expected: withWord},
        all: levels('all levels', log, [], ofAll),
        lnavAll: lnavLevels('lnav, all levels', log, '', ofAll),
        duckdbAll: duckdbLevels('DuckDB, all levels', log, '', ofAll),
      },
      runs,
    );
    return [
      ...times(took),
      ratio(took.day, took.lnavDay, {atMost: 0.5}),
      ratio(took.word, took.lnavWord, {atMost: 0.5}),
      ratio(took.all, took.lnavAll, {atMost: 1.5}),
      ratio(took.day, took.duckdbDay),
      ratio(took.word, took.grep),
      ratio(took.all, took.duckdbAll),
      peakMemory(took.all, {atMost: 300}),
    ];
  },
};
