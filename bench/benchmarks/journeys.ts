import type {Benchmark} from '../harness/benchmark.ts';
import {demoLog, linesOf} from '../harness/data.ts';
import {ratio, times} from '../harness/figures.ts';
import {askingAfresh, homeWith} from '../harness/logdrill.ts';
import type {Printed} from '../harness/logdrill.ts';
import {race} from '../harness/race.ts';

type Visit = {time: string; event: string}[];

/** Each session's events in order, from the lines of the shop demo. */
async function visitsIn(shopLog: string): Promise<string[][]> {
  const visits = new Map<string, Visit>();
  for await (const line of linesOf(shopLog)) {
    const [time = '', event = '', ...others] = line.split(',');
    const session = others[6];
    if (session && time !== 'event_time' && !visits.get(session)?.push({time, event})) {
      visits.set(session, [{time, event}]);
    }
  }
  const inOrder = (visit: Visit) => visit.sort((a, b) => Number(a.time > b.time) - Number(a.time < b.time));
  return [...visits.values()].map(visit => inOrder(visit).map(({event}) => event));
}

function completesFunnel(events: string[]): boolean {
  const steps = ['view', 'cart', 'purchase'];
  return events.reduce((reached, event) => reached + Number(event === steps[reached]), 0) === steps.length;
}

const countWhere = (column: string, value: string) => (printed: Printed) =>
  printed.rows.reduce((sum, row) => sum + (row[column] === value ? Number(row.count) : 0), 0);

export const journeys: Benchmark = {
  name: 'journeys',
  title: 'a funnel, a split funnel and paths in the loaded shop CSV',
  async run({rows, runs}) {
    const log = await demoLog('shop', rows);
    const visits = await visitsIn(log);
    const home = homeWith(log);
    const ask = (args: string[], answer: (printed: Printed) => number, isCounted: (events: string[]) => boolean) =>
      askingAfresh(
        args.join(' '),
        {args: ['run', ...args, log], answer, expected: visits.filter(isCounted).length},
        home,
      );
    const endsInCart = (events: string[]) =>
      events.includes('cart') && events.slice(events.indexOf('cart')).every(event => event === 'cart');
    const took = race(
      {
        funnel: ask(['funnel'], countWhere('step', 'purchase'), completesFunnel),
        split: ask(['funnel', '--by', 'brand'], countWhere('step', 'purchase'), completesFunnel),
        after: ask(['paths', '--after', 'cart'], countWhere('path', '(end)'), endsInCart),
        all: ask(['paths'], countWhere('path', 'view > (end)'), events => events.every(event => event === 'view')),
      },
      runs,
    );
    return [...times(took), ...[took.split, took.after, took.all].map(each => ratio(each, took.funnel, {atMost: 2}))];
  },
};
