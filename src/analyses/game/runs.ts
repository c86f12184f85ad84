// Groups a user's actions into problems with window functions. A Quit closes a problem, and so does a correct Answer
// unless another Answer to the same problem follows. A running count of Starts, closings and Completes numbers the runs
// of actions, and each run that has a closing is one problem.

import {columnOf, textOf} from '../../query/fields.ts';
import {allOf, call, countIf, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Selection} from '../analysis.ts';
import {fieldFor, roleOf} from '../log/log.ts';
import type {Scope} from '../scope.ts';
import {inSubquery} from '../shared/units.ts';
import type {Unit} from '../shared/units.ts';

/** The condition for the rows that make up problems. */
export function isAction({log}: Scope): Sql {
  return sql`${textOf(fieldFor(log, 'action', 'The field'))} IN ('Start', 'Answer', 'Complete', 'Quit')`;
}

/** Each user's actions, numbered in order by `_place`. */
function actions(scope: Scope): Sql {
  const field = (name: string) => fieldFor(scope.log, name, 'The field');
  const user = columnOf(roleOf(scope.log, 'user'));
  return sql`(
    SELECT _order, ${user} AS _user, ${textOf(field('game'))} AS _game, ${textOf(field('action'))} AS _action,
      ${textOf(field('problem'))} AS _problem, ${textOf(field('first_problem'))} AS _first_problem,
      ${textOf(field('correct'))} AS _correct, ${columnOf(field('seconds'))} AS _seconds,
      ROW_NUMBER() OVER (PARTITION BY ${user} ORDER BY ${columnOf(field('sequence'))} NULLS LAST, _order) AS _place
    FROM ${scope.from} WHERE ${user} IS NOT NULL AND ${isAction(scope)})`;
}

const inOrder = sql`PARTITION BY _user ORDER BY _place`;

/** Adds `_closes` to the actions that close a problem, and `_names`: what the problem is called if they do. */
function withClosings(from: Sql): Sql {
  const continues = sql`LEAD(_action) OVER (${inOrder}) = 'Answer'
    AND COALESCE(LEAD(_problem) OVER (${inOrder}), '') = COALESCE(_problem, '')`;
  return sql`(SELECT *,
    CASE WHEN _action = 'Quit' THEN 'quit'
      WHEN ${continues} THEN NULL
      WHEN _action = 'Answer' AND _correct = 'true' THEN 'solve' END AS _closes,
    CASE WHEN _action <> 'Quit' THEN _problem
      WHEN LAG(_action) OVER (${inOrder}) = 'Answer' THEN LAG(_problem) OVER (${inOrder})
      ELSE _first_problem END AS _names
    FROM ${from})`;
}

/** Adds `_run`, which goes up at a Start, and after a closing or a Complete. */
function withRuns(from: Sql): Sql {
  const upTo = (end: Sql): Sql => sql`OVER (${inOrder} ROWS BETWEEN UNBOUNDED PRECEDING AND ${end})`;
  return sql`(SELECT *,
    ${countIf(sql`_action = 'Start'`)} ${upTo(sql`CURRENT ROW`)}
      + ${countIf(sql`_closes IS NOT NULL OR _action = 'Complete'`)} ${upTo(sql`1 PRECEDING`)} AS _run
    FROM ${from})`;
}

/**
 * The actions that belong to a problem, which `_user` and `_run` identify. Beside its own `_order`, `_place`, `_game`,
 * `_action` and `_seconds`, each has its problem's `_name`, `_outcome` and `_attempts`.
 */
export function problemRows(scope: Scope): Sql {
  const overRun = sql`OVER (PARTITION BY _user, _run)`;
  return call(
    'kept',
    sql`(SELECT * FROM (
      SELECT _order, _user, _run, _place, _game, _action, _seconds, MAX(_closes) ${overRun} AS _outcome,
        MAX(CASE WHEN _closes IS NOT NULL THEN _names END) ${overRun} AS _name,
        ${countIf(sql`_action = 'Answer'`)} ${overRun} AS _attempts
      FROM ${withRuns(withClosings(actions(scope)))}) WHERE _outcome IS NOT NULL)`,
  );
}

/** The rows of the scope that meet a condition on `problemRows`. */
export function selectActions(scope: Scope, label: string, condition: Sql): Selection {
  return {
    label,
    where: inSubquery(sql`_order`, sql`SELECT _order FROM ${problemRows(scope)} WHERE ${condition}`),
    sort: 'sequence',
  };
}

function problemUnit(scope: Scope): Unit {
  const id = sql`COALESCE(_name, '') || ' (' || ${call('text', sql`_user`)} || ', run ' || ${call('text', sql`_run`)} || ')'`;
  const named = sql`(SELECT _order AS _row, ${id} AS _unit FROM ${problemRows(scope)})`;
  const rowsWhere = (condition: Sql): Sql => inSubquery(sql`_order`, sql`SELECT _row FROM ${named} WHERE ${condition}`);
  return {
    name: 'problem',
    noun: 'problem',
    hasMember: rowsWhere(allOf([])),
    rows: ({where = allOf([])} = {}) =>
      sql`(SELECT * FROM ${scope.narrowed(where).from} AS _actions JOIN ${named} AS _problems ON _order = _row)`,
    whereMember: member => rowsWhere(sql`_unit = ${member.id}`),
    whereMemberIn: members => rowsWhere(sql`_unit IN (${members})`),
  };
}

/** The same, for a condition on whole problems, which are then listed before their rows. */
export function selectProblems(scope: Scope, label: string, condition: Sql): Selection {
  return {...selectActions(scope, label, condition), unit: problemUnit(scope)};
}
