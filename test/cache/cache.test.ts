import assert from 'node:assert/strict';
import {existsSync, mkdirSync, readFileSync, statSync, utimesSync, writeFileSync} from 'node:fs';
import {basename, join} from 'node:path';
import {afterEach, test} from 'node:test';
import {cacheLimit, clearCache, listCache} from '../../src/cache/eviction.ts';
import {cacheFolder} from '../../src/cache/folders.ts';
import {sql} from '../../src/query/sql.ts';
import {infoFile} from '../../src/cache/folders.ts';
import {collect, numbered, range, site} from '../support/engine.ts';

afterEach(() => delete process.env.LOGDRILL_CACHE_LIMIT);

const cached = () => listCache().map(({paths}) => basename(paths[0]));

test('the cache is private, lists its datasets with their sizes, and clears nothing but them', async () => {
  const {path, visit} = site({'a.log': numbered(0, 5000)});
  mkdirSync(cacheFolder(), {mode: 0o755});
  await visit('a.log');
  await visit('./a.log');
  assert.equal(statSync(cacheFolder()).mode & 0o777, 0o700);
  const [dataset, ...others] = listCache();
  assert.deepEqual([dataset.paths, others], [[path('a.log')], []]);
  assert.ok(dataset.bytes > 5000 * 24);

  writeFileSync(join(cacheFolder(), 'not-ours'), '');
  assert.equal(clearCache().length, 1);
  assert.deepEqual([listCache(), existsSync(join(cacheFolder(), 'not-ours'))], [[], true]);
});

test('past the cap, the datasets unused for longest go, but never the one in use', async () => {
  const {visit} = site({'a.log': numbered(0, 9), 'b.log': numbered(1, 9), 'c.log': numbered(2, 9)});
  await visit('a.log');
  await visit('b.log');
  for (const {folder} of listCache()) utimesSync(join(folder, infoFile), 1e9, 1e9);
  await visit('a.log');
  process.env.LOGDRILL_CACHE_LIMIT = String(2.5 * listCache()[0].bytes);
  await visit('c.log');
  assert.deepEqual(cached().sort(), ['a.log', 'c.log']);
  process.env.LOGDRILL_CACHE_LIMIT = '0';
  assert.equal((await visit('b.log')).tables.log.rows, 9);
  assert.deepEqual(cached(), ['b.log']);
});

test('the cap is a size with a unit', () => {
  for (const [text, bytes] of Object.entries({'500M': 500 * 2 ** 20, '1.5 gb': 1.5 * 2 ** 30, '2KiB': 2048})) {
    process.env.LOGDRILL_CACHE_LIMIT = text;
    assert.equal(cacheLimit(), bytes);
  }
  process.env.LOGDRILL_CACHE_LIMIT = 'plenty';
  assert.throws(cacheLimit, {name: 'UsageError', message: /LOGDRILL_CACHE_LIMIT.*plenty/});
});

test('a cache inside the folder that is read is not taken for logs', async () => {
  const {folder, visit} = site({'a.log': numbered(0, 3)});
  process.env.LOGDRILL_CACHE = folder;
  await visit('.');
  const {files, notes} = await visit('.');
  assert.deepEqual([files.length, notes], [1, []]);
});

test('a cache that cannot be made is an error that names the way out', async () => {
  const {path, visit} = site({'a.log': numbered(0, 3)});
  process.env.LOGDRILL_CACHE = path('a.log/cache');
  await assert.rejects(visit('a.log'), {name: 'DataError', message: /LOGDRILL_CACHE/});
});

const damages = {
  'is garbage': bytes => bytes.fill(7),
  'is cut short': bytes => bytes.subarray(0, bytes.length >> 1),
  'is empty': () => '',
  'has lost pages of rows': bytes => bytes.fill(0, bytes.length >> 1),
  'has a garbled catalog': bytes => bytes.fill('}', bytes.indexOf('"signature"'), bytes.indexOf('"signature"') + 4),
  'has a garbled header': bytes => bytes.fill(9, 60, 72),
};

for (const [how, damage] of Object.entries(damages)) {
  test(`a cache that ${how} is rebuilt`, async () => {
    const {column, visit} = site({'a.log': numbered(0, 10_000)});
    await visit('a.log');
    const database = join(listCache()[0].folder, 'log.db');
    writeFileSync(database, damage(readFileSync(database)));
    assert.deepEqual(await column('a.log', 'n'), range(0, 10_000));
  });
}

test('an engine goes on when the cache is cleared under it', async () => {
  const {append, visit} = site({'a.log': numbered(0, 3)});
  await visit('a.log', {}, async ({tables: {log}}, engine) => {
    clearCache();
    const {batches} = await engine.userQuery('select count(*) from t', [
      {name: 't', query: sql`SELECT n FROM ${log.from}`, fields: [{name: 'n', kind: 'integer'}]},
    ]);
    assert.deepEqual(await collect(batches), [[3]]);
    clearCache();
    append('a.log', numbered(3, 1));
    await engine.load();
    assert.deepEqual(await engine.query(sql`SELECT count(*) FROM ${log.from}`), [[4]]);
  });
});
