import {textOf} from '../../query/fields.ts';
import {call} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Analysis} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {roleOf} from '../log/log.ts';
import {users} from '../shared/units.ts';
import {halves} from './halves.ts';

export const userOrigin: Analysis = {
  id: 'user-origin',
  title: 'User origin',
  description: 'international and domestic users, guessed from their names',
  profile: 'chat',
  options: [],
  needs: ['user', 'user_name'],
  async run(context) {
    const {log, scope} = context;
    const userName = roleOf(log, 'user_name');
    const {parts, notes} = await halves(context, {
      field: userName,
      test: call('matches', textOf(userName), '[A-Za-z0-9]'),
      names: ['international', 'domestic'],
      distinct: roleOf(log, 'user'),
    });
    return {
      columns: [keyColumn('origin'), ...columns({rows: 'count', percent: 'percent', users: 'count'})],
      rows: parts.map(({name, rows, percent, distinct}) => [name, rows, percent, distinct]),
      chart: {type: 'bars', value: 'rows'},
      notes: ['Origin is a guess from the name: one with an ASCII letter or digit counts as international.', ...notes],
      select(at, column) {
        const part = parts[at];
        if (!part) return undefined;
        return column === 'users'
          ? {label: counted(part.distinct, `${part.name} user`), where: part.where, unit: users(scope)}
          : {label: `${counted(part.rows, 'row')} of ${part.name} users`, where: part.where};
      },
    };
  },
};
