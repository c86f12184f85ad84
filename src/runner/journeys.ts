// The views that lead on from a funnel and from a tree of paths.

import type {Branch} from '../query/result.ts';
import {drilled, lastStep, step, withLastStep} from '../query/view.ts';
import type {View} from '../query/view.ts';
import {commaList, formatCount} from '../query/words.ts';
import type {Answer, Drill} from './answer.ts';

/** Where a branch of the tree leads. It is a whole path of the same analysis at the branch's own depth. */
export function branchDrill({view}: Answer, {path, depth, count}: Branch): Drill | undefined {
  if (depth === 0) return undefined;
  const options = {...lastStep(view).options, depth: String(depth)};
  const shallow = withLastStep({...view, compare: undefined}, {options, fields: undefined});
  return {
    label: `${formatCount(count)} with ${path}`,
    view: drilled(shallow, `path=${path}`, step('members')),
    differences: drilled(shallow, `path=${path}`, step('differences')),
  };
}

/** The paths of those who did not reach a funnel's step, from the step before. The first step stands for the second. */
export function droppedPathsView(answer: Answer, rowIndex: number): View | undefined {
  const {result, options, view} = answer;
  if (result.analysis !== 'funnel' || lastStep(view).sort !== undefined) return undefined;
  const filters = [options.step ?? []].flat();
  const steps = filters.length > 0 ? filters.map(filter => `(${filter})`) : commaList(String(options.steps));
  const row = rowIndex % steps.length === 0 ? rowIndex + 1 : rowIndex;
  const dropped = answer.drill(row, 'dropped');
  const after = steps[(row % steps.length) - 1];
  return dropped && withLastStep(dropped.view, step('paths', {after, per: options.per}));
}
