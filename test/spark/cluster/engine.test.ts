import assert from 'node:assert/strict';
import {appendFileSync} from 'node:fs';
import {test} from 'node:test';
import {parquetWriteBuffer} from 'hyparquet-writer';
import {openEngineInChild} from '../../../src/engines/open.ts';
import {builtInProfiles} from '../../../src/profiles/index.ts';
import {call, list, sql} from '../../../src/query/sql.ts';
import {workspace} from '../../support/cli.ts';
import {operationCases} from '../../support/operations.ts';
import {engineFor, readsAlike, remote} from './support.ts';

const visits = 'time,page,ok\n2024-05-01 10:00:00,"/a,b",1\n2024-05-01 11:00:00,/c,0\n';
const onSpark = {env: {SPARK_REMOTE: remote}};

function parquet(columns) {
  return Buffer.from(parquetWriteBuffer({columnData: Object.entries(columns).map(([name, data]) => ({name, data}))}));
}

test('the dialect gives what the operations promise', async t => {
  const cases = [
    [call('number', '-1.5e1'), -15],
    [call('number', '007'), null],
    [call('text', sql`1e7`), '10000000'],
    [call('text', 903.99), '903.99'],
    [call('text', 2n ** 62n), '4611686018427387904'],
    [call('floor', 2.9), 2],
    [call('quotient', 9007199254740993n, 2), 4503599627370496],
    [sql`${call('real', 1)} / 0`, null],
    [call('extract', 'id=42;', 'id=(?<the_id>\\d+)'), '42'],
    [call('extract', 'none', 'id=(\\d+)'), null],
    [call('contains', 'ZÜRICH', 'zürich'), true],
    [call('jsonPluck', '[{"body":"a"},{"x":1},null,{"body":"b"}]', 'body'), 'a b'],
    [call('jsonPluck', '{"body":"a"}', 'body'), null],
    [call('clockText', 1573983015999999), '2019-11-17T09:30:15'],
    [sql`${call('percentile', sql`n`, 0.25)} FROM VALUES (1), (2), (NULL), (3), (5) AS numbers (n)`, 1.75],
  ];
  const engine = await engineFor(t, {paths: []});
  for (const [expression, wanted] of cases) {
    assert.deepEqual(await engine.query(sql`SELECT ${expression}`), [[wanted]], await engine.show(expression));
  }
});

test('each operation gives what it gives on the other engines', async t => {
  const engine = await engineFor(t, {paths: []});
  for (const [operation, cases] of Object.entries(operationCases)) {
    const calls = cases.map(args => call(operation, ...args.slice(0, -1)));
    const [found] = await engine.query(sql`SELECT ${list(calls)}`);
    for (const [at, args] of cases.entries()) {
      // Conditions are given as 1 or 0, and a long integer is a double like any other number.
      const [actual, expected] = [found[at], args.at(-1)].map(value =>
        /boolean|bigint/.test(typeof value) ? Number(value) : value,
      );
      assert.equal(actual, expected, `${operation} of ${args.slice(0, -1)}`);
    }
  }
});

test('regular expressions match as they do in JavaScript', async t => {
  const patterns = ['a$', '{id}', '[[]', '[a&&b]', 'a\\sb', '^[^]$', 'a{2}', '[^\\s]\\$', '(?<=a)b', '^\\w+$'];
  const texts = ['a\n', 'a', '/{id}', '[', '&', 'a\u00a0b', 'aab', 'x$', 'é'];
  const engine = await engineFor(t, {paths: []});
  for (const pattern of patterns) {
    const matches = texts.map(text => call('matches', text, pattern)).reduce((a, b) => sql`${a}, ${b}`);
    const wanted = texts.map(text => new RegExp(pattern).test(text));
    assert.deepEqual(await engine.query(sql`SELECT ${matches}`), [wanted], pattern);
  }
});

test('only the partitions of the days asked for are read, and their folders give fields', async t => {
  const day = number => parquet({time: [`2024-05-${number}T10:00:00Z`], id: [2n ** 62n + BigInt(number)]});
  const {folder} = workspace({
    'city=New%20York/dt=2024-05-01/a.parquet': 'not Parquet at all',
    'city=New%20York/dt=2024-05-10/a.parquet': day(10),
    'city=__HIVE_DEFAULT_PARTITION__/dt=2024-05-20/000000_0': day(20),
  });
  const engine = await engineFor(t, {paths: [folder]});
  const rowsOf = ({tables}) => engine.query(sql`SELECT id, city FROM ${tables.log.from} ORDER BY _order`);
  const latest = await engine.load({days: 'latest'});
  assert.deepEqual(latest.unreadDays, ['2024-05-01', '2024-05-10']);
  assert.deepEqual(await rowsOf(latest), [[2n ** 62n + 20n, null]]);
  const more = await engine.load({days: {from: '2024-05-10', to: '2024-05-10'}});
  assert.deepEqual((await rowsOf(more))[0], [2n ** 62n + 10n, 'New York']);
  await assert.rejects(engine.load(), /2024-05-01\/a\.parquet: Spark cannot read this Parquet file/);
  assert.equal((await rowsOf(more)).length, 2);
});

