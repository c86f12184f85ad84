import type {Field} from '../../query/dataset.ts';
import {textOf} from '../../query/fields.ts';
import {call} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Analysis} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {roleOf} from '../log/log.ts';
import {unitOfField} from '../shared/units.ts';
import {halves} from './halves.ts';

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
    const {parts, notes} = await halves(context, {
      field: channel,
      test: isDomestic(channel),
      names: ['domestic', 'overseas'],
      distinct: channel,
    });
    return {
      columns: [keyColumn('scope'), ...columns({channels: 'count', rows: 'count', percent: 'percent'})],
      rows: parts.map(({name, distinct, rows, percent}) => [name, distinct, rows, percent]),
      chart: {type: 'bars', value: 'rows'},
      notes,
      select(at, column) {
        const part = parts[at];
        if (!part) return undefined;
        const {name, where, distinct, rows} = part;
        return column === 'channels'
          ? {label: counted(distinct, `${name} channel`), where, unit: unitOfField(context.scope, channel, 'channel')}
          : {label: `${counted(rows, 'row')} in ${name} channels`, where};
      },
    };
  },
};
