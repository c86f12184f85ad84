import {maxRejectCharacters} from '../../../loaders/limits.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {untimedReason} from '../../../ingest/read/bad-lines.ts';
import {textOfToken} from '../formats/tokens.ts';
import {fileIndexOfRow, lineOfRow, perFile} from './order.ts';
import type {PlannedFile} from './records.ts';

/** A table like `Dataset.badLines`. Each line has the time of the record before it, or else after it. */
export function badLinesOf(records: Sql, rows: Sql, plannedFiles: readonly PlannedFile[]): Sql {
  const files = plannedFiles.map(({file}) => file);
  const timedFiles = new Set(plannedFiles.flatMap(({file, timeRule}) => (timeRule ? [file] : [])));
  const cells = sql`array_join(transform(map_values(_cells), token -> ${textOfToken(sql`token`)}), ' ')`;
  const merged = sql`
    SELECT _order, _outcome.status AS cause, _outcome.reason AS reason, _rejected AS text, NULL AS _at
    FROM ${records} WHERE _outcome.status IN ('rejected', 'joined')
    UNION ALL SELECT _order, 'untimed', ${untimedReason}, left(${cells}, ${integer(maxRejectCharacters)}), NULL
    FROM ${records} JOIN (SELECT _order FROM ${rows} WHERE _time IS NULL) USING (_order)
    WHERE ${perFile(files, 'boolean', file => timedFiles.has(file))}
    UNION ALL SELECT _order, NULL, NULL, NULL, struct(_time, _local) FROM ${rows} WHERE _time IS NOT NULL`;
  const lastAt = (direction: Sql) =>
    sql`last(_at, true) OVER (PARTITION BY ${fileIndexOfRow} ORDER BY _order ${direction} ROWS UNBOUNDED PRECEDING)`;
  return sql`
    SELECT ${perFile(files, 'string', file => file.path)} AS file, ${lineOfRow} AS line, reason, text, _order,
      _near._time, _near._local, cause
    FROM (SELECT *, COALESCE(${lastAt(sql`ASC`)}, ${lastAt(sql`DESC`)}) AS _near FROM (${merged})) WHERE cause IS NOT NULL`;
}
