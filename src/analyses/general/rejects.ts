import {shortPath} from '../../query/paths.ts';
import {list, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {isAllTime} from '../../query/time/period.ts';
import type {Analysis} from '../analysis.ts';
import {badLinesIn, listedBadLines, rejectedCount} from '../shared/bad-lines.ts';
import {columns, figure} from '../shared/columns.ts';
import {bufferOrStream, mapBatches} from '../shared/streamed.ts';

export const rejects: Analysis = {
  id: 'rejects',
  title: 'Rejected lines',
  description: 'what could not be read, and why',
  options: [
    {
      name: 'lines',
      placeholder: 'WHICH',
      help: 'those that gave no row, or all that were not understood',
      default: 'rejected',
      takes: {type: 'choice', choices: ['rejected', 'all']},
    },
  ],
  async run({db, log, scope, options, limit, origin}) {
    const showsAll = options.text('lines') === 'all';
    const files = origin?.selection.files;
    const ofFiles = (lines: Sql): Sql => (files ? sql`(SELECT * FROM ${lines} WHERE file IN (${list(files)}))` : lines);
    const listed = ofFiles(listedBadLines(log, scope.period));
    const all = ofFiles((await badLinesIn(db, log, scope.period)) ?? listed);
    const rejected = files
      ? await db.count(sql`SELECT COUNT(*) FROM ${listed} WHERE cause = 'rejected'`)
      : await rejectedCount(db, scope);
    const notUnderstood = await db.count(sql`SELECT COUNT(*) FROM ${all}`);
    const query = showsAll
      ? sql`SELECT file, line, reason, text FROM ${all} ORDER BY file, line`
      : sql`SELECT file, line, reason, text FROM ${listed} WHERE cause = 'rejected' ORDER BY _order`;
    const read = () => mapBatches(db.stream(query), ([file, ...rest]) => [shortPath(String(file)), ...rest]);
    return {
      title: showsAll ? 'Lines not understood' : undefined,
      summary: [figure('rejected', 'count', rejected), figure('not_understood', 'count', notUnderstood)],
      columns: columns({file: 'value', line: 'value', reason: 'value', text: 'value'}),
      ...(await bufferOrStream(read, limit)),
      total: showsAll ? notUnderstood : rejected,
      notes: notUnderstood > 0 ? [] : [`Every line ${isAllTime(scope.period) ? '' : 'in these dates '}was read.`],
    };
  },
};
