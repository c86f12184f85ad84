import assert from 'node:assert/strict';
import {readFileSync, statSync, utimesSync} from 'node:fs';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import {sql} from '../../src/query/sql.ts';
import {readFile} from '../../src/ingest/read/read-file.ts';
import {collect, micros, numbered, range, rowsOf, site} from '../support/engine.ts';

/** How many rows a load took from the files, by its own progress reports. */
async function rowsRead(visit, paths) {
  let rows = 0;
  await visit(paths, {load: {onProgress: progress => (rows = progress.rows)}});
  return rows;
}

test('nothing is read twice: not when opened again, appended to, renamed or gzipped', async () => {
  const {append, column, path, remove, rename, visit, write} = site({'d/a.log': numbered(0, 3000)});
  assert.equal(await rowsRead(visit, 'd'), 3000);
  const {version} = await visit('d');
  assert.equal(await rowsRead(visit, 'd'), 0);
  assert.equal((await visit('d')).version, version);

  append('d/a.log', numbered(3000, 5));
  assert.equal(await rowsRead(visit, 'd'), 5);
  assert.notEqual((await visit('d')).version, version);

  append('d/a.log', numbered(3005, 2));
  rename('d/a.log', 'd/a.log.1');
  write('d/a.log', numbered(3007, 1));
  assert.equal(await rowsRead(visit, 'd'), 3);

  write('d/a.log.2.gz', gzipSync(readFileSync(path('d/a.log.1'))));
  remove('d/a.log.1');
  assert.equal(await rowsRead(visit, 'd'), 0);
  assert.deepEqual(await column('d', 'n'), [3007, ...range(0, 3007)]);
  assert.equal((await column('d', '_file')).at(-1), path('d/a.log.2.gz'));
});

test('after copy-and-truncate each row counts once', async () => {
  const {column, visit, write} = site({'d/a.log': numbered(0, 4)});
  await visit('d');
  write('d/a.log.1', numbered(0, 5));
  write('d/a.log', '');
  assert.deepEqual(await column('d', 'n'), range(0, 5));
  write('d/a.log', numbered(5, 9));
  assert.deepEqual(await column('d', 'n'), [...range(5, 9), ...range(0, 5)]);
});

test('a rewrite is seen though it changes one byte in the middle and keeps the size and date', async () => {
  const {column, path, visit, write} = site({'a.log': numbered(0, 3000)});
  utimesSync(path('a.log'), 1e9, 1e9);
  await visit('a.log');
  const {ctimeMs} = statSync(path('a.log'));
  while (statSync(path('a.log')).ctimeMs === ctimeMs) {
    write('a.log', numbered(0, 3000).replace('"n":1500', '"n":9500'));
    utimesSync(path('a.log'), 1e9, 1e9);
  }
  assert.deepEqual((await column('a.log', 'n')).slice(1499, 1502), [1499, 9500, 1501]);
});

test('the rows of a truncated or deleted file go', async () => {
  const {column, remove, visit, write} = site({'d/a.log': numbered(0, 4), 'd/b.log': numbered(4, 2)});
  await visit('d');
  write('d/a.log', numbered(0, 2));
  assert.deepEqual(await column('d', 'n'), [0, 1, 4, 5]);
  remove('d/b.log');
  assert.deepEqual(await column('d', 'n'), [0, 1]);
});

test('a torn last line is rejected, and loads once it is whole', async () => {
  const {append, rows, visit} = site({'a.csv': 'a,b,c\n1,2,3\n4,5'});
  const rejects = () =>
    visit('a.csv', {}, (dataset, engine) => engine.query(sql`SELECT line, text FROM ${dataset.rejects.from}`));
  assert.deepEqual(await rejects(), [[3, '4,5']]);
  append('a.csv', ',6');
  assert.deepEqual(await rejects(), []);
  append('a.csv', '7\n');
  assert.deepEqual(await rows('a.csv', ['c', '_line']), [
    [3, 2],
    [67, 3],
  ]);
});

test('a stack trace that arrives later joins its record', async () => {
  const {append, column, visit} = site({
    'a.log': '2024-05-01 10:00:00,1 INFO up\n2024-05-01 10:00:01,1 ERROR failed\n',
  });
  await visit('a.log');
  append('a.log', '\tat a.B.c(B.java:1)\n');
  assert.deepEqual(await column('a.log', 'message'), ['up', 'failed\n\tat a.B.c(B.java:1)']);
});

