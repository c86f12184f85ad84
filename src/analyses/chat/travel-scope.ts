import type {Field} from '../../query/dataset.ts';
import {textOf} from '../../query/fields.ts';
import {call} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Analysis} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {roleOf} from '../log/log.ts';
import {unitOfField} from '../shared/units.ts';
import {splitInTwo} from './split-in-two.ts';

export function isDomestic(channel: Field): Sql {
  return call('contains', textOf(channel), '국내');
}

export const travelScope: Analysis = {
  id: 'travel-scope',
  title: 'Travel scope',
  description: 'rows in channels for domestic and for overseas travel',
  profile: 'chat',
  options: [],
  needs: ['channel'],
  async run(context) {
    const channel = roleOf(context.log, 'channel');
    const {groups, notes} = await splitInTwo(context, {
      field: channel,
      test: isDomestic(channel),
      names: ['domestic', 'overseas'],
      distinct: channel,
    });
    return {
      columns: [keyColumn('scope'), ...columns({channels: 'count', rows: 'count', percent: 'percent'})],
      rows: groups.map(({name, distinct, rows, percent}) => [name, distinct, rows, percent]),
      chart: {type: 'bars', value: 'rows'},
      notes,
      select(at, column) {
        const group = groups[at];
        if (!group) return undefined;
        const {name, where, distinct, rows} = group;
        return column === 'channels'
          ? {label: counted(distinct, `${name} channel`), where, unit: unitOfField(context.scope, channel, 'channel')}
          : {label: `${counted(rows, 'row')} in ${name} channels`, where};
      },
    };
  },
};
