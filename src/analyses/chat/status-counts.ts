import {textOf} from '../../query/fields.ts';
import {countIf, list, sql} from '../../query/sql.ts';
import type {Value} from '../../query/value.ts';
import {truncatedList} from '../../query/words.ts';
import type {Context, Selection} from '../analysis.ts';
import {leftOutNote} from '../shared/left-out.ts';
import {roleOf} from '../log/log.ts';
import {sessions} from '../shared/units.ts';

export const knownStatuses = [
  {status: 'auto', code: 10, label: '자동대화'},
  {status: 'no-zipsa', code: 14, label: '분배대기'},
  {status: 'night', code: 15, label: '야간상담'},
  {status: 'wait', code: 19, label: '미응대'},
  {status: 'ing', code: 20, label: '대화중'},
  {status: 'holding', code: 30, label: '응대대기'},
  {status: 'no-answer', code: 31, label: '무응답'},
  {status: 'end-passive', code: 40, label: '대화종료'},
  {status: 'giveup', code: 41, label: '대화포기'},
  {status: 'end-auto', code: 42, label: '자동종료'},
  {status: 'transfer', code: 50, label: '대화이관'},
] as const;

export type Status = (typeof knownStatuses)[number]['status'];

/** A consultation counts under every status that it had, or only under its last. */
export type CountMode = 'seen' | 'final';

export type StatusCounts = {
  consultations: number;
  /** The counts of some statuses added up. One that is listed twice counts twice. */
  sum(statuses: readonly Status[], mode: CountMode): number;
  /** All the rows of the consultations behind such a sum. */
  select(statuses: readonly Status[], mode: CountMode, label: string): Selection;
  notes: string[];
};

function unknownStatusNote(found: readonly Value[]): string[] {
  const unknown = found.filter(name => name !== null && !knownStatuses.some(({status}) => status === name));
  return unknown.length > 0
    ? [`Not counted, since they are not among the known statuses: ${truncatedList(unknown)}.`]
    : [];
}

export async function countStatuses({db, log, scope, rows}: Context): Promise<StatusCounts> {
  const unit = sessions(scope);
  const event = roleOf(log, 'event');
  const marked = sql`(
    SELECT _unit, ${textOf(event)} AS _status,
      ROW_NUMBER() OVER (PARTITION BY _unit ORDER BY _time DESC NULLS FIRST, _order DESC) AS _from_end
    FROM ${unit.rows({carry: [event]})})`;
  const found = await db.query(sql`
    SELECT _status, COUNT(DISTINCT _unit), ${countIf(sql`_from_end = 1`)}, COUNT(*)
    FROM ${marked} GROUP BY _status ORDER BY _status NULLS LAST`);
  const counts = new Map(
    found.map(([status = null, seen, final, used]) => [
      status,
      {seen: Number(seen), final: Number(final), used: Number(used)},
    ]),
  );
  const total = (key: CountMode | 'used', statuses: readonly Value[] = [...counts.keys()]): number =>
    statuses.reduce<number>((sum, status) => sum + (counts.get(status)?.[key] ?? 0), 0);
  return {
    consultations: total('final'),
    sum: (statuses, mode) => total(mode, statuses),
    select(statuses, mode, label) {
      const last = mode === 'final' ? sql`AND _from_end = 1` : sql``;
      return {
        label,
        unit,
        where: unit.whereMemberIn(sql`SELECT _unit FROM ${marked} WHERE _status IN (${list(statuses)}) ${last}`),
      };
    },
    notes: [...unknownStatusNote([...counts.keys()]), ...leftOutNote(rows - total('used'), unit.noun)],
  };
}
