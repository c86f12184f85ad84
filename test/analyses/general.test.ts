import assert from 'node:assert/strict';
import {test} from 'node:test';
import {objectsOf, openText, summaryOf} from '../support/session.ts';

const log = await openText(`time,user,event,status,ms,host
2024-05-01T10:00:00Z,a,open,200,10,web1
2024-05-01T11:00:00Z,b,open,200,20,web1
2024-05-01T11:20:00Z,b,pay,503,60,web2
2024-05-01T23:59:59Z,c,open,404,,web1
2024-05-03T00:00:00Z,a,pay,500,30,web2
,a,,200,80,
`);
const column = (rows, name) => rows.map(row => row[name]);
const notesOf = async (...question) => (await log.ask(...question)).result.notes.join('\n');

test('the overview, with its guesses shown', async () => {
  const {result} = await log.ask('overview');
  assert.deepEqual(summaryOf(result), {
    profile: 'generic',
    rows: 6,
    rejected: 0,
    first: '2024-05-01T10:00:00+00:00',
    last: '2024-05-03T00:00:00+00:00',
    users: 3,
    sessions: 4,
    errors: 2,
    error_percent: 100 / 3,
    client_errors: 1,
  });
  assert.match(result.notes[0], /time = time, user = user, event = event, status = status/);
});

test('the overview ranks only fields that vary, and charts the hours of only one day', async () => {
  const panelsOf = async source => (await source.ask('overview')).result.panels.map(({title}) => title);
  assert.deepEqual(await panelsOf(log), ['Rows per 15 minutes', 'Top event', 'Top status', 'Errors per 15 minutes']);
  const oneDay = await openText('time,host\n2024-05-01T01:00:00Z,a\n2024-05-01T22:00:00Z,b\n');
  assert.deepEqual(await panelsOf(oneDay), ['Rows by hour of the day', 'Top host']);
  const brief = await openText('time,level,app,host\n2024-05-01T10:00:00Z,,shop,a\n2024-05-01T12:00:00Z,,shop,b\n');
  assert.deepEqual(await panelsOf(brief), ['Rows per minute', 'Top host']);
});

test('a status or a level is guessed only where its values look like one', async () => {
  const orders = await openText('time,status,level\n2024-05-01,shipped,3\n2024-05-02,lost,9\n');
  assert.equal(summaryOf((await orders.ask('overview')).result).errors, null);
  const jobs = await openText('time,Severity\n2024-05-01,FATAL\n2024-05-02,Warning\n');
  assert.equal(summaryOf((await jobs.ask('overview')).result).errors, 1);
});

test('a column of dates is not taken for the event', async () => {
  const rows = ['2024-05-01,red', '2024-05-01,red', '2024-05-02,blue', '2024-05-02,blue'];
  const paints = await openText(`time,due,colour\n${rows.map(row => `2024-04-01T10:00:00Z,${row}\n`).join('')}`);
  assert.match((await paints.ask('overview')).result.notes.join('\n'), /event = colour/);
});

test('top breaks ties by key with the missing last, and its summary ignores the limit', async () => {
  const {result} = await log.ask('top', {by: 'HOST,event'}, {limit: 2});
  assert.deepEqual(result.rows, [
    ['web1', 'open', 3, 50],
    ['web2', 'pay', 2, 100 / 3],
  ]);
  assert.deepEqual(summaryOf(result), {rows: 6, distinct: 3});
  assert.deepEqual(column(await log.table('top', {by: 'ms'}), 'ms'), [10, 20, 30, 60, 80, null]);
  assert.deepEqual(column(await log.table('top', {by: 'user'}, {sort: '-user', limit: 2}), 'user'), ['c', 'b']);
});

