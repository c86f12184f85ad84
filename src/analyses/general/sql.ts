import type {Field} from '../../query/dataset.ts';
import type {NamedQuery} from '../../query/engine.ts';
import {columnOf, fileField, lineField, sourceField} from '../../query/fields.ts';
import {call, list, sql} from '../../query/sql.ts';
import {wallOf} from '../../query/time/time-sql.ts';
import type {Row} from '../../query/value.ts';
import type {Analysis} from '../analysis.ts';
import {computedFieldsIn} from '../computed/fields.ts';
import {visibleFields} from '../log/log.ts';
import type {Scope} from '../scope.ts';
import {bufferOrStream} from '../shared/streamed.ts';

/** `_time` is the display zone's clock as text, on which SQL's date functions work; `_micros` is for arithmetic. */
function tableOf(name: string, scope: Scope, extra: Field[] = []): NamedQuery {
  const {clock, bounds} = scope.log;
  const fields = [...visibleFields(scope.log), fileField, lineField, ...extra];
  const times: Pick<Field, 'name' | 'kind'>[] = [
    {name: '_time', kind: 'text'},
    {name: '_micros', kind: 'integer'},
  ];
  const clockText = call('clockText', wallOf(sql`_time`, clock.zone, bounds));
  return {
    name,
    query: sql`SELECT ${list(fields.map(columnOf))}, ${clockText} AS _clock, _time AS _micros FROM ${scope.from}`,
    fields: [...fields, ...times],
  };
}

export const userSql: Analysis = {
  id: 'sql',
  title: 'SQL',
  description: 'your own read-only query; the rows in scope are the table log',
  options: [{name: 'statement', placeholder: 'SQL', help: 'the query', takes: {type: 'text', examples: []}}],
  unlisted: true,
  async run({db, log, scope, options, limit}) {
    const statement = options.required('statement');
    const others = Object.keys(log.others).flatMap(name => {
      const other = name === 'lookup' ? undefined : scope.table(name);
      return other ? [tableOf(name, other)] : [];
    });
    // `SELECT *` leaves out `_source`, as listings do, unless the statement names it.
    const extra =
      /\b_source\b/i.test(statement) && !visibleFields(log).some(({name}) => name === '_source') ? [sourceField] : [];
    let names: string[] = [];
    async function* read(): AsyncIterable<Row[]> {
      const table = tableOf('log', scope, [...extra, ...computedFieldsIn(statement, log)]);
      const {columns, batches} = await db.userQuery(statement, [table, ...others]);
      names = columns;
      yield* batches;
    }
    const found = await bufferOrStream(read, limit);
    return {...found, columns: names.map(name => ({name, kind: 'value'}))};
  },
};
