import assert from 'node:assert/strict';
import {execFile, spawn, spawnSync} from 'node:child_process';
import {once} from 'node:events';
import {existsSync, readdirSync, rmSync, truncateSync} from 'node:fs';
import {test} from 'node:test';
import {promisify} from 'node:util';
import {gzipSync} from 'node:zlib';
import {sql} from '../../src/query/sql.ts';
import {range, site, until} from '../support/engine.ts';
import {program, programWithoutEngines} from '../support/cli.ts';
import {assertSameAsSqlite, duckdb, homesOf, partFilesOf} from './support.ts';

const header = 'time,n,filler\n';
const lines = (first, count, width = 500) =>
  range(first, count)
    .map(n => `${1_700_000_000 + n},${n},${'x'.repeat(width)}\n`)
    .join('');

/** Large enough to take several parts. */
const rows = 50_000;
const large = header + lines(0, rows);

const checkingQuery = 'select count(*) as rows, count(distinct n) as different, sum(n) as total from log';
const checking = ['sql', checkingQuery, 'a.csv', '--engine', 'duckdb'];
const exact = [{rows, different: rows, total: (rows * (rows - 1)) / 2}];

test('a load that is killed again and again is finished by the next, which leaves no debris', async () => {
  const space = site({'a.csv': large});
  for (const parts of [1, 3, 4]) {
    const child = spawn(process.execPath, [program, ...checking], {env: space.env, stdio: 'ignore'});
    const ended = once(child, 'close');
    await until(() => partFilesOf(space).length >= parts || child.exitCode !== null);
    child.kill('SIGKILL');
    const [, signal] = await ended;
    if (parts === 1) assert.equal(signal, 'SIGKILL');
    assert.ok(readdirSync(homesOf(space)[0]).filter(name => name.startsWith('scratch')).length <= 1);
  }
  assert.deepEqual(space.json(checking).rows, exact);
  assert.doesNotMatch(readdirSync(homesOf(space)[0]).join(), /scratch/);
});

test('processes that load the same file at once all get exact counts', async () => {
  const {env} = site({'a.csv': large});
  const runs = range(0, 3).map(() =>
    promisify(execFile)(process.execPath, [program, ...checking, '--format', 'json'], {env}),
  );
  for (const {stdout} of await Promise.all(runs)) assert.deepEqual(JSON.parse(stdout).rows, exact);
});

test('a disk that takes no more gives a plain error, and the next run exact counts', () => {
  const {env, json} = site({'a.csv': large});
  const limited = ['-c', 'ulimit -f 4000; exec "$@"', 'sh', process.execPath, program, ...checking];
  const {status, stderr} = spawnSync('sh', limited, {env, encoding: 'utf8'});
  assert.equal(status, 1, stderr);
  assert.match(stderr, /^logdrill: .*LOGDRILL_CACHE[^\n]*\n$/);
  assert.deepEqual(json(checking).rows, exact);
});

test('a file that grows, is torn, rotated, rewritten, cut short and removed is read as SQLite reads it', async () => {
  const wide = (first, count) => lines(first, count, 8000);
  const first = header + wide(0, 40);
  const space = site({'d/a.csv': first});
  const changes = [
    [40, () => {}],
    [81, () => space.append('d/a.csv', wide(40, 41).slice(0, -100))],
    [121, () => space.append('d/a.csv', `${'x'.repeat(99)}\n${wide(81, 40)}`)],
    [40, () => space.write('d/a.csv', first)],
    [40, () => space.write('d/a.csv', first.replace(',30,', ',77,'))],
    [80, () => (space.write('d/a.csv.1.gz', gzipSync(first)), space.write('d/a.csv', header + wide(200, 40)))],
    [70, () => truncateSync('d/a.csv', (header + wide(200, 30)).length)],
    [30, () => space.remove('d/a.csv.1.gz')],
  ];
  for (const [count, change] of changes) {
    change();
    assert.equal((await assertSameAsSqlite(space, 'd')).rows.length, count);
  }
});