test('Parquet files whose columns differ in name and type merge by name', async t => {
  const {folder} = workspace({
    'a.parquet': parquet({n: [1n, 2n], code: [7n, 8n]}),
    'b.parquet': parquet({n: [3n], code: ['x'], later: [true]}),
  });
  const {tables} = await readsAlike(t, {paths: [folder]});
  assert.deepEqual(tables.log.fields, ['n: integer', 'code: mixed', 'later: boolean']);
});

test('a Delta table is refused, also deep in a folder', async t => {
  const {folder} = workspace({'sales/_delta_log/0.json': '{}', 'sales/dt=1/a.parquet': parquet({n: [1n]})});
  await assert.rejects((await engineFor(t, {paths: [folder]})).load(), /Delta table/);
});

test('a load keeps its version, and the rows of a costly query, until a file changes', async t => {
  const path = workspace({'visits.csv': visits}).path('visits.csv');
  const engine = await engineFor(t, {paths: [path]});
  const {version, tables} = await engine.load();
  assert.equal((await engine.load()).version, version);
  const count = sql`SELECT COUNT(*) FROM ${call('kept', sql`(SELECT * FROM ${tables.log.from})`)}`;
  assert.deepEqual(await engine.query(count), [[2]]);
  appendFileSync(path, '2024-05-01 12:00:00,/d,1\n');
  const grown = await engine.load();
  assert.notEqual(grown.version, version);
  assert.deepEqual(await engine.query(count), [[3]]);
});

test('an abort frees the cluster, and the engine in a child goes on answering', {timeout: 120_000}, async t => {
  const paths = [workspace({'visits.csv': visits}).path('visits.csv')];
  const engine = openEngineInChild({source: {engine: 'spark', remote, paths}, profiles: builtInProfiles});
  t.after(() => engine.close());
  const {tables} = await engine.load();
  // The first task ends at once, and its row shows that the job runs. The others would hold every core for days.
  const endless = sql`SELECT id FROM range(0, 1, 1, 1) UNION ALL SELECT id FROM range(0, 1000000000000000, 1, 4) WHERE id < 0`;
  const stopper = new AbortController();
  const batches = engine.stream(endless, {signal: stopper.signal})[Symbol.asyncIterator]();
  assert.deepEqual((await batches.next()).value, [[0]]);
  const running = batches.next();
  stopper.abort();
  await assert.rejects(running, {name: 'AbortError'});
  assert.deepEqual(await engine.query(sql`SELECT COUNT(*) FROM ${tables.log.from}`), [[2]]);
});

test('raw records, a lookup and the SQL command', () => {
  const {run, json} = workspace({
    'visits.csv': visits,
    'pages.csv': 'path,page title\n/c,Cart\n',
    'a.parquet': parquet({id: [2n ** 62n], ok: [true]}),
  });
  const raw = (...args) => run(['run', 'rows', ...args, '--format', 'raw', '--engine', 'spark'], onSpark).stdout;
  assert.equal(raw('visits.csv', '--sort', 'ok'), '2024-05-01 11:00:00,/c,0\n2024-05-01 10:00:00,"/a,b",1\n');
  assert.equal(raw('a.parquet'), '{"id":4611686018427387904,"ok":true}\n');
  const statement = 'select "page title", _time from log order by _time desc;';
  const lookup = ['--join', 'pages.csv', '--on', 'page=path'];
  assert.deepEqual(json(['sql', statement, 'visits.csv', ...lookup, '--engine', 'spark'], onSpark).rows, [
    {'page title': 'Cart', _time: '2024-05-01T11:00:00'},
    {'page title': null, _time: '2024-05-01T10:00:00'},
  ]);
});

test('mistakes get their exit status and no token', () => {
  const {run} = workspace({'visits.csv': visits});
  const token = remote.split('token=')[1];
  const mistakes = [
    [['sql', 'select nope from log', 'visits.csv', '--remote', remote], 2, /nope/],
    [['sql', 'select * from csv.`visits.csv`', 'visits.csv', '--remote', remote], 2, /cannot be found/],
    [['run', 'overview', 'gone.csv', '--remote', remote], 1, /gone\.csv: the cluster finds no such file/],
    [['run', 'overview', 'visits.csv', '--remote', `${remote}-stale`], 1, /refused us/],
  ];
  for (const [args, wanted, message] of mistakes) {
    const {status, stderr} = run([...args, '--engine', 'spark']);
    assert.match(stderr, message);
    assert.equal(status, wanted);
    assert.ok(!stderr.includes(token));
  }
});
