import {maxRejectCharacters} from '../../../loaders/limits.ts';
import type {Layout} from '../../../profiles/profile.ts';
import {spelledAs} from '../../../profiles/spellings.ts';
import {integer, list, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import type {TimeRule} from '../../../ingest/read/record-time.ts';
import {hashOf} from '../../../cache/hash.ts';
import {textToken, tokenOf, textOfToken} from '../formats/tokens.ts';
import type {Reader} from './opened-file.ts';
import {isInFiles, perFile} from './order.ts';
import type {IndexedFile} from './order.ts';
import {timeParts} from './time-parts.ts';

/** A file with all that is needed to make records of it. */
export type PlannedFile = {
  file: IndexedFile;
  format: string;
  layout: Layout;
  reader: Reader;
  timeRule: TimeRule | undefined;
};

/** Whether a row of `recordsOf` is a record of the log. */
export const isRecord = sql`(_outcome IS NULL OR _outcome.status = 'warning')`;

/** Applies what the profile knows: which texts mean missing, and which fields stay text. */
function applyLayout(cells: Sql, {layout, reader}: PlannedFile): Sql {
  const textFields = spelledAs(layout.text ?? [], reader.sample.fields);
  const missing = (layout.missing ?? []).map(tokenOf);
  const changes = [
    ...missing.map(token => sql`WHEN token = ${token} THEN NULL`),
    ...textFields.map(field => sql`WHEN field = ${field} THEN ${textToken(textOfToken(sql`token`))}`),
  ];
  if (changes.length === 0) return cells;
  return sql`transform_values(${cells}, (field, token) -> CASE ${list(changes, ' ')} ELSE token END)`;
}

/** A record's own field comes before a Hive folder's of the same name. */
function withPartitions(cells: Sql, files: readonly IndexedFile[]): Sql {
  if (files.every(({partition}) => Object.keys(partition).length === 0)) return cells;
  const tokens = perFile(files, 'map<string, string>', ({partition}) =>
    Object.fromEntries(Object.entries(partition).map(([field, cell]) => [field, tokenOf(cell)])),
  );
  return sql`map_concat(${tokens}, ${cells})`;
}

/** Adds to the rows of `Reader.records` what the profile and the folders say, and the parts of their times. */
function completed(first: PlannedFile, files: readonly IndexedFile[], read: Sql): Sql {
  const cells = withPartitions(applyLayout(sql`_cells`, first), files);
  const fields = [...first.reader.sample.fields, ...Object.keys(first.file.partition)];
  return sql`
    SELECT *, ${timeParts(first.timeRule, fields)} AS _time_parts FROM (
      SELECT _order, _last, _outcome, ${cells} AS _cells,
        IF(_outcome.status IN ('rejected', 'joined'), left(_text, ${integer(maxRejectCharacters)}), NULL) AS _rejected
      FROM (${read}))`;
}

/** One query for each group of files that have the same key, and whose records are completed alike. */
function unionOf(
  plannedFiles: readonly PlannedFile[],
  keyOf: (reader: Reader) => unknown,
  read: (reader: Reader, files: readonly IndexedFile[]) => Sql,
): Sql {
  const groups = new Map<string, {first: PlannedFile; files: IndexedFile[]}>();
  for (const plannedFile of plannedFiles) {
    const {reader, layout, timeRule, file} = plannedFile;
    const textFields = spelledAs(layout.text ?? [], reader.sample.fields);
    const key = hashOf([keyOf(reader), layout.missing, textFields, {...timeRule, plan: timeRule?.plan.hasRealTimes}]);
    if (!groups.get(key)?.files.push(file)) groups.set(key, {first: plannedFile, files: [file]});
  }
  const queries = [...groups.values()].map(({first, files}) => completed(first, files, read(first.reader, files)));
  return list(queries, ' UNION ALL ');
}

/** The files' records and other lines, with `_order`, `_last`, `_outcome`, `_cells`, `_rejected` and `_time_parts`. */
export function recordsOf(plannedFiles: readonly PlannedFile[], lines: Sql): Sql {
  return unionOf(
    plannedFiles,
    ({groupKey}) => groupKey,
    (reader, files) => reader.records(files, lines),
  );
}

/** The same for rows that the loaders have read. */
export function recordsOfRead(plannedFiles: readonly PlannedFile[], read: Sql): Sql {
  return unionOf(
    plannedFiles,
    () => null,
    (_, files) => sql`SELECT * FROM ${read} WHERE ${isInFiles(files)}`,
  );
}
