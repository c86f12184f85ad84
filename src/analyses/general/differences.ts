// Lists the values that are more common in some rows, the focus, than in the rest of the scope. The focus is `--focus`,
// else the drilled selection, else the errors. Fields that define the focus are skipped, as are ids and times, which
// would differ trivially. People see the notable differences. Scripts get every value, and then the notable ranges.

import type {Field} from '../../query/dataset.ts';
import {columnOf} from '../../query/fields.ts';
import {conditionFor} from '../../query/filter/compile.ts';
import {parseFilter} from '../../query/filter/parse.ts';
import {fieldsNamedIn} from '../../query/filter/syntax.ts';
import {allOf, not, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {counted, formatCount} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {cellLabel, columns, figure, keyColumn} from '../shared/columns.ts';
import {stepConditions} from '../shared/conditions.ts';
import {isError} from '../log/errors.ts';
import {fieldFor, fieldsUsedBy, visibleFields} from '../log/log.ts';
import {isTimeField, isIdField, metricFields} from '../log/field-selection.ts';
import type {Scope} from '../scope.ts';
import {computedToContrast} from '../computed/fields.ts';
import {contrast} from '../unusual/contrast.ts';
import type {Difference} from '../unusual/contrast.ts';

/** The rows to explain, and the scope that they are compared within. */
type Focus = {label: string; where: Sql; scope: Scope; ownFields: Field[]; members?: Field};

function focusOf({log, scope, options, origin, step}: Context): Focus {
  const text = options.text('focus');
  const errors = isError(log);
  if (text === undefined && origin) {
    const {label, where, unit, scope: own = origin.scope} = origin.selection;
    return {
      label,
      where,
      scope: own.narrowed(...stepConditions(step, log)),
      ownFields: fieldsUsedBy(where, log),
      members: unit?.field,
    };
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

/** The rows of one session or user are alike, so where those were chosen whole, they are what is counted for `p`. */
async function rowsPerChoice({db}: Context, {scope, where, members}: Focus, focusRows: number): Promise<number> {
  if (!members) return 1;
  const count = await db.count(sql`SELECT COUNT(DISTINCT ${columnOf(members)}) FROM ${scope.narrowed(where).from}`);
  return Math.max(1, focusRows / Math.max(1, count));
}

/** Fields such as `msg`, `message` and `body` often hold the same text. */
function withoutCopies(found: readonly Difference[]): Difference[] {
  const seen = new Set<string>();
  return found.filter(({value, inFocus, inRest}) => {
    if (typeof value !== 'string' || !value.includes(' ') || /^[<>]/.test(value)) return true;
    const key = JSON.stringify([value, inFocus, inRest]);
    return !seen.has(key) && seen.add(key);
  });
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
    const sides = {from: focus.scope.from, where: focus.where, focusRows, restRows};
    const computed = computedToContrast(log, focus.ownFields);
    const contrasted = await contrast(
      db,
      {...sides, rowsPerChoice: await rowsPerChoice(context, focus, focusRows)},
      [
        ...visibleFields(log).filter(field => isCandidate(field) && !computed.inputsOfFocus.includes(field)),
        ...computed.fields,
      ],
      metricFields(log),
    );
    const isComputed = ({field}: Difference): boolean => computed.fields.includes(field);
    // A pattern without a placeholder only repeats its message.
    const ownValues = new Set(contrasted.filter(each => !isComputed(each)).map(({value}) => value));
    const all = contrasted.filter(each => !isComputed(each) || (each.value !== null && !ownValues.has(each.value)));
    const notable = withoutCopies(all.filter(({isNotable}) => isNotable));
    // `body` mostly repeats `message`.
    const hasMessage = log.fields.some(({name}) => name === 'message');
    const placeOf = (each: Difference): number =>
      isComputed(each) ? 3 : each.isRange ? 2 : Number(hasMessage && each.field.name === 'body');
    const found = context.forScripts ? all.toSorted((a, b) => placeOf(a) - placeOf(b)) : notable;

    const why =
      focusRows === 0
        ? `No row in scope is among those asked about (${focus.label}).`
        : restRows === 0
          ? 'These are all the rows in scope, so there are no others to compare them with.'
          : all.length === 0
            ? 'No value is more common in these rows than in the others.'
            : `No notable difference: the ${counted(all.length, 'gap')} found may be chance, or are small. --format csv lists them.`;
    return {
      title: `What sets apart: ${focus.label}`,
      summary: [
        figure('focus', 'count', focusRows),
        figure('rest', 'count', restRows),
        figure('notable', 'count', notable.length),
      ],
      columns: [
        keyColumn('field'),
        keyColumn('value'),
        ...columns({focus_percent: 'percent', rest_percent: 'percent', p: 'number'}),
      ],
      rows: found.map(each => [
        each.field.name,
        each.value,
        (100 * each.inFocus) / focusRows,
        (100 * each.inRest) / restRows,
        each.p,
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
          label: `${each.isRange ? `${each.field.name} ${each.value}` : cellLabel(each.field.name, each.value)} in ${formatCount(count)} of the ${side}`,
          where: allOf([where, each.where]),
          scope: focus.scope,
        };
      },
    };
  },
};
