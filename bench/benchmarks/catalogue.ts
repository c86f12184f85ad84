import {writeFileSync} from 'node:fs';
import {join} from 'node:path';
import type {Benchmark} from '../harness/benchmark.ts';
import {demoLog} from '../harness/data.ts';
import {ratio, times} from '../harness/figures.ts';
import type {Figure} from '../harness/figures.ts';
import {loading, withEmptyCache} from '../harness/logdrill.ts';
import {race} from '../harness/race.ts';
import {newFolder} from '../harness/scratch.ts';

const smallRows = 50;

/** A load that finds out what the file is, against one that is told its format and so asks the catalogue nothing. */
function raceLoads(title: string, path: string, rows: number, format: string, runs: number) {
  const question = loading(path, rows);
  const told = {...question, args: [...question.args, '--input-format', format]};
  return race({found: withEmptyCache(title, question), told: withEmptyCache(`${title}, as ${format}`, told)}, runs);
}

export const catalogue: Benchmark = {
  name: 'catalogue',
  title: 'what the catalogue of kinds costs a load',
  async run({rows, runs}) {
    const figures: Figure[] = [];
    for (const [demo, format] of [
      ['access', 'access'],
      ['shop', 'csv'],
    ] as const) {
      const took = raceLoads(demo, await demoLog(demo, rows), rows, format, runs);
      figures.push(...times(took), ratio(took.found, took.told, {atMost: 1.1}));
    }
    // The dearest case: lines that start like most kinds and are of none, so that the most patterns are tried.
    const small = join(newFolder(), 'small.log');
    writeFileSync(small, '2024-05-13 10:20:30,120 [worker-3] ERROR billing.cards: declined\n'.repeat(smallRows));
    const took = raceLoads('a small file', small, smallRows, 'text', 5 * runs);
    const extraMs = 1000 * (took.found.seconds! - took.told.seconds!);
    return [
      ...figures,
      ...times(took),
      {label: 'a small file, extra', value: extraMs, unit: 'ms', target: {atMost: 20}},
    ];
  },
};
