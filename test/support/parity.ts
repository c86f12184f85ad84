// Asks an engine every registered analysis on every demo log, and holds its answers against SQLite's.
import assert from 'node:assert/strict';
import {after, before, describe, it} from 'node:test';
import {analyses} from '../../src/analyses/index.ts';
import {Session} from '../../src/runner/session.ts';
import {demos, writeDemo} from '../../src/demos/index.ts';
import {openEngine} from '../../src/engines/open.ts';
import {builtInProfiles} from '../../src/profiles/index.ts';
import {UsageError} from '../../src/query/errors.ts';
import {step} from '../../src/query/view.ts';
import {workspace} from './cli.ts';

/** What the analyses that cannot run without options are given, and other ways to ask, for the demo that suits them. */
const questions = {
  shop: [
    ['top', {by: 'brand,category_id', measure: 'p95:price'}],
    ['timeline', {by: 'event_type', measure: 'avg:price', every: '1d'}, {tz: 'Asia/Kathmandu'}],
    ['funnel', {per: 'user', window: '10m', order: 'strict'}, {date: 'busiest'}],
    ['funnel', {by: 'brand', window: '10m'}],
    ['paths', {before: 'purchase', depth: '2'}],
    ['describe', {field: 'price'}],
    ['histogram', {field: 'price'}],
    ['differences', {focus: 'brand ~ "^(au|ni)\\S+" and price > 99.5'}],
    [
      'sql',
      {statement: 'SELECT brand, count(*) AS n, min(_time) AS t FROM log GROUP BY 1 ORDER BY 2, 3'},
      {date: 'latest'},
    ],
  ],
  access: [
    ['top', {by: 'status', measure: 'sessions'}, {date: 'latest', compare: 'previous'}],
    ['timeline', {measure: 'error_percent'}],
    ['rows', {}, {}, ['status >= 500 or MOZILLA']],
  ],
  app: [
    ['top', {by: 'slot1'}],
    ['top', {by: 'level'}, {date: 'latest', compare: 'usual'}],
    ['sql', {statement: 'SELECT pattern, count(*) AS n FROM log GROUP BY 1 ORDER BY 2 DESC, 1'}],
  ],
  flights: [
    ['regress', {target: 'ArrDelay', features: 'DepDelay,Distance'}],
    ['hourly', {}, {sourceTz: 'America/New_York', tz: 'Europe/Berlin'}],
  ],
};

/** Sums of fractions depend on the order in which they are added. */
function assertAlike(actual, expected, where) {
  if (typeof actual === 'number' && typeof expected === 'number' && ![actual, expected].every(Number.isSafeInteger)) {
    assert.ok(
      Math.abs(actual - expected) <= 1e-6 * Math.max(1e-3, Math.abs(expected)),
      `${where}: ${actual} is not ${expected}`,
    );
  } else if (typeof actual === 'object' && actual && typeof expected === 'object' && expected) {
    assert.deepEqual(Object.keys(actual), Object.keys(expected), where);
    for (const key of Object.keys(expected)) assertAlike(actual[key], expected[key], `${where}.${key}`);
  } else {
    assert.ok(actual === expected, `${where}: ${actual} is not ${expected}`);
  }
}

function shown({analysis, summary, columns, rows: all, total, panels = [], comparison}) {
  // A finding's command names its engine.
  const rows = analysis === 'findings' ? all.map(row => row.slice(0, -1)) : all;
  return {summary, columns, rows, total, panels: panels.map(shown), comparison};
}

/** The first cell of the first row, then the last cell of the last, then cells in between. */
function cellsToDrill({rows, columns}, count) {
  const shares = [0, 1, 0.5, 0.25, 0.75].slice(0, rows.length > 0 ? count : 0);
  return shares.map(share => [
    Math.round(share * (rows.length - 1)),
    columns[Math.round(share * (columns.length - 1))].name,
  ]);
}

