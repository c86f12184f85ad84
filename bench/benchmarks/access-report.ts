import type {Benchmark} from '../harness/benchmark.ts';
import {demoLog} from '../harness/data.ts';
import {ratio, times} from '../harness/figures.ts';
import {withEmptyCache} from '../harness/logdrill.ts';
import {race} from '../harness/race.ts';

export const accessReport: Benchmark = {
  name: 'access-report',
  title: 'the whole report of an access log, over all its dates',
  async run({rows, runs}) {
    const log = await demoLog('access', rows);
    const flags = ['--no-global-config', '--no-progress', '--log-format=COMBINED', '--output=json'];
    const took = race(
      {
        ours: withEmptyCache('logdrill, empty cache', {
          args: ['report', log, '--date', 'all'],
          answer: ({sections}) => sections[0]?.summary.rows,
          expected: rows,
        }),
        goaccess: {
          name: 'GoAccess',
          command: ['goaccess', log, ...flags],
          answer: stdout => JSON.parse(stdout).general.valid_requests,
          expected: rows,
        },
      },
      runs,
    );
    return [...times(took), ratio(took.ours, took.goaccess, {atMost: 1})];
  },
};
