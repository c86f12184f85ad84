import {basename} from 'node:path';
import type {Database} from '../../query/database.ts';
import type {Field} from '../../query/dataset.ts';
import {DataError} from '../../query/errors.ts';
import {columnOf, isNumericField, textOf} from '../../query/fields.ts';
import {shortPath} from '../../query/paths.ts';
import {call, list, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {visibleFields} from './log.ts';
import type {Relation} from './log.ts';

export type Lookup = {
  rows: Relation;
  key: Field;
  /** The log's field that must equal the key. */
  field: Field;
  stem: string;
};

/** `who` for `lists/who.csv.gz`. */
export function stemOf(path: string): string {
  return basename(path).replace(/(\.[a-z]\w*)?(\.(gz|bz2|zst|zip))?$/i, '') || basename(path);
}

async function checkUniqueKeys(db: Database, {rows, key}: Lookup, keyValue: Sql): Promise<void> {
  const [repeated] = await db.query(sql`
    SELECT _key, MIN(_file), MIN(_line), MAX(_line)
    FROM (SELECT ${keyValue} AS _key, _file, _line FROM ${rows.from}) WHERE _key IS NOT NULL
    GROUP BY _key HAVING COUNT(*) > 1 ORDER BY _key LIMIT 1`);
  if (!repeated) return;
  const [value, file, first, last] = repeated;
  const lines = first === null ? '' : ` (lines ${first} and ${last})`;
  throw new DataError(
    `${shortPath(String(file))} has ${key.name} ${value} more than once${lines}, which would count rows twice. Keep one of them.`,
  );
}

/** Adds a lookup's columns to each row; a row without a match gets nulls. */
export async function withLookup(db: Database, log: Relation, lookup: Lookup): Promise<Relation> {
  const {rows, key, field, stem} = lookup;
  const comparable = isNumericField(key) && isNumericField(field) ? columnOf : textOf;
  await checkUniqueKeys(db, lookup, comparable(key));
  const taken = new Set(log.fields.map(({name}) => name.toLowerCase()));
  const added = visibleFields(rows).map((own, at) => ({
    own,
    field: {
      name: taken.has(own.name.toLowerCase()) ? `${stem}.${own.name}` : own.name,
      column: `_field_${log.fields.length + at}`,
      kind: own.kind,
    },
  }));
  const renamed = added.map(each => sql`${columnOf(each.own)} AS ${columnOf(each.field)}`);
  const keyed = call('kept', sql`(SELECT ${comparable(key)} AS _key, ${list(renamed)} FROM ${rows.from})`);
  return {
    from: sql`(SELECT _rows.*, ${list(added.map(each => columnOf(each.field)))}
      FROM ${log.from} AS _rows LEFT JOIN ${keyed} AS _lookup ON ${comparable(field)} = _lookup._key)`,
    fields: [...log.fields, ...added.map(each => each.field)],
  };
}
