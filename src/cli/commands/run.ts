import {analysisNamed} from '../../runner/registry.ts';
import {UsageError} from '../../query/errors.ts';
import {step} from '../../query/view.ts';
import {jobFrom, isSavedViewName} from '../invocation.ts';
import type {Invocation} from '../invocation.ts';
import {printJob} from '../print-job.ts';

export async function main(invocation: Invocation): Promise<number> {
  const [id, ...paths] = invocation.positionals;
  if (id === undefined)
    throw new UsageError('run needs an analysis and a log, as in: logdrill run overview access.log');
  if (id === 'report') throw new UsageError('report is a command of its own, as in: logdrill report access.log');
  if (isSavedViewName(id)) return printJob(await jobFrom(invocation, undefined), invocation.flags);
  const first = step(analysisNamed(id).id);
  return printJob(await jobFrom({...invocation, positionals: paths}, first), invocation.flags);
}
