import {counted} from '../../query/words.ts';
import type {Analysis} from '../analysis.ts';
import {columns, figure, keyColumn} from '../shared/columns.ts';
import {countStatuses, knownStatuses} from './status-counts.ts';

export const statuses: Analysis = {
  id: 'statuses',
  title: 'Statuses',
  description: 'consultations that were ever in each status, and that ended in it',
  profile: 'chat',
  options: [],
  needs: ['session', 'event'],
  async run(context) {
    const counts = await countStatuses(context);
    return {
      title: 'Consultations by status',
      summary: [figure('consultations', 'count', counts.consultations)],
      columns: [
        keyColumn('status', 'value', context.log.roles.event),
        ...columns({code: 'value', label: 'value', seen: 'count', final: 'count'}),
      ],
      rows: knownStatuses.map(({status, code, label}) => [
        status,
        code,
        label,
        counts.sum([status], 'seen'),
        counts.sum([status], 'final'),
      ]),
      chart: {type: 'bars', value: 'seen'},
      notes: counts.notes,
      select(at, column) {
        const status = knownStatuses[at]?.status;
        if (!status) return undefined;
        const [mode, verb] = column === 'final' ? (['final', 'ended in'] as const) : (['seen', 'had'] as const);
        return counts.select(
          [status],
          mode,
          `${counted(counts.sum([status], mode), 'consultation')} that ${verb} ${status}`,
        );
      },
    };
  },
};
