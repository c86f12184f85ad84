import {DataError, UsageError} from '../query/errors.ts';
import type {Result} from '../query/result.ts';
import {withAnalysis} from '../query/view.ts';
import type {Answer, Request} from './answer.ts';
import type {Session} from './session.ts';

/**
 * A result to print, which for the overview that people read is headed by the findings. They are no part of the
 * answer itself, since the explorer draws its first screen without waiting for them.
 */
export async function withFindings(
  session: Session,
  {view, result, scopeRows}: Answer,
  request: Request,
): Promise<Result> {
  const isOverview = result.analysis === 'overview' && view.steps.length === 1 && view.steps[0].fields === undefined;
  if (!isOverview || request.forScripts || scopeRows === 0) return result;
  const again = {...request, limit: undefined, refresh: false};
  if (!(await session.analyses(view, again)).some(({id}) => id === 'findings')) return result;
  try {
    const {result: findings} = await session.answer(withAnalysis({...view, compare: undefined}, 'findings'), again);
    return {...result, findings: {...findings, notes: findings.notes.filter(note => !result.notes.includes(note))}};
  } catch (error) {
    if (!(error instanceof DataError || error instanceof UsageError)) throw error;
    return {...result, notes: [...result.notes, `Findings: ${error.message}`]};
  }
}
