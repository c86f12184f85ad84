import assert from 'node:assert/strict';
import {spawn, spawnSync} from 'node:child_process';
import {once} from 'node:events';
import {chmodSync, readdirSync, readFileSync, statfsSync, statSync, truncateSync} from 'node:fs';
import {join} from 'node:path';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import {Connection} from '../../src/ingest/catalog/driver.ts';
import {listCache} from '../../src/cache/eviction.ts';
import {cacheFolder} from '../../src/cache/folders.ts';
import {program} from '../support/cli.ts';
import {numbered, range, site, until} from '../support/engine.ts';

/** Large enough to be parsed on a worker, and to take several commits. */
const rows = 200_000;
const header = ['time', 'n', ...range(0, 18).map(at => `f${at}`)].join();
const large = `${header}\n${range(0, rows)
  .map(n => `${1_700_000_000 + n},${n}${',x'.repeat(18)}\n`)
  .join('')}`;

const checkingQuery = 'select count(*) as rows, count(distinct n) as different, sum(n) as total from log';
const exact = [{rows, different: rows, total: (rows * (rows - 1)) / 2}];

function start({folder, env}, args) {
  const child = spawn(process.execPath, [program, ...args], {cwd: folder, env});
  const output = {stdout: '', stderr: ''};
  for (const name of ['stdout', 'stderr']) child[name].on('data', chunk => (output[name] += chunk));
  return {child, output, ended: once(child, 'close').then(([status, signal]) => ({status, signal, ...output}))};
}

const sizeOf = path => statSync(path, {throwIfNoEntry: false})?.size ?? -1;

test('a load that is killed again and again is finished by the next, with exact counts', async () => {
  const place = site({'a.csv': large});
  const moments = [
    () => sizeOf('keep.db') >= 0,
    () => sizeOf('keep.db-wal') > 2 ** 20,
    () => sizeOf('keep.db') > 2 ** 20,
  ];
  for (const moment of moments) {
    const {child, ended} = start(place, ['load', 'a.csv', '--db', 'keep.db']);
    await until(() => moment() || child.exitCode !== null);
    child.kill('SIGKILL');
    await ended;
  }
  const archive = new Connection('keep.db');
  const kept = archive.prepare('SELECT count(*) FROM log').pluck().get();
  assert.equal(archive.pragma('integrity_check', {simple: true}), 'ok');
  archive.close();
  assert.ok(kept > 0, 'what was committed before the kill is kept');
  assert.deepEqual(place.json(['sql', checkingQuery, 'a.csv', '--db', 'keep.db']).rows, exact);
});

test('processes that load the same file at once all get exact counts', async () => {
  const place = site({'a.csv': large});
  const runs = range(0, 3).map(() => start(place, ['sql', checkingQuery, 'a.csv', '--format', 'json']).ended);
  for (const {status, stdout, stderr} of await Promise.all(runs)) {
    assert.equal(status, 0, stderr);
    assert.deepEqual(JSON.parse(stdout).rows, exact);
  }
});

test('a disk that takes no more gives a plain error, and the next run exact counts', () => {
  const {env, json} = site({'a.csv': large});
  for (const blocks of [0, 100, 4000]) {
    const limited = ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', process.execPath, program, 'load', 'a.csv'];
    const {status, stderr} = spawnSync('sh', limited, {env, encoding: 'utf8'});
    assert.equal(status, 1, stderr);
    assert.match(stderr, /^logdrill: .*LOGDRILL_CACHE[^\n]*\n$/);
  }
  assert.ok(listCache()[0].bytes < 2 ** 20, 'the space is given back');
  assert.deepEqual(json(['sql', checkingQuery, 'a.csv']).rows, exact);
});

test('a load that plainly cannot fit is refused before it starts', async () => {
  const {visit} = site({'a.csv': large.slice(0, 2 ** 20)});
  // The rest is a hole, which takes no disk.
  const {bavail, bsize} = statfsSync('.');
  truncateSync('a.csv', 3 * bavail * bsize);
  await assert.rejects(visit('a.csv'), {name: 'DataError', message: /needs about .* MB .* free/});
});

test('a damaged file among good ones keeps its first records, and is reported on every run', () => {
  const packed = gzipSync(numbered(10, 20_000));
  const {json, run, write} = site({
    'd/a.log': numbered(0, 10),
    'd/b.log.gz': packed.subarray(0, packed.length >> 1),
    'd/c.zip': 'PK\x03\x04 and no more',
  });
  for (const _ of range(0, 2)) {
    const {summary, notes} = json(['run', 'overview', 'd']);
    assert.ok(summary.rows > 5000 && summary.rows < 15_000);
    assert.match(notes.join('\n'), /b\.log\.gz to its end[^]*Could not read d\/c\.zip/);
  }
  assert.equal(run(['run', 'overview', 'd', '--strict']).status, 1);
  write('d/b.log.gz', packed);
  const {summary, notes} = json(['run', 'overview', 'd']);
  assert.deepEqual([summary.rows, summary.rejected], [20_010, 0]);
  assert.doesNotMatch(notes.join(), /b\.log/);
});

test('a Parquet file that is damaged part of the way is skipped whole', async () => {
  const {parquetWriteBuffer} = await import('hyparquet-writer');
  const columnData = [{name: 'n', data: range(0, 60_000), type: 'INT32'}];
  const good = Buffer.from(parquetWriteBuffer({columnData, rowGroupSize: 10_000}));
  const bad = Buffer.from(good).fill(0xff, Math.floor(good.length * 0.6), Math.floor(good.length * 0.9));
  const {files, tables} = await site({'d/a.parquet': good, 'd/b.parquet': bad}).visit('d');
  assert.deepEqual([tables.log.rows, files[1].rows, typeof files[1].damage], [60_000, 0, 'string']);
});

