import {topPaths} from '../harness/answers.ts';
import type {Benchmark} from '../harness/benchmark.ts';
import {demoLog} from '../harness/data.ts';
import {ratio, times} from '../harness/figures.ts';
import {askingAfresh, homeWith, top, withEmptyCache} from '../harness/logdrill.ts';
import {goaccessTopPaths, lnavTopPaths} from '../harness/peers.ts';
import {race} from '../harness/race.ts';

export const topAccess: Benchmark = {
  name: 'top-access',
  title: 'the ten commonest paths of an access log',
  async run({rows, runs}) {
    const log = await demoLog('access', rows);
    const expected = await topPaths(log);
    const question = top(log, 'path', expected);
    const took = race(
      {
        first: withEmptyCache('logdrill, empty cache', question),
        loaded: askingAfresh('logdrill, loaded', question, homeWith(log)),
        lnav: lnavTopPaths(log, expected),
        goaccess: goaccessTopPaths(log, expected),
      },
      runs,
    );
    return [
      ...times(took),
      ratio(took.first, took.lnav, {atMost: 1}),
      ratio(took.goaccess, took.first),
      ratio(took.loaded, took.lnav, {atMost: 0.25}),
    ];
  },
};
