import {numberOf} from '../../query/fields.ts';
import {call, sql} from '../../query/sql.ts';
import type {Field} from '../../query/dataset.ts';
import type {Selection} from '../analysis.ts';
import {keyFigure} from '../shared/key-figures.ts';
import type {KeyFigures} from '../shared/key-figures.ts';
import {commonField} from './requests.ts';

function largestFirst(field: Field | undefined, label: string): Selection | undefined {
  return field && {label, where: sql`${numberOf(field)} IS NOT NULL`, sort: `-${field.name}`};
}

export const requestFigures: KeyFigures = async ({db, log, scope}) => {
  const [bytes, duration] = [commonField(log, 'bytes'), commonField(log, 'duration_ms')];
  const sent = bytes ? sql`SUM(${call('real', numberOf(bytes))})` : null;
  const slow = duration ? call('percentile', call('real', numberOf(duration)), 0.95) : null;
  const [sum, p95] = (bytes ?? duration) ? await db.row(sql`SELECT ${sent}, ${slow} FROM ${scope.from}`) : [];
  return [
    keyFigure('p95_ms', 'ms', p95, largestFirst(duration, 'timed requests')),
    keyFigure('bytes', 'bytes', sum, largestFirst(bytes, 'responses with a size')),
  ];
};
