import assert from 'node:assert/strict';
import {readdirSync, readFileSync} from 'node:fs';
import {join} from 'node:path';
import {test} from 'node:test';
import {gunzipSync, gzipSync} from 'node:zlib';
import {Connection} from '../../src/ingest/catalog/driver.ts';
import {clearCache} from '../../src/cache/eviction.ts';
import {sql} from '../../src/query/sql.ts';
import {formatVersion, migrate, migrations} from '../../src/ingest/catalog/schema.ts';
import {root} from '../support/cli.ts';
import {collect, micros, numbered, range, rowsOf, site} from '../support/engine.ts';

const db = 'keep.db';

function inDatabase(path, look) {
  const connection = new Connection(path);
  try {
    return look(connection);
  } finally {
    connection.close();
  }
}

test('an archive keeps the rows of files that have gone or were truncated, and opens alone', async () => {
  const {column, remove, visit, write} = site({'d/a.log': numbered(0, 3), 'd/b.log': numbered(3, 2)});
  await visit('d', {db});
  remove('d/b.log');
  write('d/a.log', numbered(5, 1));
  assert.deepEqual(await column('d', 'n', {db}), [0, 1, 2, 5, 3, 4]);
  remove('d');
  clearCache();
  assert.deepEqual(await column('d', 'n', {db}), [0, 1, 2, 5, 3, 4]);
  await assert.rejects(visit('elsewhere', {db}), {name: 'DataError'});

  const before = readFileSync(db);
  assert.deepEqual(await column(db, 'n'), [0, 1, 2, 5, 3, 4]);
  assert.deepEqual(await column([], 'n', {db}), [0, 1, 2, 5, 3, 4]);
  assert.deepEqual([readdirSync('.'), readFileSync(db)], [[db], before]);
});

test('a file that comes back, under any name, is not counted again', async () => {
  const {column, remove, visit, write} = site({'d/a.log': numbered(0, 3), 'b.log': numbered(9, 1)});
  await visit('d', {db});
  remove('d/a.log');
  await visit('b.log', {db});
  write('d/old.gz', gzipSync(numbered(0, 4)));
  assert.deepEqual(await column(['d', 'b.log'], 'n', {db}), [9, 0, 1, 2, 3]);
});

test('a load between the copy and the truncation leaves nothing counted twice', async () => {
  const {column, visit, write} = site({'d/a.log': numbered(0, 300)});
  await visit('d', {db});
  write('d/a.log.1', numbered(0, 300));
  await visit('d', {db});
  write('d/a.log', numbered(300, 1));
  assert.deepEqual(await column('d', 'n', {db}), [300, ...range(0, 300)]);
});

test('a JSON array that grows, and a file read again with other flags, replace their rows', async () => {
  const {column, visit, write} = site({'a.json': '[{"n":1,"at":"2024-05-01","to":"2024-06-01"}]'});
  await visit('a.json', {db});
  write('a.json', '[{"n":1,"at":"2024-05-01","to":"2024-06-01"},{"n":2}]');
  assert.deepEqual(await column('a.json', 'n', {db}), [1, 2]);
  assert.deepEqual(await column('a.json', '_time', {db, time: 'to'}), [micros('2024-06-01'), null]);
});

test('an archive in the folder that it keeps is not read as a log, and keeps its profile', async () => {
  const {visit, write} = site({'a.log': '{"level":"info","msg":"up"}\n'});
  await visit('.', {db});
  assert.deepEqual((await visit('.', {db})).notes, []);
  write('big.jsonl', numbered(0, 100));
  const {profile, tables} = await visit('.', {db});
  assert.deepEqual([profile, tables.log.rows], ['app', 1]);
});

test('other programs can read an archive, and a lookup does not enter it', async () => {
  await site({'a.csv': 'id,Id\n007,1\n', 'who.csv': 'key,name\n1,ann\n'}).visit('a.csv', {db, join: 'who.csv'});
  inDatabase(db, archive => {
    assert.deepEqual(archive.prepare('SELECT name, column_name, kind FROM fields').raw().all(), [
      ['id', 'id', 'text'],
      ['Id', 'Id_2', 'integer'],
    ]);
    assert.deepEqual(archive.prepare('SELECT id, Id_2, _line FROM log').raw().all(), [['007', 1, 2]]);
  });
});

