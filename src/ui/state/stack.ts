import {withAnalysis, withLastStep} from '../../query/view.ts';
import type {View} from '../../query/view.ts';
import type {FailedPage, Page} from './page.ts';

/** A view that Esc can come back to. A page of another view is stale, and is kept only for its cursor's position. */
export type StackLevel = {view: View; page?: Page | FailedPage};

/** The views under the one on screen, then that one. */
export type Stack = {under: readonly StackLevel[]; top: StackLevel};

export const home = 'overview';

/** The way to a view: the overview, then each of its steps. */
export function stackTo(view: View): Stack {
  const steps = view.steps.slice(0, -1).map((_, depth): StackLevel => {
    const taken: View['steps'] = [view.steps[0], ...view.steps.slice(1, depth + 1)];
    return {view: withLastStep({...view, steps: taken}, {drill: undefined})};
  });
  const overview = view.steps[0].analysis === home ? [] : [{view: withAnalysis(view, home)}];
  return {under: [...overview, ...steps], top: {view}};
}

export function pushed({under, top}: Stack, view: View): Stack {
  return {under: [...under, top], top: {view}};
}

/** The same place under another filter, which Esc takes off again. */
export function narrowed({under, top}: Stack, view: View): Stack {
  return {under: [...under, top], top: {view, page: top.page}};
}

/** The same place with other options, order or columns. */
export function replaced({under, top}: Stack, view: View): Stack {
  return {under, top: {view, page: top.page}};
}

export function popped({under}: Stack): Stack | undefined {
  const top = under.at(-1);
  return top && {under: under.slice(0, -1), top};
}

const datesOf = ({date, from, to}: View) => JSON.stringify([date, from, to]);

/** New dates for the views that share the top one's. The rows around a line have their own, and leave the others alone. */
export function redated({under, top}: Stack, dates: Partial<View>): Stack {
  const kept = under.slice(0, under.findLastIndex(({view}) => datesOf(view) !== datesOf(top.view)) + 1);
  const changed = rescoped({under: under.slice(kept.length), top}, dates);
  return {...changed, under: [...kept, ...changed.under]};
}

/** Zones, roles and the like change for every view at once, so that going back does not undo them. */
export function rescoped({under, top}: Stack, change: Partial<View>): Stack {
  const changed = ({view, page}: StackLevel) => ({view: {...view, ...change}, page});
  return {under: under.map(changed), top: changed(top)};
}
