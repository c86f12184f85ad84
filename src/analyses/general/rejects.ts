import {shortPath} from '../../query/paths.ts';
import {sql} from '../../query/sql.ts';
import type {Analysis} from '../analysis.ts';
import {columns, figure} from '../shared/columns.ts';
import {bufferOrStream, mapBatches} from '../shared/streamed.ts';

export const rejects: Analysis = {
  id: 'rejects',
  title: 'Rejected lines',
  description: 'what could not be read, and why',
  options: [],
  async run({db, log, limit}) {
    const {from, rows: total} = log.dataset.rejects;
    const query = sql`SELECT file, line, reason, text FROM ${from} ORDER BY _order`;
    const read = () => mapBatches(db.stream(query), ([file, ...rest]) => [shortPath(String(file)), ...rest]);
    return {
      summary: [figure('rejected', 'count', total)],
      columns: columns({file: 'value', line: 'value', reason: 'value', text: 'value'}),
      ...(await bufferOrStream(read, limit)),
      total,
      notes: total === 0 ? ['Every line was read.'] : [],
    };
  },
};
