import type {Field} from '../../query/dataset.ts';
import {UsageError} from '../../query/errors.ts';
import {isNumericField, numberOf} from '../../query/fields.ts';
import {allOf, call, list, sql} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {leftOutNote} from '../shared/left-out.ts';
import {visibleFields} from '../log/log.ts';
import {clipOption} from '../statistics/clip.ts';
import {leastSquares} from '../statistics/regression.ts';

/** One statement sums every pair, and SQLite gives at most 2,000 columns. */
const maxFeatures = 60;

const variable = (field: Field) => ({name: field.name, value: call('real', numberOf(field))});

async function numberlessNotes({db, scope}: Context, fields: readonly Field[]): Promise<string[]> {
  const counts = await db.row(
    sql`SELECT ${list(fields.map(field => sql`COUNT(${numberOf(field)})`))} FROM ${scope.from}`,
  );
  return fields.filter((_, at) => counts[at] === 0).map(({name}) => `No row has a number in ${name}.`);
}

export const regress: Analysis = {
  id: 'regress',
  title: 'Regression',
  description: 'a least-squares fit of one numeric field to others',
  options: [
    {name: 'target', placeholder: 'F', help: 'the field to explain', takes: {type: 'field', numeric: true}},
    {
      name: 'features',
      placeholder: 'F[,G]',
      help: 'the fields to explain it by',
      takes: {type: 'field', numeric: true, many: true},
    },
    clipOption('none'),
  ],
  offered: log => visibleFields(log).filter(isNumericField).length > 1,
  async run(context) {
    const {db, scope, options, rows} = context;
    const target = options.field('target');
    const features = options.fields('features');
    if (features.includes(target))
      throw new UsageError(`--features has ${target.name}, which is the target. Leave it out.`);
    if (features.length > maxFeatures) {
      throw new UsageError(`--features has ${features.length} fields, and at most ${maxFeatures} can be fitted.`);
    }
    const fields = [target, ...features];
    const complete = allOf(fields.map(field => sql`${numberOf(field)} IS NOT NULL`));
    const {count, notes, ...output} = await leastSquares(db, {
      from: scope.narrowed(complete).from,
      noun: 'row',
      target: variable(target),
      features: features.map(variable),
      clip: options.text('clip') === 'iqr',
    });
    return {
      ...output,
      title: `Least squares of ${target.name}`,
      notes: [
        ...notes,
        ...(count === 0 && rows > 0 ? await numberlessNotes(context, fields) : []),
        ...leftOutNote(rows - count, 'number in one of the fields'),
      ],
      select: () => ({label: `${counted(count, 'row')} in the fit`, where: complete}),
    };
  },
};