const nobody = 65_534;
const isRoot = process.geteuid() === 0;

/** Every lazy import looks at the source again, even one that is loaded already. */
const withPermissions = {
  skip:
    isRoot &&
    spawnSync('test', ['-r', program], {uid: nobody}).status === 1 &&
    'run as root, this needs a checkout that the user nobody can read',
};

/** Permissions do not bind root, so root does the work as the user nobody. */
async function unprivileged({folder}, work) {
  if (!isRoot) return work();
  chmodSync(join(folder, '../..'), 0o755);
  spawnSync('chown', ['-R', String(nobody), join(folder, '..')]);
  process.seteuid(nobody);
  try {
    return await work();
  } finally {
    process.seteuid(0);
  }
}

test('an unreadable file is reported on every run, and loads once it can be read', withPermissions, async () => {
  const place = site({'d/a.log': numbered(0, 2), 'd/b.log': numbered(2, 2), 'first.log': numbered(0, 1)});
  await place.visit('first.log');
  await unprivileged(place, async () => {
    chmodSync('d/b.log', 0);
    for (const _ of range(0, 2)) {
      const {tables, notes, files} = await place.visit('d');
      assert.deepEqual([tables.log.rows, notes], [2, ['Could not read d/b.log: permission denied.']]);
      assert.equal(files[1].damage, 'permission denied');
    }
    chmodSync('d/b.log', 0o600);
    assert.deepEqual(await place.column('d', 'n'), range(0, 4));
  });
});

test('an archive opens in a folder that can only be read', withPermissions, async () => {
  const place = site({'d/a.log': numbered(0, 2)});
  await place.visit('d', {db: 'd/keep #1?.db'});
  await unprivileged(place, async () => {
    chmodSync('d', 0o500);
    assert.deepEqual(await place.column('d/keep #1?.db', 'n').finally(() => chmodSync('d', 0o700)), [0, 1]);
  });
});

test('rows from stdin go at exit, also after a signal, and after a kill with the next run', async () => {
  const place = site({'a.log': numbered(0, 1)});
  assert.equal(place.json(['run', 'overview', '-'], {input: numbered(0, 3)}).summary.rows, 3);
  assert.deepEqual(readdirSync(cacheFolder()), []);
  for (const signal of ['SIGTERM', 'SIGKILL']) {
    const {child, ended} = start(place, ['run', 'overview', '-']);
    child.stdin.write(numbered(0, 3));
    await until(() => listCache().some(({folder}) => sizeOf(join(folder, 'spool-0')) > 0));
    child.kill(signal);
    assert.equal((await ended).signal, signal);
    assert.equal(listCache().length, signal === 'SIGKILL' ? 1 : 0);
  }
  place.json(['run', 'overview', 'a.log']);
  assert.deepEqual(
    listCache().map(({paths}) => paths),
    [[place.path('a.log')]],
  );
});

test('an archive keeps what stdin sent, and does not count it again when it is sent twice', () => {
  const {json} = site();
  const send = input => json(['run', 'overview', '-', '--db', 'keep.db'], {input}).summary.rows;
  assert.deepEqual([send(numbered(0, 3)), send(numbered(3, 2)), send(numbered(0, 3))], [3, 5, 5]);
});

test('remote files are fetched once, and again only when they change or their fetch failed', () => {
  const client = `#!/bin/sh
case "$2" in
  -ls) for name in a b; do echo "-rw-r--r-- 3 u g $(wc -c < $name.log) 2024-05-01 10:00 hdfs://cluster/logs/$name.log"; done ;;
  -cat) echo "\${3##*/}" >> fetched; [ ! -e "\${3##*/}.refused" ] && cat "\${3##*/}" ;;
esac`;
  const place = site({'bin/hdfs': client, 'a.log': numbered(0, 2), 'b.log': numbered(2, 1), 'b.log.refused': ''});
  chmodSync('bin/hdfs', 0o755);
  const env = {PATH: `${place.path('bin')}:${process.env.PATH}`};
  const raw = () => place.run(['run', 'rows', 'hdfs://cluster/logs', '--format', 'raw'], {env});
  const first = raw();
  assert.equal(first.stdout, numbered(0, 2));
  assert.match(first.stderr, /Could not read hdfs:\/\/cluster\/logs\/b\.log/);
  place.remove('b.log.refused');
  assert.equal(raw().stdout, numbered(0, 3));
  place.append('b.log', numbered(3, 1));
  assert.deepEqual([raw().stdout, raw().stdout], [numbered(0, 4), numbered(0, 4)]);
  assert.deepEqual(readFileSync('fetched', 'utf8').trim().split('\n').sort(), ['a.log', 'b.log', 'b.log', 'b.log']);
  assert.equal(readdirSync(join(listCache()[0].folder, 'copies')).length, 2);
});

test('a fetch that is killed half way is not taken for the whole file', () => {
  const client = `#!/bin/sh
case "$2" in
  -ls) echo "-rw-r--r-- 3 u g $(wc -c < a.log) 2024-05-01 10:00 hdfs://cluster/a.log" ;;
  -cat) if [ -e killed ]; then cat a.log; else head -n 1 a.log; touch killed; kill -9 $PPID; fi ;;
esac`;
  const {path, run, json} = site({'bin/hdfs': client, 'a.log': numbered(0, 3)});
  chmodSync('bin/hdfs', 0o755);
  const env = {PATH: `${path('bin')}:${process.env.PATH}`};
  assert.equal(run(['load', 'hdfs://cluster/a.log'], {env}).status, null);
  assert.equal(json(['run', 'overview', 'hdfs://cluster/a.log'], {env}).summary.rows, 3);
});
