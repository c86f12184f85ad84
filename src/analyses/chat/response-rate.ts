import {percent} from '../../query/value.ts';
import type {Analysis} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {countStatuses} from './status-counts.ts';
import type {Status, CountMode} from './status-counts.ts';

const notEnded: Status[] = ['ing', 'no-answer', 'holding'];
export const distributed: Status[] = [...notEnded, 'giveup', 'end-passive'];
export const manual: Status[] = ['no-zipsa', 'wait', ...distributed];
const auto: Status[] = ['giveup', 'end-auto'];

const sums = Object.entries<Status[]>({
  not_ended: notEnded,
  distributed,
  no_zipsa: ['no-zipsa'],
  wait: ['wait'],
  manual,
  auto,
  total: [...auto, ...manual],
});

const modes: CountMode[] = ['seen', 'final'];

export const responseRate: Analysis = {
  id: 'response-rate',
  title: 'Response rate',
  description: 'the share of consultations for an agent that got one',
  profile: 'chat',
  options: [],
  needs: ['session', 'event'],
  async run(context) {
    const counts = await countStatuses(context);
    return {
      columns: [keyColumn('metric'), ...columns({seen: 'count', final: 'count'})],
      rows: [
        ...sums.map(([metric, statuses]) => [metric, ...modes.map(mode => counts.sum(statuses, mode))]),
        ['response_rate', ...modes.map(mode => percent(counts.sum(distributed, mode), counts.sum(manual, mode)))],
      ],
      rowKinds: [...sums.map(() => 'count' as const), 'percent'],
      notes: ['seen counts a consultation once for each status it had; final counts it once.', ...counts.notes],
      select(at, column) {
        const mode = column === 'final' ? 'final' : 'seen';
        // The rate drills to the consultations in its denominator.
        const [metric, statuses] = sums[at] ?? ['response_rate', manual];
        return counts.select(statuses, mode, `consultations behind ${metric} (${mode})`);
      },
    };
  },
};
