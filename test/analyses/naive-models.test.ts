import assert from 'node:assert/strict';
import {test} from 'node:test';
import {objectsOf, openText, summaryOf} from '../support/session.ts';
import {groupsOf, inTimeOrder, randomLogs, sessionsByGap} from './random-log.ts';

const logs = await Promise.all(
  randomLogs(12).map(async ({rows, csv, csvWithoutSessions}) => ({
    rows,
    withSessions: await openText(csv),
    without: await openText(csvWithoutSessions),
  })),
);

const linesOf = result => objectsOf(result).map(({_line}) => _line);
const linesIn = groups => inTimeOrder(groups.flat()).map(({line}) => line);

/** Tries every way of picking rows for the steps. */
function reaches(rows, steps, {window = Infinity, strict}, from = 0, first = undefined) {
  if (steps.length === 0) return true;
  const next = strict && first ? [from] : [...rows.keys()].slice(from);
  return next.some(at => {
    const row = rows[at];
    const fits = row?.event === steps[0] && row.minute - (first ?? row).minute <= window;
    return fits && reaches(rows, steps.slice(1), {window, strict}, at + 1, first ?? row);
  });
}

const funnels = [
  {steps: 'abc', per: 'session'},
  {steps: 'aab', per: 'user', window: 5},
  {steps: 'abab', per: 'user', window: 90},
  {steps: 'ab', per: 'session', strict: true},
  {steps: 'aba', per: 'user', strict: true, window: 60},
  {steps: 'ab', per: 'session', byGap: true},
];

for (const {steps, per, window, strict, byGap} of funnels) {
  test(`funnel ${JSON.stringify({steps, per, window, strict, byGap})} agrees with a search of every pick`, async () => {
    for (const {rows, withSessions, without} of logs) {
      const log = byGap ? without : withSessions;
      const units = [...(byGap ? sessionsByGap(rows, 30) : groupsOf(rows, per)).values()];
      const reaching = [...steps].map((_, at) =>
        units.filter(own => reaches(own, steps.slice(0, at + 1), {window, strict})),
      );
      const options = {
        steps: [...steps].join(','),
        per,
        window: window && `${window}m`,
        order: strict ? 'strict' : 'in-order',
      };
      const answer = await log.ask('funnel', options);
      assert.deepEqual(
        objectsOf(answer.result).map(({count}) => count),
        reaching.map(({length}) => length),
      );

      const last = steps.length - 1;
      const dropped = reaching[last - 1].filter(own => !reaching[last].includes(own));
      assert.deepEqual(linesOf(await log.rowsBehind(answer, last, 'count')), linesIn(reaching[last]));
      assert.deepEqual(linesOf(await log.rowsBehind(answer, last, 'dropped')), linesIn(dropped));
    }
  });
}

function longestFirst(sessions) {
  const listed = [...sessions].map(([session, own]) => ({
    user: own[0].user,
    session,
    start: own[0].time.replace('.000Z', '+00:00'),
    end: own.at(-1).time.replace('.000Z', '+00:00'),
    seconds: 60 * (own.at(-1).minute - own[0].minute),
    events: own.length,
  }));
  return listed.sort((a, b) => b.seconds - a.seconds || (a.session < b.session ? -1 : 1));
}

test('sessions agree with a naive model, by field and by gap', async () => {
  for (const {rows, withSessions, without} of logs) {
    assert.deepEqual(
      await withSessions.table('sessions', {}, {limit: Infinity}),
      longestFirst(groupsOf(rows, 'session')),
    );
    const byGap = sessionsByGap(rows, 4);
    const answer = await without.ask('sessions', {gap: '4m'}, {limit: Infinity});
    assert.deepEqual(objectsOf(answer.result), longestFirst(byGap));
    assert.deepEqual(
      linesOf(await without.rowsBehind(answer, 1)),
      linesIn([byGap.get(longestFirst(byGap)[1].session)]),
    );
    assert.equal(summaryOf((await without.ask('overview')).result).sessions, sessionsByGap(rows, 30).size);
  }
});

const dayIn = (zone, {time}) => new Date(time).toLocaleDateString('sv', {timeZone: zone});
const hourIn = (zone, {time}) => Number(new Date(time).toLocaleTimeString('sv', {timeZone: zone}).slice(0, 2));

test('hours and days agree with Intl, across a change of the clocks and in a zone of 45 minutes', async () => {
  for (const {rows, withSessions} of logs.slice(0, 4)) {
    for (const tz of ['America/New_York', 'Asia/Kathmandu']) {
      // A filter that keeps every row takes the path that cannot use the counts per quarter hour.
      for (const where of [[], ['event != nothing']]) {
        for (const {hour, count} of await withSessions.table('hourly', {}, {tz, where})) {
          assert.equal(count, rows.filter(row => hourIn(tz, row) === hour).length);
        }
        for (const {start, value} of await withSessions.table('timeline', {every: '1d'}, {tz, where})) {
          assert.equal(value, rows.filter(row => dayIn(tz, row) === start).length);
        }
      }
    }
  }
});

