import {TestTerminal} from '../../test/support/terminal.ts';
import type {Benchmark} from '../harness/benchmark.ts';
import {peakMemory, ratio, times} from '../harness/figures.ts';
import {loading, logdrill, withEmptyCache} from '../harness/logdrill.ts';
import {median, race} from '../harness/race.ts';
import {environmentIn, newFolder} from '../harness/scratch.ts';
import {textLog} from '../harness/text-log.ts';

/** From the start of the process until a line of the log is on the screen. */
async function secondsToFirstRows(log: string): Promise<number> {
  const [home, started] = [newFolder(), performance.now()];
  const [program, ...args] = logdrill(log, '--analysis', 'rows');
  const terminal = new TestTerminal(program, args, {folder: home, env: environmentIn(home), columns: 120, rows: 40});
  await terminal.until(() => terminal.text.includes('Handled request'));
  const seconds = (performance.now() - started) / 1000;
  terminal.pty.kill();
  return seconds;
}

export const firstRows: Benchmark = {
  name: 'first-rows',
  title: "the explorer's first rows of a text log of 5 times the rows, against loading it all",
  async run({rows, runs}) {
    const log = textLog(5 * rows);
    const samples = [];
    for (let run = 0; run < runs; run++) samples.push(await secondsToFirstRows(log));
    const first = {name: 'first rows on screen', seconds: median(samples)};
    const {load} = race({load: withEmptyCache('full load', loading(log, 5 * rows))}, 1);
    return [...times({first, load}), ratio(first, load, {atMost: 0.1}), peakMemory(load, {atMost: 300})];
  },
};
