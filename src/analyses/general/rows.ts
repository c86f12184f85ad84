import type {Field} from '../../query/dataset.ts';
import {cellOf, columnOf, fileField, lineField, timeField} from '../../query/fields.ts';
import {limitClause, list, name, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {isAllTime} from '../../query/time/period.ts';
import type {Row} from '../../query/value.ts';
import type {Analysis, Context} from '../analysis.ts';
import {figure, timeCell} from '../shared/columns.ts';
import {fieldsForScripts} from '../log/listed-fields.ts';
import {fieldFor, hasTimes} from '../log/log.ts';
import {fieldsInDisplayOrder, fieldToSortBy} from '../log/field-selection.ts';
import {fieldsIn} from '../option-values.ts';
import {orderBy} from '../shared/key-ranges.ts';
import type {SortKey} from '../shared/key-ranges.ts';
import {aroundLatest} from '../shared/latest-rows.ts';
import {isTextLog} from '../shared/log-lines.ts';
import {pagerOver} from '../shared/pager.ts';
import {sortTerms} from '../shared/sorting.ts';
import {mapBatches, maxPreviewRows} from '../shared/streamed.ts';

function shownFields({log, step, forScripts}: Context): Field[] {
  if (step.fields !== undefined) return fieldsIn(step.fields, log, '--fields');
  if (forScripts) return fieldsForScripts(log);
  return [...(hasTimes(log) ? [timeField] : []), ...fieldsInDisplayOrder(log), fileField, lineField];
}

function sortKeyOf(field: Field, descending: boolean, {log, scope}: Context): SortKey {
  const {column} = field;
  if (field !== timeField) {
    return {column, descending, nullable: true, storedColumn: column.startsWith('_') ? undefined : column};
  }
  const nullable = log.table.untimed > 0 && isAllTime(scope.period);
  if (!log.converted) return {column, descending, nullable, storedColumn: column};
  // Times that are all from one zone keep their order when converted, and an index can have the written ones.
  return log.table.clock === 'local'
    ? {column: '_written', descending, nullable, storedColumn: column}
    : {column, descending, nullable};
}

function sortKeys(context: Context): SortKey[] {
  const {log, step, origin} = context;
  const terms = sortTerms(step.sort ?? origin?.selection.sort).map(term => ({
    ...term,
    field: fieldToSortBy(fieldFor(log, term.name, '--sort'), log),
  }));
  if (terms.length === 0 && hasTimes(log)) terms.push({name: '_time', descending: false, field: timeField});
  // Newest first is the whole order backwards; other ties keep the source order.
  const backwards = terms.at(-1)?.field === timeField && terms.at(-1)?.descending === true;
  const keys = terms.map(({field, descending}) => sortKeyOf(field, descending, context));
  return [...keys, {column: '_order', descending: backwards, nullable: false}];
}

export const rows: Analysis = {
  id: 'rows',
  title: 'Rows',
  description: 'the raw rows, in order of time',
  options: [],
  async run(context) {
    const {db, log, scope, limit, rows: total, origin} = context;
    const fields = shownFields(context);
    const keys = sortKeys(context);
    const selected = fields.map(columnOf);
    const toCells = (row: Row): Row =>
      fields.map((field, at) => (field === timeField ? timeCell(row[at], log.clock) : cellOf(field, row[at])));
    const isNewestFirst = keys[0]?.column === '_time' && keys[0].descending;
    const listed = (columns: Sql, maxRows: number, {from} = scope): Sql =>
      sql`SELECT ${columns} FROM ${from} ${orderBy(keys)} ${limitClause(maxRows)}`;

    const isSecondary = (field: Field): boolean =>
      field.name === log.table.timeField || field === fileField || field === lineField;
    const wanted = Math.min(limit, total);
    const held = Math.min(wanted, maxPreviewRows);
    const heldFrom = isNewestFirst ? await aroundLatest(db, scope, held) : scope;
    return {
      title: origin?.selection.label,
      summary: [figure('rows', 'count', total)],
      columns: fields.map(field => ({
        name: field.name,
        kind: field === timeField ? 'time' : 'value',
        field: field.name,
      })),
      leading:
        context.step.fields === undefined
          ? fields.filter(field => !isSecondary(field)).map(field => field.name)
          : undefined,
      rows: held > 0 ? (await db.query(listed(list(selected), held, heldFrom))).map(toCells) : [],
      total,
      stream: wanted > held ? () => mapBatches(db.stream(listed(list(selected), limit)), toCells) : undefined,
      originals: () => db.originals(listed(name('_order'), limit)),
      pager: pagerOver(db.engine, {
        scope,
        keys,
        timeKey: sortKeyOf(timeField, false, context),
        selected,
        toCells,
        hasLines: context.step.fields === undefined && isTextLog(log),
      }),
    };
  },
};
