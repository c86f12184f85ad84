import {columns} from '../../analyses/shared/columns.ts';
import {analyses} from '../../analyses/index.ts';
import type {AnalysisInfo} from '../../runner/session.ts';
import {withConnection} from '../connection.ts';
import {analysisLines} from '../help.ts';
import {jobFrom} from '../invocation.ts';
import type {Invocation} from '../invocation.ts';
import {listing} from '../listing.ts';
import {Output} from '../output.ts';
import {print} from '../terminal.ts';

async function applicableAnalyses(invocation: Invocation): Promise<AnalysisInfo[]> {
  if (invocation.positionals.length === 0 && !invocation.flags.has('db'))
    return analyses.filter(({unlisted}) => !unlisted);
  const {view} = await jobFrom(invocation, undefined);
  return withConnection(view, invocation.flags, async ({session, withProgress}) => {
    await withProgress(async request => ({datasetInfo: await session.datasetInfo(view, request)}));
    return session.analyses(view);
  });
}

export async function main(invocation: Invocation): Promise<number> {
  const found = await applicableAnalyses(invocation);
  const output = new Output(invocation.flags);
  if (output.format === 'table' && !invocation.flags.has('output')) {
    await print([`${found.flatMap(analysisLines).join('\n')}\n`]);
    return 0;
  }
  const rows = found.map(({id, description, options}) => [
    id,
    description,
    options.map(({name}) => `--${name}`).join(' '),
  ]);
  await output.result(
    listing({
      analysis: 'list',
      title: 'Analyses',
      columns: columns({id: 'value', description: 'value', options: 'value'}),
      rows,
    }),
  );
  return 0;
}