test('a file that is not an archive of ours is never written to', async () => {
  const {visit} = site({'a.log': numbered(0, 1), 'notes.txt': 'my notes\n', byte: 'x'});
  inDatabase('theirs.db', theirs => theirs.exec('CREATE TABLE t (a)'));
  for (const file of ['notes.txt', 'byte', 'theirs.db', 'a.log']) {
    const before = readFileSync(file);
    await assert.rejects(visit('a.log', {db: file}), {name: 'DataError', message: /not a logdrill archive/});
    assert.deepEqual(readFileSync(file), before);
  }
  await assert.rejects(visit('theirs.db'), {name: 'DataError', message: /not a logdrill archive/});
  await assert.rejects(visit('a.log', {db: 'no/folder.db'}), {name: 'UsageError', message: /--db/});
});

test('an archive from a newer release, or a damaged one, is refused and left as it is', async () => {
  const {visit, write} = site({'a.log': numbered(0, 3)});
  await visit('a.log', {db});
  write('cut.db', readFileSync(db).subarray(0, 20_000));
  inDatabase(db, archive => archive.pragma(`user_version = ${formatVersion + 1}`));
  for (const [file, message] of [
    [db, /newer release/],
    ['cut.db', /cut\.db is damaged/],
  ]) {
    const before = readFileSync(file);
    await assert.rejects(visit(file), {name: 'DataError', message});
    await assert.rejects(visit('a.log', {db: file}), {name: 'DataError', message});
    assert.deepEqual(readFileSync(file), before);
  }
});

test('a migration happens wholly or not at all', async () => {
  await site({'a.log': numbered(0, 3)}).visit('a.log', {db});
  inDatabase(db, archive => {
    const state = () => [archive.pragma('user_version', {simple: true}), archive.pragma('table_info(meta)').length];
    const [version, columns] = state();
    const step = 'ALTER TABLE meta ADD COLUMN extra';
    assert.throws(() => migrate(archive, [...migrations, step, 'DROP TABLE absent']));
    assert.deepEqual(state(), [version, columns]);
    migrate(archive, [...migrations, step]);
    assert.deepEqual(state(), [version + 1, columns + 1]);
  });
});

for (const version of range(1, formatVersion)) {
  test(`an archive of format ${version} opens, and knows its files when they come back`, async () => {
    const fixture = name => readFileSync(join(root, 'fixtures/archives', name));
    const {column, visit} = site({
      [db]: gunzipSync(fixture(`format-${version}.db.gz`)),
      'd/again.csv': `${fixture('visits.csv')}2024-05-03T08:00:00Z,dee,4,00601\n`,
    });
    await visit(db, {}, async ({profile, tables: {log}, rejects}, engine) => {
      assert.equal(profile, 'generic');
      assert.deepEqual(await rowsOf(engine, log, '_time', '_line', 'user', 'visits', 'zip'), [
        [micros('2024-05-01T10:00Z'), 2, 'ann', 9007199254740993n, '00601'],
        [micros('2024-05-01T10:20Z'), 3, 'bob', null, 10001],
        [micros('2024-05-02T09:00Z'), 5, 'cy', 3, null],
      ]);
      assert.deepEqual(await engine.query(sql`SELECT line FROM ${rejects.from}`), [[4]]);
      assert.deepEqual(await engine.query(sql`SELECT sum(_rows) FROM ${log.quarters}`), [[3]]);
      const [original] = await collect(engine.originals(sql`SELECT max(_order) FROM ${log.from}`));
      assert.deepEqual(JSON.parse(original), {time: '2024-05-02T09:00:00Z', user: 'cy', visits: 3});
    });
    assert.deepEqual(await column('d', 'user', {db}), ['ann', 'bob', 'cy', 'dee']);
  });
}
