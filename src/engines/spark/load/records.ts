import {maxRejectCharacters} from '../../../loaders/limits.ts';
import type {Layout} from '../../../profiles/profile.ts';
import {spelledAs} from '../../../profiles/spellings.ts';
import {integer, list, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import type {TimeRule} from '../../../ingest/read/record-time.ts';
import {hashOf} from '../../../cache/hash.ts';
import {textToken, tokenOf, writtenText} from '../formats/tokens.ts';
import type {Reader} from './opened.ts';
import {perFile} from './order.ts';
import type {PlacedFile} from './order.ts';
import {writtenTime} from './written-time.ts';

/** A file with all that is needed to make records of it. */
export type Part = {file: PlacedFile; format: string; layout: Layout; reader: Reader; timeRule: TimeRule | undefined};

/** Whether a row of `recordsOf` is a record of the log. */
export const isRecord = sql`(_verdict IS NULL OR _verdict.fate = 'odd')`;

/** Applies what the profile knows: which texts mean missing, and which fields stay text. */
function underLayout(cells: Sql, {layout, reader}: Part): Sql {
  const textFields = spelledAs(layout.text ?? [], reader.sample.fields);
  const missing = (layout.missing ?? []).map(tokenOf);
  const changes = [
    ...missing.map(token => sql`WHEN token = ${token} THEN NULL`),
    ...textFields.map(field => sql`WHEN field = ${field} THEN ${textToken(writtenText(sql`token`))}`),
  ];
  if (changes.length === 0) return cells;
  return sql`transform_values(${cells}, (field, token) -> CASE ${list(changes, ' ')} ELSE token END)`;
}

/** A record's own field comes before a Hive folder's of the same name. */
function withPartitions(cells: Sql, files: readonly PlacedFile[]): Sql {
  if (files.every(({partition}) => Object.keys(partition).length === 0)) return cells;
  const tokens = perFile(files, 'map<string, string>', ({partition}) =>
    Object.fromEntries(Object.entries(partition).map(([field, cell]) => [field, tokenOf(cell)])),
  );
  return sql`map_concat(${tokens}, ${cells})`;
}

function recordsOfAlike(first: Part, files: readonly PlacedFile[], lines: Sql): Sql {
  const cells = withPartitions(underLayout(sql`_cells`, first), files);
  const fields = [...first.reader.sample.fields, ...Object.keys(first.file.partition)];
  return sql`
    SELECT *, ${writtenTime(first.timeRule, fields)} AS _written FROM (
      SELECT _order, _verdict, ${cells} AS _cells,
        IF(_verdict.fate = 'rejected', left(_text, ${integer(maxRejectCharacters)}), NULL) AS _rejected
      FROM (${first.reader.records(files, lines)}))`;
}

/** A row for each line of the files, with `_order`, `_verdict`, `_cells`, `_written` and the text if `_rejected`. */
export function recordsOf(parts: readonly Part[], lines: Sql): Sql {
  const alike = new Map<string, {first: Part; files: PlacedFile[]}>();
  for (const part of parts) {
    const {reader, layout, timeRule, file} = part;
    const textFields = spelledAs(layout.text ?? [], reader.sample.fields);
    const key = hashOf([reader.method, layout.missing, textFields, {...timeRule, plan: undefined}]);
    if (!alike.get(key)?.files.push(file)) alike.set(key, {first: part, files: [file]});
  }
  const queries = [...alike.values()].map(({first, files}) => recordsOfAlike(first, files, lines));
  return list(queries, ' UNION ALL ');
}
