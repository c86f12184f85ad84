import assert from 'node:assert/strict';
import {appendFileSync, readFileSync, writeFileSync} from 'node:fs';
import {test} from 'node:test';
import {writeDemo} from '../../src/demos/index.ts';
import {seededRandom} from '../../src/demos/random.ts';
import {workspace} from '../support/cli.ts';
import {objectsOf, openPath, openText, summaryOf} from '../support/session.ts';

const hour = 3_600_000;
const monday = Date.UTC(2024, 3, 1);
const dateOf = day => new Date(monday + 24 * day * hour).toISOString().slice(0, 10);

/** The day of each incident. Each begins at 12:00, and lasts two hours unless it lasts the day. */
const plan = {errors: 22, slow: 23, flood: 24, silent: 25, news: 26, retries: 28, backup: 29, garbage: 30, outage: 31};

/** Two servers that work from 10:00 to 16:00, with a crawl each night, a job on Mondays and rare errors. */
function serverLogs() {
  const random = seededRandom(5);
  const files = {'web-1/app.log': [], 'web-2/app.log': []};
  for (let at = 0; at < 33 * 24; at++) {
    const [day, time] = [Math.floor(at / 24), at % 24];
    const during = (name, hours = 2) => plan[name] === day && time >= 12 && time < 12 + hours;
    const say = (count, record, server = 1 + random.below(2)) => {
      for (let made = 0; made < count; made++) {
        const stamp = new Date(monday + (at + (made + random.next()) / count) * hour).toISOString();
        const isGarbage = during('garbage') && server === 1 && made % 3 > 0 && count > 9;
        const text = isGarbage ? '%% 5f3a' : JSON.stringify({time: stamp, level: 'info', ...record()});
        if (!(during('silent', 12) && server === 2)) files[`web-${server}/app.log`].push({stamp, text});
      }
    };
    const request = ip => () => {
      const path = ['/cart', '/search', `/items/${random.below(9999)}`][random.below(3)];
      const status = random.chance(during('errors') && path === '/cart' ? 0.7 : 0.003) ? 502 : 200;
      const duration_ms = Math.ceil(random.around(during('slow') && path === '/search' ? 400 : 40));
      return {msg: 'request served', ip: ip ?? `192.0.2.${random.below(200)}`, path, status, duration_ms};
    };
    for (const server of time >= 10 && time < 16 ? [1, 2] : [])
      say(during('outage') ? 1 : 22 + random.below(6), request(), server);
    if (time === 2 + (day % 3)) say(60, request('198.51.100.7'));
    if (during('flood', 1)) say(300, request('203.0.113.9'), 1);
    if (time === 3 && day !== plan.backup) say(1, () => ({msg: `backup wrote ${random.below(999)} files`}), 1);
    if (time === 6 && day % 7 === 0) say(25, () => ({msg: 'weekly statement sent'}), 2);
    say(during('retries') ? 25 : Number(random.chance(0.2)), () => ({level: 'warn', msg: 'retrying the call'}));
    say(Number(random.chance(0.1)), () => ({level: 'error', msg: 'client went away'}));
    if (during('news', 1)) say(2, () => ({level: 'error', msg: `disk ${random.below(9)} is full`}), 1);
  }
  const textOf = lines =>
    lines
      .sort((a, b) => (a.stamp < b.stamp ? -1 : 1))
      .map(({text}) => `${text}\n`)
      .join('');
  return Object.fromEntries(Object.entries(files).map(([name, lines]) => [`logs/${name}`, textOf(lines)]));
}

const space = workspace(serverLogs());
const log = await openPath(space.path('logs'));
const ask = day => log.ask('findings', {}, {date: dateOf(day)});

test('an ordinary day has no findings, and says what it was compared with', async () => {
  for (const day of [21, 27, 32]) {
    const {result} = await ask(day);
    assert.deepEqual([result.rows, summaryOf(result).findings], [[], 0], dateOf(day));
    assert.match(result.notes[0], /^Nothing unusual, compared with the last [34] \w+days\.$/);
  }
});

const expected = {
  errors: ['errors', '/cart', /^Errors on \/cart: [5-8]\d%.*usually/],
  slow: ['latency', '/search', /typically [345]\d0 ms, usually [345]\d ms/],
  flood: ['volume', /web-1|all/, /rose.* from 203\.0\.113\.9$/],
  silent: ['silent', 'web-2/app.log', /has been silent since 11:5\d, usually/],
  news: ['new-pattern', 'disk <*> is full', /^New error: .*2 times/],
  retries: ['pattern', 'retrying the call', /came 50 times in 2 hours/],
  backup: ['gone-pattern', 'backup wrote <*> files', /did not come, usually at about 03:/],
  garbage: ['unread', 'web-1/app.log', /not understood: 6\d%/],
  outage: ['volume', 'all', /^Traffic fell/],
};

for (const [name, [kind, subject, text]] of Object.entries(expected)) {
  test(`${name} is one finding, which leads to its rows`, async () => {
    const answer = await ask(plan[name]);
    const [finding, ...others] = objectsOf(answer.result);
    assert.deepEqual([finding?.kind, others], [kind, []]);
    (typeof subject === 'string' ? assert.equal : assert.match)(finding.subject, subject);
    assert.match(finding.text, text);
    assert.match(finding.start, name === 'backup' ? /T03:/ : /T(11:[45]|12:)/);
    const {total, rows, columns} = (await log.session.answer(answer.drill(0).view)).result;
    assert.ok(total > 0);
    if (name === 'flood') assert.ok(objectsOf({rows, columns}).every(({ip}) => ip === '203.0.113.9'));
    if (name === 'retries') assert.equal(total, 50);
  });
}