test('an appended date that settles the order of days and months corrects the earlier rows', async () => {
  const {append, column} = site({'a.csv': `time,n\n${'01/02/2024 10:00:00,1\n'.repeat(5000)}`});
  assert.equal((await column('a.csv', '_time'))[0], micros('2024-01-02T10:00Z'));
  append('a.csv', '13/02/2024 10:00:00,2\n');
  assert.equal((await column('a.csv', '_time'))[0], micros('2024-02-01T10:00Z'));
});

test('a followed file may be away for a moment while it is rotated', async () => {
  const {rename, visit, write} = site({'a.log': numbered(0, 3)});
  const following = {following: true};
  await visit('a.log', {load: following}, async (_, engine) => {
    rename('a.log', 'a.log.1');
    assert.equal((await engine.load(following)).tables.log.rows, 0);
    write('a.log', numbered(3, 2));
    assert.deepEqual((await rowsOf(engine, (await engine.load(following)).tables.log, 'n')).flat(), [3, 4]);
  });
});

test('a file that is rotated between being listed and being read is found again', async () => {
  const {append, column, rename, visit, write} = site({'d/a.log': numbered(0, 3), 'd/b.log': numbered(10, 3)});
  await visit('d');
  append('d/a.log', numbered(3, 1));
  append('d/b.log', numbered(13, 1));
  let rotate = () => {
    rename('d/b.log', 'd/b.log.1');
    write('d/b.log', numbered(20, 6));
    rotate = () => {};
  };
  const load = {onProgress: ({rows}) => rows > 0 && rotate()};
  assert.deepEqual(await column('d', 'n', {load}), [...range(0, 4), ...range(20, 6), ...range(10, 4)]);
});

test('an engine sees what it loaded until it loads again, whatever another has loaded since', async () => {
  const {append, visit} = site({'a.log': numbered(0, 2500)});
  await visit('a.log', {}, async ({tables: {log}}, engine) => {
    const stream = engine.stream(sql`SELECT n FROM ${log.from}`)[Symbol.asyncIterator]();
    const first = await stream.next();
    append('a.log', numbered(2500, 2));
    assert.equal((await visit('a.log')).tables.log.rows, 2502);
    assert.deepEqual(await engine.query(sql`SELECT count(*) FROM ${log.from}`), [[2500]]);
    await engine.load();
    assert.deepEqual(await engine.query(sql`SELECT count(*) FROM ${log.from}`), [[2502]]);
    const rest = await collect({[Symbol.asyncIterator]: () => stream});
    assert.equal(first.value.length + rest.length, 2500);
  });
});

test('a Parquet file that is renamed is not read again', async () => {
  const {parquetWriteBuffer} = await import('hyparquet-writer');
  const parquet = data => Buffer.from(parquetWriteBuffer({columnData: [{name: 'n', data, type: 'INT32'}]}));
  const {column, rename, visit, write} = site({'d/a.parquet': parquet([1, 2, 3])});
  await visit('d');
  rename('d/a.parquet', 'd/b.parquet');
  assert.equal(await rowsRead(visit, 'd'), 0);
  write('d/b.parquet', parquet([4, 5, 6]));
  assert.deepEqual(await column('d', 'n'), [4, 5, 6]);
});

test("syslog's year follows the file's date when that changes", async () => {
  const {column} = site({'auth.log': 'Mar  1 10:00:00 host cron[1]: one\nMar  2 10:00:00 host cron[1]: two\n'});
  for (const year of [2019, 2021]) {
    utimesSync('auth.log', new Date(), new Date(`${year}-06-01`));
    assert.equal((await column('auth.log', '_time'))[0], micros(`${year}-03-01T10:00Z`));
  }
});

test('a load that is stopped at any step is finished by the next, also in the middle of very wide records', async () => {
  const line = n => `${n % 500 === 499 ? 'oops\n' : ''}{"n":${n},"k${n % 400}":1}\n`;
  const {path, write} = site();
  write('a.log', range(0, 6000).map(line).join(''));
  const job = {file: {local: path('a.log'), name: 'a.log'}, layout: {}, flags: {}, partition: {}};
  const batchesOf = async earlier => {
    const batches = [];
    for await (const batch of readFile({...job, earlier})) batches.push(batch);
    return batches;
  };
  const steps = await batchesOf();
  assert.ok(steps.length > 10);
  for (const {reading} of steps) {
    let {rows, rejected} = reading.tally;
    for (const {undo, rows: added, badLines = []} of await batchesOf(reading)) {
      rows += (added?.count ?? 0) - (undo?.rows ?? 0);
      rejected += badLines.length - (undo?.badLines ?? 0);
    }
    assert.deepEqual([rows, rejected], [6000, 12]);
  }
});
