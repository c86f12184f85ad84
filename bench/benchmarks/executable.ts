import {execFileSync} from 'node:child_process';
import {readFileSync} from 'node:fs';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {topPaths} from '../harness/answers.ts';
import type {Benchmark} from '../harness/benchmark.ts';
import {demoLog} from '../harness/data.ts';
import {ratio, times} from '../harness/figures.ts';
import {asking, homeWith, logdrill, top} from '../harness/logdrill.ts';
import {execute, race} from '../harness/race.ts';
import type {Contender} from '../harness/race.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** Gives the executable the arguments that the installed program has after Node and its script. */
function compare(installed: Contender, runs: number) {
  const packaged: Contender = {
    ...installed,
    name: `${installed.name}, executable`,
    command: [join(root, 'release/logdrill'), ...installed.command.slice(2)],
  };
  const took = race({packaged, installed: {...installed, name: `${installed.name}, npm`}}, runs);
  return [...times(took), ratio(took.packaged, took.installed, {atMost: 1.5})];
}

export const executable: Benchmark = {
  name: 'executable',
  title: 'the start of the single executable, against that of the npm install',
  async run({rows, runs}) {
    execFileSync(process.execPath, ['scripts/package.js'], {cwd: root, stdio: 'pipe'});
    const version: Contender = {
      name: '--version',
      command: logdrill('--version'),
      answer: stdout => stdout.trim(),
      expected: JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).version,
    };
    const log = await demoLog('access', rows);
    const home = homeWith(log);
    const question = {...asking('a repeated question', top(log, 'path', await topPaths(log))), home};
    execute(question.command, home);
    // Times this short vary more.
    return [...compare(version, 10 * runs), ...compare(question, 10 * runs)];
  },
};
