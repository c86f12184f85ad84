import {UsageError} from '../../query/errors.ts';
import {step} from '../../query/view.ts';
import {jobFrom} from '../invocation.ts';
import type {Invocation} from '../invocation.ts';
import {printJob} from '../print-job.ts';

export async function main(invocation: Invocation): Promise<number> {
  const [statement, ...paths] = invocation.positionals;
  if (!statement)
    throw new UsageError("sql needs a query and a log, as in: logdrill sql 'select count(*) from log' access.log");
  return printJob(await jobFrom({...invocation, positionals: paths}, step('sql', {statement})), invocation.flags);
}