test('each measure', async () => {
  const wanted = {
    count: 3,
    users: 3,
    sessions: 3,
    errors: 0,
    error_percent: 0,
    'sum:ms': 30,
    'avg:ms': 15,
    'min:ms': 10,
    'max:ms': 20,
    'p95:ms': 19.5,
    'distinct:status': 2,
  };
  for (const [measure, value] of Object.entries(wanted)) {
    const web1 = (await log.table('top', {by: 'host', measure})).find(({host}) => host === 'web1');
    assert.deepEqual([web1.count, web1.value], [3, value], measure);
  }
  await assert.rejects(log.ask('top', {measure: 'sum'}), /Name a field after it/);
  await assert.rejects(log.ask('top', {measure: 'constructor'}), /is not a measure/);
});

test('a field named like one of the columns steps aside', async () => {
  const counts = await openText('count\n5\n5\n');
  assert.deepEqual(await counts.table('top', {by: 'count'}), [{'log.count': 5, count: 2, percent: 100}]);
});

test('a timeline lists empty buckets, across the chosen dates', async () => {
  const days = await log.table('timeline', {every: '1d', measure: 'error_percent'}, {date: '2024-05-01..2024-05-04'});
  assert.deepEqual(column(days, 'value'), [25, null, 100, null]);
  const byHost = await log.table('timeline', {every: '1d', by: 'host'});
  assert.deepEqual(
    byHost.map(({host, value}) => `${host} ${value}`),
    ['web1 3', 'web2 1', 'web1 0', 'web2 0', 'web1 0', 'web2 1'],
  );
  assert.match(await notesOf('timeline'), /Left out: 1 row with no time/);
});

test('the earliest peak of active users wins', async () => {
  assert.deepEqual(summaryOf((await log.ask('active-users', {every: '1h'})).result), {
    peak: '2024-05-01T10:00:00+00:00',
    peak_users: 1,
  });
});

test('describe', async () => {
  const [ms, host] = await log.table('describe', {field: 'ms,host'});
  assert.deepEqual(ms, {
    field: 'ms',
    count: 5,
    missing: 1,
    distinct: 5,
    min: 10,
    max: 80,
    mean: 40,
    stddev: Math.sqrt(850),
    median: 30,
  });
  assert.deepEqual(host, {
    field: 'host',
    count: 5,
    missing: 1,
    distinct: 2,
    min: 'web1',
    max: 'web2',
    mean: null,
    stddev: null,
    median: null,
  });
  const large = await openText('n\n1000000001\n1000000002\n1000000003\n');
  assert.equal((await large.table('describe'))[0].stddev, 1);
});

test('a histogram has equal bins whose last includes its end, or round ones', async () => {
  assert.deepEqual((await log.ask('histogram', {field: 'ms', bins: '2'})).result.rows, [
    [10, 45, 3],
    [45, 80, 2],
  ]);
  const round = await log.table('histogram', {field: 'ms'});
  assert.deepEqual(
    [round[0], round.at(-1)],
    [
      {from: 10, to: 15, count: 1},
      {from: 80, to: 85, count: 1},
    ],
  );
  await assert.rejects(log.ask('histogram', {field: 'host'}), /holds no numbers/);
});

test('differences leave out the focus, and drill to either side', async () => {
  const answer = await log.session.answer(log.viewOf('differences'), {forScripts: true});
  assert.deepEqual(answer.result.rows.slice(0, 2), [
    ['event', 'pay', 100, 0, 1],
    ['host', 'web2', 100, 0, 1],
  ]);
  assert.ok(!answer.result.rows.some(([field]) => field === 'status' || field === 'time'));
  const user = answer.result.rows.findIndex(([, value]) => value === 'b');
  assert.deepEqual(column(objectsOf(await log.rowsBehind(answer, user, 'focus_percent')), '_line'), [4]);
  assert.deepEqual(column(objectsOf(await log.rowsBehind(answer, user, 'rest_percent')), '_line'), [3]);
});

