import assert from 'node:assert/strict';
import {existsSync, readdirSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import {listCache} from '../../src/cache/eviction.ts';
import {call, sql} from '../../src/query/sql.ts';
import {collect, numbered, range, site} from '../support/engine.ts';

/** Slow enough to be worth keeping, and different each time that it really runs. */
const chance = sql`WITH RECURSIVE steps (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM steps WHERE n < 200000)
  SELECT max(n), random() FROM steps`;

test('a repeated question is answered from the last run, until the data changes or the answer is damaged', async () => {
  const {append, visit} = site({'a.log': numbered(0, 3)});
  const ask = () => visit('a.log', {}, (_, engine) => engine.query(chance));
  const first = await ask();
  assert.deepEqual(await ask(), first);
  append('a.log', numbered(3, 1));
  const second = await ask();
  assert.notDeepEqual(second, first);

  const results = join(listCache()[0].folder, 'results');
  assert.equal(readdirSync(results).length, 1);
  writeFileSync(join(results, readdirSync(results)[0]), 'damaged');
  assert.notDeepEqual(await ask(), second);
});

test('a kept query runs once for each version of the data, however many others are kept', async () => {
  const {append, visit} = site({'a.log': numbered(0, 3)});
  await visit('a.log', {}, async ({tables: {log}}, engine) => {
    const kept = least => call('kept', sql`SELECT n, random() AS luck FROM ${log.from} WHERE n >= ${least}`);
    const read = least => collect(engine.stream(sql`SELECT n, luck FROM ${kept(least)}`));
    const first = await read(1);
    await engine.load();
    assert.deepEqual(await read(1), first);
    for (const least of range(-10, 12)) assert.equal((await read(least)).length, 3 - Math.max(0, least));
    append('a.log', numbered(3, 1));
    await engine.load();
    assert.equal((await read(1)).length, 3);
  });
});

test('paging builds an index, which then serves pages and ranges of time', async () => {
  const {visit} = site({'d/b.log': numbered(0, 15_000), 'd/c.log': numbered(15_000, 15_000)});
  await visit('d', {}, async ({tables: {log}}, engine) => {
    const page = sql`SELECT n FROM ${log.from} WHERE _time >= ${log.span.last - 60e6} ORDER BY _time, _order LIMIT 50`;
    const plan = async () => (await collect(engine.stream(sql`EXPLAIN QUERY PLAN ${page}`))).join();
    const readPage = async () =>
      assert.deepEqual(await collect(engine.stream(page, {pagedBy: '_time'})), [[29_998], [29_999]]);
    await readPage();
    assert.match(await plan(), /SCAN/, 'the first page waits for no index');
    for (const _ of range(0, 3)) await readPage();
    assert.doesNotMatch(await plan(), /SCAN|TEMP B-TREE/);
  });
});

test('a stream that is left half read, or stopped by a signal, does not hold up the engine', async () => {
  await site({'a.log': numbered(0, 3000)}).visit('a.log', {}, async ({tables: {log}}, engine) => {
    const all = sql`SELECT n FROM ${log.from}`;
    await engine.stream(all)[Symbol.asyncIterator]().next();
    const controller = new AbortController();
    const stopped = async () => {
      for await (const _ of engine.stream(all, {signal: controller.signal})) controller.abort();
    };
    await assert.rejects(stopped, {name: 'AbortError'});
    assert.equal((await collect(engine.stream(sql`SELECT * FROM ${call('kept', all)}`))).length, 3000);
  });
});

const originals = (dataset, engine) =>
  collect(engine.originals(sql`SELECT _order FROM ${dataset.tables.log.from} ORDER BY _order DESC`));

test('originals are the text of the files, compressed or not, in the order asked for', async () => {
  const {visit, write} = site({'d/b.csv': 'a,b\r\n1,"x\r\ny"\r\n2,  é\r\n'});
  await visit('d');
  write('d/a.csv.gz', gzipSync('a,b\n0,z\n'));
  assert.deepEqual(await visit('d', {}, originals), ['2,  é', '1,"x\r\ny"', '0,z']);
});

test('an original whose file has changed since the load is given as JSON', async () => {
  const {visit, write} = site({'a.jsonl': '{ "id": 9007199254740993, "ok": true, "no": null }\n'});
  await visit('a.jsonl', {}, async (dataset, engine) => {
    write('a.jsonl', `{ "other": "${'x'.repeat(100)}" }\n`);
    assert.deepEqual(await originals(dataset, engine), ['{"id":9007199254740993,"ok":true}']);
  });
});

/** Runs a user's statement on the rows whose `n` is over 1. */
function asUser(statement) {
  const {visit} = site({'a.jsonl': '{"n":1,"is ok":true}\n{"n":2,"is ok":false}\n'});
  return visit('a.jsonl', {}, async ({tables: {log}}, engine) => {
    const query = sql`SELECT n, "is ok" FROM ${log.from} WHERE n > ${1} AND ${"'"} = ${"'"}`;
    const {columns, batches} = await engine.userQuery(statement, [{name: 'log', query, fields: log.fields}]);
    return [columns, ...(await collect(batches))];
  });
}

test("a user's SQL sees the rows in scope, under the names of the fields", async () => {
  assert.deepEqual(await asUser('/* all */ select * from log;'), [
    ['n', 'is ok'],
    [2, false],
  ]);
  assert.deepEqual(await asUser("select x'ff' as b, 'abc' regexp '^a' as r"), [
    ['b', 'r'],
    ['ff', 1],
  ]);
});

test("a user's SQL cannot write or attach", async () => {
  const statements = [
    'delete from log',
    'DELETE FROM main.log RETURNING n',
    'with x as (select 1) delete from main.log returning n',
    'with x as (select 1) insert into log values (1, 2)',
    '-- first\ndrop table main.log',
    'create temp table t (a)',
    "attach 'other.db' as other",
    "vacuum into 'other.db'",
    'pragma user_version = 9',
    'pragma journal_mode = delete',
    'commit',
    'select 1; delete from main.log',
  ];
  for (const statement of statements) {
    await assert.rejects(asUser(statement), {name: 'UsageError', message: /read-only/}, statement);
    assert.equal(existsSync('other.db'), false);
  }
});

test("a mistake in a user's SQL is a usage error that says what would work", async () => {
  const mistakes = {
    'select isok from log': /no such column: isok/,
    'select * from logs': /Did you mean log\?/,
    'selec 1': /syntax error/,
    '': /no statements/,
    'select ?': /parameter/,
    "select n regexp '(' from log": /regular expression/,
    "select json('{') from log": /malformed JSON/,
  };
  for (const [statement, message] of Object.entries(mistakes)) {
    await assert.rejects(asUser(statement), {name: 'UsageError', message}, statement);
  }
});

test('asking about one range of time after another builds the index too', async () => {
  await site({'a.log': numbered(0, 20_000)}).visit('a.log', {}, async ({tables: {log}}, engine) => {
    const before = minutes => sql`SELECT max(n) FROM ${log.from} WHERE _time < ${log.span.first + minutes * 60e6}`;
    const plan = async () => (await collect(engine.stream(sql`EXPLAIN QUERY PLAN ${before(1)}`))).join();
    assert.doesNotMatch(await plan(), /INDEX/);
    for (const minutes of range(1, 10)) assert.deepEqual(await engine.query(before(minutes)), [[minutes - 1]]);
    assert.match(await plan(), /INDEX/);
  });
});
