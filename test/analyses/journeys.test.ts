import assert from 'node:assert/strict';
import {test} from 'node:test';
import {branchDrill, droppedPathsView} from '../../src/runner/journeys.ts';
import {objectsOf, openText, summaryOf} from '../support/session.ts';
import {groupsOf, inTimeOrder, randomLogs, sessionsByGap} from './random-log.ts';

const logs = await Promise.all(
  randomLogs(8).map(async ({rows, csv, csvWithoutSessions}) => ({
    rows,
    withSessions: await openText(csv),
    without: await openText(csvWithoutSessions),
  })),
);

const linesOf = result => objectsOf(result).map(({_line}) => _line);
const linesIn = units => inTimeOrder(units.flat()).map(({line}) => line);
const unitsOf = (rows, {per, byGap}) => [...(byGap ? sessionsByGap(rows, 30) : groupsOf(rows, per)).values()];

function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return sorted.length === 0 ? null : (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Every way of picking rows for the steps, as lists of indexes. */
function picks(rows, steps, {window = Infinity, strict}, picked = []) {
  if (picked.length === steps.length) return [picked];
  const from = (picked.at(-1) ?? -1) + 1;
  const next = strict && picked.length > 0 ? [from] : [...rows.keys()].slice(from);
  return next
    .filter(at => rows[at]?.event === steps[picked.length] && rows[at].minute - rows[picked[0] ?? at].minute <= window)
    .flatMap(at => picks(rows, steps, {window, strict}, [...picked, at]));
}

function secondsTo(rows, steps, rules) {
  const [pick] = picks(rows, steps, rules).sort((a, b) => a.at(-1) - b.at(-1) || a[0] - b[0]);
  if (!pick) return undefined;
  const start = rules.window ? rows[pick[0]] : rows.find(({event}) => event === steps[0]);
  return 60 * (rows[pick.at(-1)].minute - start.minute);
}

const missingLast = (a, b) => (a === b ? 0 : a === null ? 1 : b === null ? -1 : a < b ? -1 : 1);

for (const rules of [
  {steps: 'abc', per: 'session'},
  {steps: 'abc', per: 'session', by: 'user'},
  {steps: 'aab', per: 'user', window: 5, by: 'ms'},
  {steps: 'bab', per: 'user', window: 90},
  {steps: 'ab', per: 'session', strict: true, by: 'ms'},
  {steps: 'aba', per: 'user', strict: true, window: 60},
  {steps: 'ab', per: 'session', byGap: true, by: 'ms'},
]) {
  test(`the counts and times of funnel ${JSON.stringify(rules)} agree with a search of every pick`, async () => {
    const {steps, per, by, window, strict} = rules;
    for (const {rows, withSessions, without} of logs) {
      const log = rules.byGap ? without : withSessions;
      const starters = unitsOf(rows, rules).filter(own => own.some(({event}) => event === steps[0]));
      const valueOf = own => own.find(({event}) => event === steps[0])[by];
      const expected = [...new Set(starters.map(valueOf))]
        .map(value => ({value, units: starters.filter(own => valueOf(own) === value)}))
        .sort((a, b) => b.units.length - a.units.length || missingLast(a.value, b.value))
        .flatMap(({value, units}) =>
          [...steps].map((step, at) => {
            const seconds = units.map(own => secondsTo(own, steps.slice(0, at + 1), rules));
            const reaching = units.filter((_, place) => seconds[place] !== undefined);
            return {value, step, reaching, median: median(seconds.filter(each => each !== undefined))};
          }),
        );

      const order = strict ? 'strict' : 'in-order';
      const answer = await log.ask('funnel', {
        steps: [...steps].join(),
        per,
        by,
        window: window && `${window}m`,
        order,
      });
      assert.deepEqual(
        objectsOf(answer.result).map(row => [row[by], row.step, row.count, row.median_seconds]),
        expected.map(each => [each.value, each.step, each.reaching.length, each.median]),
      );
      const last = expected.length - 1;
      const dropped = expected[last - 1].reaching.filter(own => !expected[last].reaching.includes(own));
      assert.deepEqual(linesOf(await log.rowsBehind(answer, 1, 'count')), linesIn(expected[1].reaching));
      assert.deepEqual(linesOf(await log.rowsBehind(answer, last, 'dropped')), linesIn(dropped));
    }
  });
}

function pathOf(rows, {after, before, depth = 3}) {
  const events = rows.map(({event}) => event).filter((event, at, all) => event !== all[at - 1]);
  const anchor = (after ?? before) ? events.indexOf(after ?? before) : undefined;
  if (anchor < 0) return undefined;
  if (before) return ['(start)', ...events.slice(0, anchor)].slice(-depth).join(' > ');
  return [...events.slice(after ? anchor + 1 : 0), '(end)'].slice(0, depth).join(' > ');
}

for (const rules of [
  {per: 'session'},
  {per: 'session', after: 'c', depth: 2},
  {per: 'user', after: 'a', depth: 1},
  {per: 'user', before: 'x'},
  {per: 'session', before: 'b', depth: 2, byGap: true},
  {per: 'session', after: 'a', depth: 4, byGap: true},
]) {
  test(`paths ${JSON.stringify(rules)} agree with a naive model`, async () => {
    const {per, after, before, depth} = rules;
    for (const {rows, withSessions, without} of logs) {
      const log = rules.byGap ? without : withSessions;
      const units = unitsOf(rows, rules).filter(own => pathOf(own, rules));
      const withPath = (path, more) => units.filter(own => pathOf(own, {...rules, ...more}) === path);
      const expected = [...new Set(units.map(own => pathOf(own, rules)))]
        .map(path => ({path, count: withPath(path).length, percent: (100 * withPath(path).length) / units.length}))
        .sort((a, b) => b.count - a.count || missingLast(a.path, b.path));

      const answer = await log.ask('paths', {per, after, before, depth: depth && String(depth)});
      assert.deepEqual(objectsOf(answer.result), expected);
      if (units.length === 0) continue;
      assert.deepEqual(linesOf(await log.rowsBehind(answer, 0)), linesIn(withPath(expected[0].path)));
      const [branch] = answer.result.tree.branches;
      const members = (await log.session.answer(branchDrill(answer, branch).view)).result;
      assert.deepEqual([branch.count, members.total], Array(2).fill(withPath(branch.path, {depth: 1}).length));
    }
  });
}

test("a funnel's sessions show the user of their first row, after the other columns", async () => {
  for (const {rows, withSessions} of logs) {
    const answer = await withSessions.ask('funnel', {steps: 'a,b'});
    const {result} = await withSessions.session.answer(answer.drill(0).view);
    assert.equal(result.columns.map(({name}) => name).join(), 'session,start,end,events,user');
    const sessions = groupsOf(rows, 'session');
    for (const {session, user} of objectsOf(result)) assert.equal(user, sessions.get(session)[0].user);
  }
});

const visits = {s1: 'home view cart buy', s2: 'home view view help', s3: 'view help view', s4: 'view', s5: 'help'};
const visitRows = Object.entries(visits).flatMap(([session, events]) =>
  events.split(' ').map((event, at) => `2024-01-01T00:0${at}:00Z,${session},${event}\n`),
);
const site = await openText(`time,session,event\n${visitRows.join('')}`);

test('from a step of a funnel, the paths of those who dropped out begin at the step before', async () => {
  for (const options of [{steps: 'view,cart,buy'}, {step: ['event = view', 'event = cart']}]) {
    const view = droppedPathsView(await site.ask('funnel', options), 1);
    assert.deepEqual(
      (await site.session.answer(view)).result.rows.map(([path]) => path),
      ['(end)', 'help > (end)', 'help > view > (end)'],
    );
  }
});

test('paths say when nobody has the event, and refuse what has no meaning', async () => {
  const {result} = await site.ask('paths', {after: 'crat'});
  assert.deepEqual([summaryOf(result), result.notes[0]], [{sessions: 0, paths: 0}, 'No session has a row with crat.']);
  await assert.rejects(site.ask('paths', {after: 'view', before: 'buy'}), /either --after or --before/);
  await assert.rejects(site.ask('paths', {depth: '0'}), /--depth 0 is not a whole number/);
});

test('a funnel in a log without times has no times', async () => {
  const log = await openText('session,event\n1,a\n1,b\n2,a\n');
  assert.deepEqual(
    (await log.table('funnel', {steps: 'a,b'})).map(row => [row.count, row.median_seconds]),
    [
      [2, null],
      [1, null],
    ],
  );
});
