import {topBrands} from '../harness/answers.ts';
import type {Benchmark} from '../harness/benchmark.ts';
import {demoLog} from '../harness/data.ts';
import {ratio, times} from '../harness/figures.ts';
import {top, withEmptyCache} from '../harness/logdrill.ts';
import {millerTop, visidataTop} from '../harness/peers.ts';
import {race} from '../harness/race.ts';

export const topShop: Benchmark = {
  name: 'top-shop',
  title: 'the commonest brands of the shop CSV',
  async run({rows, runs}) {
    const log = await demoLog('shop', rows);
    const expected = await topBrands(log);
    const took = race(
      {
        ours: withEmptyCache('logdrill, empty cache', top(log, 'brand', expected)),
        visidata: visidataTop(log, 'brand', expected),
        miller: millerTop(log, 'brand', expected),
      },
      runs,
    );
    return [...times(took), ratio(took.visidata, took.ours, {atLeast: 4}), ratio(took.ours, took.miller, {atMost: 1})];
  },
};
