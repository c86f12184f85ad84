import {after} from 'node:test';
import {Session} from '../../src/runner/session.ts';
import {openEngine} from '../../src/engines/open.ts';
import {builtInProfiles} from '../../src/profiles/index.ts';
import {workspace} from './cli.ts';

const engines = [];
after(() => Promise.all(engines.map(engine => engine.close())));

process.env.LOGDRILL_CACHE = workspace().env.LOGDRILL_CACHE;

export const objectsOf = ({columns, rows}) =>
  rows.map(row => Object.fromEntries(columns.map(({name}, at) => [name, row[at]])));

export const summaryOf = ({summary}) => Object.fromEntries(summary.map(({name, value}) => [name, value]));

/** A log opened in this process, which is much quicker to ask than the built program. */
export async function openPath(path, common = {}) {
  const source = {paths: [path], ...common.source};
  const engine = await openEngine({source, profiles: builtInProfiles});
  engines.push(engine);
  const session = new Session(engine, builtInProfiles);
  /** `more` holds the rest of the step and of the view, and the limit. */
  const viewOf = (analysis, options = {}, {where = [], sort, fields, ...scope} = {}) => ({
    tz: 'UTC',
    ...common,
    ...scope,
    source,
    steps: [{analysis, options, where: [where].flat(), sort, fields}],
  });
  const ask = (analysis, options, {limit, ...more} = {}) => session.answer(viewOf(analysis, options, more), {limit});
  const table = async (...question) => objectsOf((await ask(...question)).result);
  /** The raw rows behind a cell, passing over any members. */
  const rowsBehind = async (answer, at, column) => {
    const {view} = answer.drill(at, column);
    const steps = view.steps.with(-1, {analysis: 'rows', options: {}, where: []});
    return (await session.answer({...view, steps})).result;
  };
  return {engine, session, viewOf, ask, table, rowsBehind};
}

export function openText(text, {name = 'log.csv', ...common} = {}) {
  return openPath(workspace({[name]: text}).path(name), common);
}