test('latest and busiest are found before filters, in the display zone', async () => {
  const dateOf = async more => (await log.ask('rows', {}, more)).datasetInfo.date;
  assert.equal(await dateOf({date: 'latest', where: 'user = c'}), '2024-05-03');
  assert.equal(await dateOf({date: 'latest', tz: 'America/Chicago'}), '2024-05-02');
  assert.equal(await dateOf({date: 'busiest', where: 'status = 500'}), '2024-05-01');
});

test('an empty scope says why', async () => {
  assert.match(
    await notesOf('top', {}, {date: '2024-06'}),
    /No rows in 2024-06. The log has rows from 2024-05-01 to 2024-05-03/,
  );
  assert.match(
    await notesOf('top', {}, {where: ['user = b', 'ms > 99']}),
    /the filter ms > 99 matches none of the 2 rows/,
  );
  const funnel = await log.table('funnel', {steps: 'open,pay'}, {date: '2024-06'});
  assert.deepEqual(funnel[1], {
    step: 'pay',
    count: 0,
    percent_of_first: null,
    percent_of_previous: null,
    dropped: 0,
    median_seconds: null,
  });
  assert.match(await notesOf('funnel', {steps: 'open,payy'}), /No row matches the step payy/);
});

test('every general analysis survives an empty scope and an empty file', async () => {
  const empty = await openText('');
  const options = {
    funnel: {steps: 'a,b'},
    differences: {focus: 'ms > 1'},
    histogram: {field: 'ms'},
    top: {by: 'ms', measure: 'errors'},
  };
  for (const id of 'overview rows hourly timeline active-users sessions funnel top retention differences describe histogram'.split(
    ' ',
  )) {
    assert.match(await notesOf(id, options[id], {where: 'user = nobody'}), /No rows/, id);
    assert.match(
      (await empty.ask(id, options[id], {date: 'latest', where: 'status >= 500'})).result.notes[0],
      /The log has no rows/,
      id,
    );
  }
});

test('a comparison pairs values by key and buckets by place', async () => {
  const earlier = {date: '2024-05-03', compare: '2d'};
  const top = (await log.ask('top', {by: 'user'}, earlier)).result.comparison;
  assert.deepEqual(
    [top.date, top.cells, summaryOf({summary: top.change})],
    ['2024-05-01', [{previous: 1, change: 0}], {rows: -75, distinct: -200 / 3}],
  );
  const halves = (await log.ask('timeline', {every: '12h'}, earlier)).result.comparison;
  assert.deepEqual(halves.cells, [
    {previous: 3, change: -200 / 3},
    {previous: 1, change: -100},
  ]);
});

test('times without a zone stay as written, or take the source zone, or sit beside zoned ones', async () => {
  const local = await openText('time,n\n2024-11-03 01:30:00,1\n2024-11-03 02:30:00,2\n');
  assert.deepEqual(column(await local.table('rows', {}, {tz: 'Asia/Seoul'}), '_time'), [
    '2024-11-03T01:30:00',
    '2024-11-03T02:30:00',
  ]);
  const converted = await local.table('rows', {}, {sourceTz: 'America/New_York', from: '2024-11-03T05:00'});
  assert.deepEqual(column(converted, '_time'), ['2024-11-03T05:30:00+00:00', '2024-11-03T07:30:00+00:00']);
  const mixed = await openText('time,n\n2024-05-01T02:00:00Z,1\n2024-05-01T10:00:00,2\n');
  assert.deepEqual(column(await mixed.table('rows', {}, {tz: 'Asia/Seoul'}), '_time'), [
    '2024-05-01T10:00:00+09:00',
    '2024-05-01T11:00:00+09:00',
  ]);
});

test("a user's SQL sees the scope, with the time on the display zone's clock", async () => {
  const statement = 'select date(_time) as day, sum(ms) as total from log group by day';
  const days = await log.table('sql', {statement}, {tz: 'Asia/Seoul', date: '2024-05', where: 'user != b'});
  assert.deepEqual(days, [
    {day: '2024-05-01', total: 10},
    {day: '2024-05-02', total: null},
    {day: '2024-05-03', total: 30},
  ]);
});
