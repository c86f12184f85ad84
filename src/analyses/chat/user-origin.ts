import {textOf} from '../../query/fields.ts';
import {call} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Analysis} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {roleOf} from '../log/log.ts';
import {users} from '../shared/units.ts';
import {splitInTwo} from './split-in-two.ts';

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
    const {groups, notes} = await splitInTwo(context, {
      field: userName,
      test: call('matches', textOf(userName), '[A-Za-z0-9]'),
      names: ['international', 'domestic'],
      distinct: roleOf(log, 'user'),
    });
    return {
      columns: [keyColumn('origin'), ...columns({rows: 'count', percent: 'percent', users: 'count'})],
      rows: groups.map(({name, rows, percent, distinct}) => [name, rows, percent, distinct]),
      chart: {type: 'bars', value: 'rows'},
      notes: ['Origin is a guess from the name: one with an ASCII letter or digit counts as international.', ...notes],
      select(at, column) {
        const group = groups[at];
        if (!group) return undefined;
        return column === 'users'
          ? {label: counted(group.distinct, `${group.name} user`), where: group.where, unit: users(scope)}
          : {label: `${counted(group.rows, 'row')} of ${group.name} users`, where: group.where};
      },
    };
  },
};
