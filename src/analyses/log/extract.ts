// Adds the fields of `--extract`. Each is an expression over the stored text, so nothing is loaded again. A column has
// one type on most engines, so the values are looked at first: a field whose first values are no numbers is text, and
// any other takes a pass over the rows to see whether all are.

import type {Database} from '../../query/database.ts';
import type {Field} from '../../query/dataset.ts';
import {messageOf, UsageError} from '../../query/errors.ts';
import {answeringTo, fileField, textOf} from '../../query/fields.ts';
import {requestLine} from '../../query/filter/compile.ts';
import {readNumber} from '../../query/quantities.ts';
import {parseExtraction} from '../../query/regex/extraction.ts';
import type {Extraction} from '../../query/regex/extraction.ts';
import {call, coalesce, countIf, integer, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {fieldsMatching, withField} from './derive.ts';
import {visibleFields} from './log.ts';
import type {Relation} from './log.ts';

const sampleRows = 200;
const maxIntegerDigits = 18;

export type Extracted = Relation & {names: string[]; notes: string[]};

/** The text that a pattern is matched against: the named field, or else each row's message, or else its request. */
function textFor({field}: Extraction, relation: Relation): Sql {
  const {fields} = relation;
  const named =
    field === undefined
      ? fieldsMatching(['message', 'msg', 'body'], fields)
      : answeringTo(field, [...fields, fileField]);
  const texts = [...named.map(textOf), ...(field === undefined ? requestLine(fields) : [])];
  if (texts.length > 0) return coalesce(texts);
  const names = visibleFields(relation).map(({name}) => name);
  throw new Error(
    `looks in the message, and the log has none. Write it as 'FIELD ~ PATTERN', with one of: ${names.slice(0, 30).join(', ')}.`,
  );
}

/** Each field's text in each of the patterns that have its group. */
function groupTexts(texts: readonly string[], relation: Relation): Map<string, Sql[]> {
  const groups = new Map<string, Sql[]>();
  for (const text of texts) {
    try {
      const extraction = parseExtraction(text, name => answeringTo(name, [...relation.fields, fileField]).length > 0);
      const source = relation.fields.length > 0 ? textFor(extraction, relation) : sql`''`;
      for (const {name, number} of extraction.groups) {
        groups.set(name, [...(groups.get(name) ?? []), call('group', source, extraction.pattern, integer(number))]);
      }
    } catch (error) {
      throw new UsageError(`--extract ${text} ${messageOf(error)}`);
    }
  }
  return groups;
}

async function kindOf(db: Database, {from}: Relation, text: Sql): Promise<Field['kind']> {
  const values = sql`SELECT _text FROM (SELECT ${text} AS _text FROM ${from}) WHERE _text IS NOT NULL`;
  const head = await db.query(sql`${values} LIMIT ${integer(sampleRows)}`);
  if (head.length === 0) return 'empty';
  if (head.every(([value]) => readNumber(String(value)) === undefined)) return 'text';
  const isFraction = sql`(_text LIKE '%.%' OR LOWER(_text) LIKE '%e%')`;
  const isLong = sql`(NOT ${isFraction} AND LENGTH(_text) > ${integer(maxIntegerDigits)})`;
  // With a limit, the subquery is not merged into this one, which would match the pattern again for each `_text`.
  const [others, fractions] = await db.row(sql`
    SELECT ${countIf(sql`_text IS NOT NULL AND (${call('number', sql`_text`)} IS NULL OR ${isLong})`)}, ${countIf(isFraction)}
    FROM (SELECT ${text} AS _text FROM ${from} LIMIT ${integer(2 ** 31 - 1)})`);
  if (Number(others) > 0) return 'mixed';
  return Number(fractions) > 0 ? 'number' : 'integer';
}

function typed(text: Sql, kind: Field['kind']): Sql {
  if (kind === 'integer') return sql`CAST(${text} AS BIGINT)`;
  if (kind === 'number') return call('real', text);
  return kind === 'mixed' ? call('mixed', text) : text;
}

/** Where several patterns have a name the first that matches gives the value, and else the log's own field does. */
export async function withExtracted(db: Database, stored: Relation, patterns: readonly string[]): Promise<Extracted> {
  let relation: Relation = {from: stored.from, fields: stored.fields};
  const groups = groupTexts(patterns, stored);
  const notes = [];
  for (const [name, texts] of groups) {
    const own = stored.fields.filter(field => field.name === name);
    const text = coalesce([...texts, ...own.map(textOf)]);
    const kind = await kindOf(db, stored, text);
    if (kind === 'empty') notes.push(`--extract found no ${name} in any row.`);
    relation = withField(relation, {name, kind: kind === 'empty' ? 'text' : kind, merges: []}, typed(text, kind));
  }
  return {...relation, names: [...groups.keys()], notes};
}