async function pagesOf(pager, {originals}) {
  const first = await pager.after(undefined, 3);
  const last = await pager.before(undefined, 3);
  const pages = [first, await pager.after(first.at(-1), 3), await pager.before(last[0], 3), last];
  return {
    cells: pages.flat().map(({cells}) => cells),
    original: originals && last[0] && (await pager.original(last[0])),
  };
}

/** All that a view shows, and what lies behind some of its cells, down to the raw rows. */
async function explore(session, view, {drills, ...settings}) {
  const {result, scopeRows, pager, drill} = await session.answer(view, {limit: 40});
  const behind = [];
  for (const [row, column] of cellsToDrill(result, drills)) {
    const next = drill(row, column);
    if (next) behind.push({label: next.label, ...(await explore(session, next.view, {...settings, drills: 1}))});
  }
  return {...shown(result), scopeRows, behind, pages: pager && settings.paging && (await pagesOf(pager, settings))};
}

/** An analysis that a log cannot answer without options must be refused alike. */
async function outcomeOf(session, view, settings) {
  try {
    return await explore(session, view, settings);
  } catch (error) {
    if (error instanceof UsageError) return {refusal: error.message};
    throw error;
  }
}

/**
 * - `source`: the flags that choose the engine, or a function that gives them once the tests start
 * - `drills`: how many cells of each result are followed down, from 0 to 5
 * - `paging`, `originals`: whether raw rows are paged through, and their text as the file has it is compared
 * - `again`: the analyses that run on every demo; any other runs only on the first that answers it
 * - `files`: for an engine that cannot read some demo, a function from its name and path to a path that it can
 */
export function testParity({source, rows = 1500, again = [], files = async (_name, path) => path, ...given}) {
  const settings = {drills: 2, paging: true, originals: true, ...given};
  const space = workspace();
  const answered = new Set();

  for (const demo of demos) {
    describe(`the ${demo.name} demo`, () => {
      const sides = [];
      before(async () => {
        process.env.LOGDRILL_CACHE = space.env.LOGDRILL_CACHE;
        const paths = [await files(demo.name, await writeDemo(demo.name, space.folder, {rows}))];
        for (const flags of [typeof source === 'function' ? await source() : source, {}]) {
          const engine = await openEngine({source: {paths, ...flags}, profiles: builtInProfiles});
          sides.push({engine, source: {paths, ...flags}, session: new Session(engine, builtInProfiles)});
        }
      });
      after(() => Promise.all(sides.map(({engine}) => engine.close())));

      async function compare([id, options = {}, scope = {}, where = []]) {
        const view = {tz: 'UTC', ...scope, steps: [{...step(id, options), where}]};
        const [tested, reference] = sides.map(
          side => () => outcomeOf(side.session, {...view, source: side.source}, settings),
        );
        const expected = await reference();
        assertAlike(await tested(), expected, id);
        if (expected.refusal !== undefined) return expected.refusal;
        answered.add(id);
        if (expected.behind.some(({columns}) => columns.some(({name}) => name === 'events'))) answered.add('members');
      }

      it('has the same answer to every analysis that is offered for it', async t => {
        const offered = await sides[1].session.analyses({source: sides[1].source, steps: [step('overview')]});
        for (const {id} of offered.filter(({id}) => again.includes(id) || !answered.has(id))) {
          await t.test(id, async () => void (await compare([id])));
        }
      });

      for (const question of [...(questions[demo.name] ?? []), ...(demo === demos[0] ? [['rejects']] : [])]) {
        it(`has the same answer to ${JSON.stringify(question)}`, async () =>
          assert.equal(await compare(question), undefined));
      }
    });
  }

  it('has compared every registered analysis', () => {
    const unanswered = analyses
      .map(({id}) => id)
      .filter(id => !answered.has(id) && (id !== 'members' || settings.drills > 0));
    assert.deepEqual(unanswered, [], 'add a question for each of these to test/support/parity.ts');
  });
}