test('an engine keeps its rows while another replaces them', async () => {
  const space = site({'a.csv': header + lines(0, 3)});
  await space.visit('a.csv', duckdb, async ({tables: {log}}, engine) => {
    space.write('a.csv', header + lines(10, 2));
    assert.deepEqual(await space.column('a.csv', 'n', duckdb), [10, 11]);
    assert.deepEqual(await engine.query(sql`SELECT n FROM ${log.from} ORDER BY 1`), [[0], [1], [2]]);
  });
});

for (const [how, harm] of Object.entries({'cut short': path => truncateSync(path, 100), removed: rmSync})) {
  test(`a part that was ${how} is read again`, async () => {
    const space = site({'a.csv': header + lines(0, 3)});
    await space.visit('a.csv', duckdb);
    harm(partFilesOf(space)[0]);
    assert.deepEqual(await space.column('a.csv', 'n', duckdb), [0, 1, 2]);
  });
}

test('only the partitions that the dates need are read', async () => {
  const day = n => [`d/date=2024-05-${n}/a.csv`, `time,n\n2024-05-${n} 12:00:00,${n}\n`];
  const space = site(Object.fromEntries([10, 15, 20].map(day)));
  const days = {from: '2024-05-15', to: '2024-05-15'};
  assert.deepEqual(await space.column('d', 'n', {...duckdb, load: {days}}), [15]);
  assert.equal(partFilesOf(space).length, 1);
  assert.deepEqual(await space.column('d', 'n', duckdb), [10, 15, 20]);
});

test('work that outgrows the memory limit spills into the cache, and what cannot spill names the limit', async () => {
  const space = site({'a.csv': header + lines(0, 3)});
  process.env.LOGDRILL_MEMORY_LIMIT = '100M';
  await space.visit('a.csv', duckdb, async (_, engine) => {
    const texts = sql`(SELECT repeat('x', 500) || range AS text FROM range(300000))`;
    for await (const [[least]] of engine.stream(sql`SELECT text FROM ${texts} ORDER BY text`)) {
      assert.equal(least, `${'x'.repeat(500)}0`);
      assert.match(readdirSync(homesOf(space)[0], {recursive: true}).join(), /duckdb_temp/);
      break;
    }
    await assert.rejects(engine.query(sql`SELECT len(list(text)) FROM ${texts}`), {
      name: 'DataError',
      message: /LOGDRILL_MEMORY_LIMIT/,
    });
  });
  delete process.env.LOGDRILL_MEMORY_LIMIT;
});

test('a signal stops a query, and the engine goes on', () =>
  site({'a.csv': header + lines(0, 3)}).visit('a.csv', duckdb, async ({tables: {log}}, engine) => {
    const endless = sql`SELECT sum(hash(range)) FROM range(1000000000000)`;
    await assert.rejects(engine.query(endless, {signal: AbortSignal.timeout(300)}), {name: 'TimeoutError'});
    assert.deepEqual(await engine.query(sql`SELECT count(*) FROM ${log.from}`), [[3]]);
  }));

test("a user's SQL can neither write, read other files nor fetch an extension", () =>
  site({'a.csv': header + lines(0, 3)}).visit('a.csv', duckdb, async (_, engine) => {
    const statements = ["COPY (SELECT 1) TO 'b.csv'", "SELECT * FROM 'a.csv'", "SELECT * FROM read_text('a.csv')"];
    for (const statement of [...statements, 'SELECT 1; SELECT 2']) {
      await assert.rejects(engine.userQuery(statement, []), {name: 'UsageError', message: /read-only/}, statement);
    }
    assert.ok(!existsSync('b.csv'));
    const settings = sql`SELECT current_setting('autoinstall_known_extensions') OR current_setting('enable_external_access')`;
    assert.deepEqual(await engine.query(sql`SELECT CAST((${settings}) AS INTEGER)`), [[0]]);
  }));

test('without the package, only --engine duckdb fails, and says how to install it', () => {
  const {env} = site({'a.csv': header + lines(0, 3)});
  const bare = programWithoutEngines();
  const load = (...flags) => spawnSync(process.execPath, [bare, 'load', 'a.csv', ...flags], {env, encoding: 'utf8'});
  assert.equal(load().status, 0);
  const {status, stderr} = load('--engine', 'duckdb');
  assert.equal(status, 2);
  assert.match(stderr, /^logdrill: .*@duckdb\/node-api, which is not installed.*--include=optional[^\n]*\n$/);
});