test('retention agrees with a naive model', async () => {
  for (const {rows, withSessions} of logs) {
    const visits = [...groupsOf(rows, 'user').values()].map(own => own.map(({minute}) => Math.floor(minute / 60)));
    const found = await withSessions.table('retention', {every: '1h'});
    for (const {cohort, period, users} of found) {
      const first = (Date.parse(cohort) - Date.parse('2024-03-09T22:00Z')) / 3_600_000;
      assert.equal(users, visits.filter(hours => hours[0] === first && hours.includes(first + period)).length);
    }
    assert.equal(
      found.reduce((sum, {users}) => sum + users, 0),
      visits.reduce((sum, hours) => sum + new Set(hours).size, 0),
    );
  }
});

const missingLast = (a, b, sign) => (a === b ? 0 : a === null ? 1 : b === null ? -1 : a < b ? -sign : sign);

test('pages in either direction add up to the sorted rows', async () => {
  const sorts = {
    '': (a, b) => a.minute - b.minute || a.line - b.line,
    '-_time': (a, b) => b.minute - a.minute || b.line - a.line,
    '-ms': (a, b) => missingLast(a.ms, b.ms, -1) || a.line - b.line,
    'user,ms:desc': (a, b) => missingLast(a.user, b.user, 1) || missingLast(a.ms, b.ms, -1) || a.line - b.line,
  };
  for (const {rows, withSessions} of logs.slice(0, 3)) {
    for (const [sort, order] of Object.entries(sorts)) {
      const wanted = rows.toSorted(order);
      const {pager, result} = await withSessions.ask('rows', {}, {sort: sort || undefined, fields: '_line'});
      const [forwards, backwards] = [[], []];
      for (let page; (page = await pager.after(forwards.at(-1), 7)).length > 0;) forwards.push(...page);
      for (let page; (page = await pager.before(backwards[0], 7)).length > 0;) backwards.unshift(...page);
      for (const listed of [result.rows, forwards.map(({cells}) => cells), backwards.map(({cells}) => cells)]) {
        assert.deepEqual(
          listed.flat(),
          wanted.map(({line}) => line),
          sort,
        );
      }
      const found = await pager.find('BOB', {row: forwards.at(-1), index: forwards.length - 1}, 'after');
      assert.equal(
        found.index,
        wanted.findIndex(({user}) => user === 'bob'),
      );
    }
  }
});

test('a large log lists and pages newest first as a plain sort does, with stray and missing times', async () => {
  const start = Date.UTC(2024, 4, 1);
  const timeOf = n => (n % 5000 === 9 ? null : start + (n % 701 === 0 ? 21_000 - n : n) * 20_000);
  const rows = Array.from({length: 21_000}, (_, n) => ({line: n + 2, time: timeOf(n)}));
  const csv = rows.map(({time}) => `${time === null ? '' : new Date(time).toISOString()},a\n`).join('');
  const log = await openText(`time,event\n${csv}`);
  const timed = rows.filter(({time}) => time !== null).toSorted((a, b) => b.time - a.time || b.line - a.line);
  const to = '2024-05-03T10:07:00';
  for (const [scope, newest] of [
    [{}, timed],
    [{where: '_line > 0'}, timed],
    [{where: '_line < 16100'}, timed.filter(({line}) => line < 16_100)],
    [{to}, timed.filter(({time}) => time < Date.parse(`${to}Z`))],
  ]) {
    const expected = newest.slice(0, 300).map(({line}) => line);
    const {result, pager} = await log.ask('rows', {}, {...scope, sort: '-_time', fields: '_line', limit: 100});
    const first = await pager.after(undefined, 130);
    const paged = [...first, ...(await pager.after(first.at(-1), 170))];
    assert.deepEqual(linesOf(result), expected.slice(0, 100));
    assert.deepEqual(
      paged.map(({cells}) => cells[0]),
      expected,
    );
  }
  const {pager} = await log.ask('rows', {}, {fields: '_line', limit: 1});
  const last = await pager.before(undefined, 3);
  const end = [...(await pager.before(last[0], 100)), ...last];
  const oldestFirst = [...timed.toReversed(), ...rows.filter(({time}) => time === null)];
  assert.deepEqual(
    end.map(({cells}) => cells[0]),
    oldestFirst.slice(-103).map(({line}) => line),
  );
});
