import {analysisNamed} from '../../runner/registry.ts';
import {UsageError} from '../../query/errors.ts';
import {step} from '../../query/view.ts';
import {jobFrom, namesSavedView} from '../invocation.ts';
import type {Invocation} from '../invocation.ts';
import {printJob} from '../print-job.ts';

export async function main(invocation: Invocation): Promise<number> {
  const [id, ...paths] = invocation.words;
  if (id === undefined)
    throw new UsageError('run needs an analysis and a log, as in: logdrill run overview access.log');
  if (id === 'report') throw new UsageError('report is a command of its own, as in: logdrill report access.log');
  if (namesSavedView(id)) return printJob(await jobFrom(invocation, undefined), invocation.flags);
  const first = step(analysisNamed(id).id);
  return printJob(await jobFrom({...invocation, words: paths}, first), invocation.flags);
}