test('a day that is not over is judged so far, and a log that has stopped is silent', async context => {
  const lines = Array.from(
    {length: 4 * 24 * 30 + 10 * 30},
    (_, at) => `${new Date(monday + (at * hour) / 30).toISOString()},x`,
  );
  const steady = await openText(['time,what', ...lines, ''].join('\n'));
  const textsAt = async hours => {
    context.mock.method(Date, 'now', () => monday + (4 * 24 + hours) * hour);
    return (await steady.table('findings')).map(({text}) => text);
  };
  assert.deepEqual(await textsAt(10.1), []);
  assert.deepEqual(await textsAt(13), ['The log has been silent since 09:58, usually 30 lines an hour']);
  // A year on, it is an old copy.
  assert.deepEqual(await textsAt(9000), []);
});

test('a silence of 40 minutes is found although it halves no hour', async () => {
  const times = Array.from({length: 5 * 24 * 120}, (_, at) => new Date(monday + at * 30_000).toISOString());
  const kept = times.filter(time => time < '2024-04-05T14:40' || time >= '2024-04-05T15:20');
  const [{text}, ...others] = await (await openText(['time', ...kept, ''].join(',x\n'))).table('findings');
  assert.deepEqual([text, others], ['The log was silent from 14:39 to 15:20, usually 120 lines an hour', []]);
});

test("a shop's lost purchases are a fall in conversion, by the funnel's own figures", async () => {
  const lines = Array.from({length: 5 * 24 * 12}, (_, at) => {
    const time = new Date(monday + at * 300_000).toISOString();
    const buys = time > '2024-04-05T12' && time < '2024-04-05T18' ? at % 12 === 1 : at % 4 > 0;
    return ['view', 'cart', ...(buys ? ['purchase'] : [])].map(event => `${time},${event},1,u${at},s${at}`);
  });
  const shop = await openText(['event_time,event_type,product_id,user_id,user_session', ...lines.flat()].join('\n'));
  assert.deepEqual(
    (await shop.table('findings')).map(({text}) => text),
    ['Conversion from cart to purchase fell: 8.3%, usually 75%, for 6 hours'],
  );
});

test('with no earlier day, each hour is set against the others, and a note says so', async () => {
  const lines = Array.from({length: 600}, (_, at) => {
    const level = at >= 200 && at < 230 ? 'error' : 'info';
    return JSON.stringify({time: new Date(monday + at * 60_000).toISOString(), level, msg: 'job ended'});
  });
  const {result} = await (await openText(lines.join('\n'), {name: 'app.log'})).ask('findings');
  assert.deepEqual(
    objectsOf(result).map(({kind, start}) => [kind, start]),
    [['errors', '2024-04-01T03:20:00+00:00']],
  );
  assert.match(result.notes.join(), /its last hour with the 8 hours before/);
});

test("the web demo's outage is found, and its command shows the failed requests", async () => {
  const path = await writeDemo('access', space.folder, {rows: 8000});
  const [finding] = await (await openPath(path)).table('findings');
  assert.deepEqual([finding.kind, finding.subject], ['errors', '/api/checkout']);
  assert.match(
    finding.command,
    /^logdrill run rows \S+ .*--from 2025-06-10T14:.* --to 2025-06-10T14:5.*'status >= 500'$/,
  );
});

test('totals outlast new rows, but not a change to old ones', async context => {
  const path = space.path('logs/web-1/app.log');
  const view = log.viewOf('findings', {}, {date: dateOf(plan.errors)});
  const keep = context.mock.method(log.engine, 'keep');
  const kindsNow = async () => (await log.session.answer(view, {refresh: true})).result.rows.map(([kind]) => kind);
  appendFileSync(path, `${JSON.stringify({time: `${dateOf(33)}T00:00:00Z`, level: 'info', msg: 'request served'})}\n`);
  assert.deepEqual([await kindsNow(), keep.mock.callCount()], [['errors'], 0]);
  for (const file of [path, space.path('logs/web-2/app.log')]) {
    writeFileSync(file, readFileSync(file, 'utf8').replaceAll('"status":502', '"status":200') + '\n');
  }
  assert.deepEqual(await kindsNow(), []);
});

test('errors begin with the first of their run, not with the good rows or the stray error before it', async () => {
  const minutes = Array.from({length: 4 * 24 * 30}, (_, at) => 2 * at);
  const [stray, from, to] = [-58, 0, 120].map(minute => (3 * 24 + 15) * 60 + minute);
  const text = minutes.map(minute => {
    const level = minute === stray || (minute >= from && minute < to) ? 'ERROR' : 'INFO';
    return `${new Date(monday + minute * 60_000).toISOString()} ${level} job ended\n`;
  });
  const {result} = await (await openText(text.join(''))).ask('findings');
  const found = objectsOf(result).find(({kind}) => kind === 'errors');
  assert.match(found.start, /^2024-04-04T15:00/);
  assert.match(found.text, /100% \(60\)/);
});
