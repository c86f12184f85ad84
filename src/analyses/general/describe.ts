import type {Field} from '../../query/dataset.ts';
import {cellOf, columnOf, isNumericField, numberOf, textOf} from '../../query/fields.ts';
import {readMoney, readNumber} from '../../query/quantities.ts';
import {call, integer, list, not, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context, Selection} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {visibleFields} from '../log/log.ts';

/** Medians and distinct counts hold their values in memory, so a pass takes fewer fields the more rows there are. */
const maxCellsPerPass = 4_000_000;
const maxFieldsPerPass = 100;
const sampleRows = 300;

function hasNumbers(field: Field): boolean {
  return isNumericField(field) || field.kind === 'mixed';
}

/** A text field is described as `mixed` if most of its first values are amounts, and some of those are money. */
async function withMoneyAsNumbers({db, scope}: Context, fields: Field[]): Promise<Field[]> {
  const texts = fields.filter(({kind}) => kind === 'text');
  if (texts.length === 0) return fields;
  const head = await db.query(sql`SELECT ${list(texts.map(columnOf))} FROM ${scope.from} LIMIT ${integer(sampleRows)}`);
  const money = texts.filter((_, at) => {
    const values = head.flatMap(row => row[at] ?? []).map(String);
    const amounts = values.filter(value => readMoney(value) !== undefined);
    return amounts.length > values.length / 2 && amounts.some(value => readNumber(value) === undefined);
  });
  return fields.map(field => (money.includes(field) ? {...field, kind: 'mixed'} : field));
}

const realOf = (field: Field): Sql => call('real', numberOf(field));

function firstPass(field: Field): Sql[] {
  const counts = [sql`COUNT(${columnOf(field)})`, sql`COUNT(DISTINCT ${columnOf(field)})`];
  const ordered = hasNumbers(field) ? numberOf(field) : textOf(field);
  const middles = [sql`COUNT(${ordered})`, sql`AVG(${realOf(field)})`, call('percentile', realOf(field), 0.5)];
  return [
    ...counts,
    sql`MIN(${ordered})`,
    sql`MAX(${ordered})`,
    ...middles.map(each => (hasNumbers(field) ? each : sql`NULL`)),
  ];
}

async function describeFields({db, scope, rows}: Context, fields: Field[]): Promise<Row[]> {
  const cells = await db.row(sql`SELECT ${list(fields.flatMap(firstPass))} FROM ${scope.from}`);
  const width = cells.length / fields.length;
  const found = fields.map((field, at) => {
    const [count, distinct, min, max, numbers, mean = null, median = null] = cells.slice(at * width, (at + 1) * width);
    return {field, count: Number(count), distinct: Number(distinct), min, max, numbers: Number(numbers), mean, median};
  });
  // Squaring distances from the known mean avoids the cancellation that ruins one-pass formulas on large values.
  const spread = found.filter(({numbers}) => numbers > 1);
  const squares = spread.map(({field, mean}) => {
    const distance = sql`(${realOf(field)} - ${mean})`;
    // The second term takes out the rounding of the mean itself, which differs between engines.
    return sql`ABS(SUM(${distance} * ${distance}) - SUM(${distance}) * AVG(${distance}))`;
  });
  const sums = spread.length > 0 ? await db.row(sql`SELECT ${list(squares)} FROM ${scope.from}`) : [];
  return found.map(each => {
    const {field, count, distinct, min, max, numbers, mean, median} = each;
    const stddev = numbers > 1 ? Math.sqrt(Number(sums[spread.indexOf(each)]) / (numbers - 1)) : null;
    return [field.name, count, rows - count, distinct, cellOf(field, min), cellOf(field, max), mean, stddev, median];
  });
}

function selectCell(field: Field, [, count, missing]: Row, column: string | undefined): Selection {
  const present = sql`${columnOf(field)} IS NOT NULL`;
  if (column === 'missing')
    return {label: `${counted(Number(missing), 'row')} with no ${field.name}`, where: not(present)};
  return {label: `${counted(Number(count), 'row')} with ${field.name}`, where: present};
}

export const describe: Analysis = {
  id: 'describe',
  title: 'Describe',
  description: 'counts, range, mean, deviation and median of each field',
  options: [
    {
      name: 'field',
      placeholder: 'F[,G]',
      help: 'the fields to describe; by default all',
      takes: {type: 'field', many: true},
    },
  ],
  async run(context) {
    const fields = context.options.fields('field', visibleFields(context.log));
    const perPass = Math.min(maxFieldsPerPass, Math.ceil(maxCellsPerPass / (context.rows + 1)));
    const rows: Row[] = [];
    for (let at = 0; at < fields.length; at += perPass) {
      rows.push(...(await describeFields(context, await withMoneyAsNumbers(context, fields.slice(at, at + perPass)))));
    }
    const mixed = fields.filter(({kind}) => kind === 'mixed').map(({name}) => name);
    return {
      title: fields.length === 1 ? `Describe ${fields[0]?.name}` : 'Describe',
      columns: [
        keyColumn('field'),
        ...columns({count: 'count', missing: 'count', distinct: 'count', min: 'value', max: 'value'}),
        ...columns({mean: 'number', stddev: 'number', median: 'number'}),
      ],
      rows,
      notes:
        mixed.length > 0 ? [`Numbers and text are mixed in ${mixed.join(', ')}; min to median cover the numbers.`] : [],
      select: (at, column) => fields[at] && selectCell(fields[at], rows[at] ?? [], column),
    };
  },
};
