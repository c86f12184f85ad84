import {columns, figure} from '../../analyses/shared/columns.ts';
import {shortPath} from '../../query/paths.ts';
import {withConnection} from '../connection.ts';
import {jobFrom} from '../invocation.ts';
import type {Invocation} from '../invocation.ts';
import {listing} from '../listing.ts';
import {Output} from '../output.ts';

export async function main(invocation: Invocation): Promise<number> {
  const {view} = await jobFrom(invocation, undefined);
  const output = new Output(invocation.flags, {truncatesTable: true});
  const {datasetInfo} = await withConnection(view, invocation.flags, ({session, withProgress}) =>
    withProgress(async request => ({datasetInfo: await session.datasetInfo(view, request)})),
  );
  const {profile, files, tables, rejects, notes} = datasetInfo.dataset;
  output.refuseToOverwrite(datasetInfo.dataset);
  await output.result(
    listing({
      analysis: 'load',
      title: 'Loaded',
      summary: [
        figure('profile', 'value', profile),
        figure('files', 'count', files.length),
        figure('rows', 'count', tables.log.rows),
        figure('rejected', 'count', rejects.rows),
        figure('fields', 'count', datasetInfo.fields.length),
      ],
      columns: columns({file: 'value', format: 'value', bytes: 'count', rows: 'count', rejected: 'count'}),
      rows: files.map(file => [shortPath(file.path), file.format, file.bytes, file.rows, file.rejected]),
      notes,
    }),
  );
  output.warnOfDamage(datasetInfo.dataset);
  return 0;
}
