// Finds the values that are more common in some rows, the focus, than in the rest of the scope. The focus is `--focus`,
// else the drilled selection, else the errors. One query per field counts each value on both sides, and values are
// ranked by the difference of their two shares. Fields that define the focus are skipped, as are ids and times, which
// would differ trivially.

import type {Field} from '../../query/dataset.ts';
import {cellOf, columnOf, equalsCell} from '../../query/fields.ts';
import {conditionFor} from '../../query/filter/compile.ts';
import {parseFilter} from '../../query/filter/parse.ts';
import {fieldsNamedIn} from '../../query/filter/syntax.ts';
import {allOf, call, countIf, not, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {compareValues} from '../../query/value.ts';
import type {Value} from '../../query/value.ts';
import {counted, formatCount} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {cellLabel, columns, figure, keyColumn} from '../shared/columns.ts';
import {stepConditions} from '../shared/conditions.ts';
import {isError} from '../log/errors.ts';
import {fieldFor, fieldsUsedBy, visibleFields} from '../log/log.ts';
import {isTimeField, isIdField} from '../log/field-selection.ts';
import type {Scope} from '../scope.ts';

/** The rows to explain, and the scope that they are compared within. */
type Focus = {label: string; where: Sql; scope: Scope; ownFields: Field[]};

type Difference = {field: Field; value: Value; inFocus: number; inRest: number};

/** A field is skipped as an id if its distinct values exceed this share of its non-null rows. */
const maxDistinctShare = 0.5;
/** With few rows every field looks like an id, so one with at most this many values is kept. */
const maxValuesAlwaysKept = 10;

function focusOf({log, scope, options, origin, step}: Context): Focus {
  const text = options.text('focus');
  const errors = isError(log);
  if (text === undefined && origin) {
    const {label, where, scope: own = origin.scope} = origin.selection;
    return {label, where, scope: own.narrowed(...stepConditions(step, log)), ownFields: fieldsUsedBy(where, log)};
  }
  if (text === undefined && errors)
    return {label: 'errors', where: errors, scope, ownFields: fieldsUsedBy(errors, log)};
  const label = options.required('focus');
  const where = conditionFor(label, '--focus', log);
  return {
    label,
    where,
    scope,
    ownFields: fieldsNamedIn(parseFilter(label)).map(word => fieldFor(log, word.text, '--focus')),
  };
}

async function differencesIn({db}: Context, focus: Focus, field: Field, sizes: number[]): Promise<Difference[]> {
  const [focusRows = 0, restRows = 0] = sizes;
  const found = await db.query(sql`
    SELECT _value, _focus, _rest FROM (
      SELECT *, COUNT(_value) OVER () AS _distinct, SUM(_present) OVER () AS _filled FROM (
        SELECT _value, COUNT(_value) AS _present, COUNT(_in) AS _focus, ${countIf(sql`_in IS NULL`)} AS _rest
        FROM (SELECT ${columnOf(field)} AS _value, CASE WHEN ${focus.where} THEN 1 END AS _in FROM ${focus.scope.from})
        GROUP BY _value))
    WHERE ${call('real', sql`_focus`)} * ${restRows} > ${call('real', sql`_rest`)} * ${focusRows}
      AND (_distinct <= ${maxValuesAlwaysKept} OR _distinct <= _filled * ${maxDistinctShare})`);
  if (found.some(([value]) => typeof value === 'string' && /^\d{4}-\d\d-\d\d/.test(value))) return [];
  return found.map(([value, inFocus, inRest]) => ({
    field,
    value: cellOf(field, value),
    inFocus: Number(inFocus),
    inRest: Number(inRest),
  }));
}

export const differences: Analysis = {
  id: 'differences',
  title: 'Differences',
  description: 'the values that set some rows apart from the rest',
  options: [
    {
      name: 'focus',
      placeholder: 'EXPR',
      help: 'the rows in question, as a filter; by default the errors',
      takes: {type: 'filter'},
    },
  ],
  async run(context) {
    const {db, log} = context;
    const focus = focusOf(context);
    const focusRows = await focus.scope.narrowed(focus.where).count(db);
    const restRows = (await focus.scope.count(db)) - focusRows;
    const isCandidate = (field: Field): boolean =>
      !focus.ownFields.includes(field) && field !== log.roles.session && !isIdField(field) && !isTimeField(field, log);
    let found: Difference[] = [];
    for (const field of focusRows > 0 && restRows > 0 ? visibleFields(log).filter(isCandidate) : []) {
      found = found.concat(await differencesIn(context, focus, field, [focusRows, restRows]));
    }
    const gap = ({inFocus, inRest}: Difference): number => inFocus * restRows - inRest * focusRows;
    found.sort(
      (a, b) => gap(b) - gap(a) || compareValues(a.field.name, b.field.name) || compareValues(a.value, b.value),
    );

    const why =
      focusRows === 0
        ? `No row in scope is among those asked about (${focus.label}).`
        : restRows === 0
          ? 'These are all the rows in scope, so there are no others to compare them with.'
          : 'No value is more common in these rows than in the others.';
    return {
      title: `What sets apart: ${focus.label}`,
      summary: [figure('focus', 'count', focusRows), figure('rest', 'count', restRows)],
      columns: [
        keyColumn('field'),
        keyColumn('value'),
        ...columns({focus_percent: 'percent', rest_percent: 'percent'}),
      ],
      rows: found.map(each => [
        each.field.name,
        each.value,
        (100 * each.inFocus) / focusRows,
        (100 * each.inRest) / restRows,
      ]),
      chart: {type: 'bars', value: 'focus_percent', less: 'rest_percent'},
      notes: found.length === 0 ? [why] : [],
      select(at, column) {
        const each = found[at];
        if (!each) return undefined;
        const [side, count, where] =
          column === 'rest_percent'
            ? [counted(restRows, 'other row'), each.inRest, not(focus.where)]
            : [counted(focusRows, 'chosen row'), each.inFocus, focus.where];
        return {
          label: `${cellLabel(each.field.name, each.value)} in ${formatCount(count)} of the ${side}`,
          where: allOf([where, equalsCell(each.field, each.value)]),
          scope: focus.scope,
        };
      },
    };
  },
};
