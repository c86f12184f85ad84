import {maxRejectCharacters} from '../../../loaders/limits.ts';
import type {Layout} from '../../../profiles/profile.ts';
import {spelledAs} from '../../../profiles/spellings.ts';
import {integer, list, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import type {TimeRule} from '../../../ingest/read/record-time.ts';
import {hashOf} from '../../../cache/hash.ts';
import {textToken, tokenOf, textOfToken} from '../formats/tokens.ts';
import type {Reader} from './opened-file.ts';
import {perFile} from './order.ts';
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

function recordsOfGroup(first: PlannedFile, files: readonly IndexedFile[], lines: Sql): Sql {
  const cells = withPartitions(applyLayout(sql`_cells`, first), files);
  const fields = [...first.reader.sample.fields, ...Object.keys(first.file.partition)];
  return sql`
    SELECT *, ${timeParts(first.timeRule, fields)} AS _time_parts FROM (
      SELECT _order, _outcome, ${cells} AS _cells,
        IF(_outcome.status = 'rejected', left(_text, ${integer(maxRejectCharacters)}), NULL) AS _rejected
      FROM (${first.reader.records(files, lines)}))`;
}

/** A row for each line of the files, with `_order`, `_verdict`, `_cells`, `_written` and the text if `_rejected`. */
export function recordsOf(plannedFiles: readonly PlannedFile[], lines: Sql): Sql {
  const groups = new Map<string, {first: PlannedFile; files: IndexedFile[]}>();
  for (const plannedFile of plannedFiles) {
    const {reader, layout, timeRule, file} = plannedFile;
    const textFields = spelledAs(layout.text ?? [], reader.sample.fields);
    const key = hashOf([reader.groupKey, layout.missing, textFields, {...timeRule, plan: undefined}]);
    if (!groups.get(key)?.files.push(file)) groups.set(key, {first: plannedFile, files: [file]});
  }
  const queries = [...groups.values()].map(({first, files}) => recordsOfGroup(first, files, lines));
  return list(queries, ' UNION ALL ');
}
