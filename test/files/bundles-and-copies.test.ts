import assert from 'node:assert/strict';
import {existsSync} from 'node:fs';
import {buffer} from 'node:stream/consumers';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import fc from 'fast-check';
import {pack} from 'tar-stream';
import {rotationBase} from '../../src/ingest/plan/rotation-copies.ts';
import {numbered, range, site} from '../support/engine.ts';
import {zipOf} from './support.ts';

function tarOf(entries) {
  const archive = pack();
  for (const [name, content] of Object.entries(entries)) archive.entry({name}, content);
  archive.finalize();
  return buffer(archive);
}

const sorted = numbers => numbers.toSorted((a, b) => a - b);

test('the entries of a tar archive are files in their own right, and none is unpacked by its path', async () => {
  const bundle = await tarOf({
    './logs/a.log': numbered(0, 3),
    'logs/a.log.1.gz': gzipSync(numbered(3, 2)),
    '../../escaped.csv': 'time,n\n2024-05-01T10:00:00Z,5\n',
    'host=b/inner.tar': await tarOf({'b.log': numbered(6, 1)}),
    'logs/._a.log': numbered(9, 1),
    'logo.png': Buffer.from('\x89PNG\r\n', 'latin1'),
  });
  const {rows, visit, path} = site({'in/bundle.tgz': gzipSync(bundle)});
  const found = await rows('in', ['n', '_line', 'host', '_file']);
  assert.deepEqual(
    found.map(([n, line, host, file]) => [n, line, host, file.split('bundle.tgz/')[1]]),
    [
      [5, 2, null, 'escaped.csv'],
      [6, 1, 'b', 'host=b/inner.tar/b.log'],
      ...[0, 1, 2].map(n => [n, n + 1, null, 'logs/a.log']),
      ...[3, 4].map(n => [n, n - 2, null, 'logs/a.log.1.gz']),
    ],
  );
  assert.match((await visit('in')).notes.join(), /logo.png: it is a picture/);
  assert.ok(!existsSync(path('../escaped.csv')) && !existsSync(path('escaped.csv')));
});

test('a tar archive that is cut anywhere is damaged, and keeps the entries before the cut', async () => {
  const bundle = await tarOf({'a.log': numbered(0, 3), 'b.log': numbered(3, 30)});
  const cuts = [1024, 1100, 1700].map(length => bundle.subarray(0, length));
  for (const cut of [...cuts, gzipSync(bundle).subarray(0, -20)]) {
    const {visit, column} = site({bundle: cut});
    assert.match((await visit('bundle')).files.map(({damage}) => damage).join(), /damaged/);
    assert.deepEqual((await column('bundle', 'n')).slice(0, 3), [0, 1, 2]);
  }
});

test('a log that a zip file passes over is a problem, and a readme is none', async () => {
  const entries = {'a.jsonl': numbered(0, 9), 'README.txt': 'Read me.\n'};
  const {visit} = site({
    'a.zip': zipOf(entries),
    'b.zip': zipOf({...entries, 'b.log': '2024-05-01 10:00:00 ERROR x\n'}),
  });
  const damages = (await visit('.')).files.flatMap(({damage}) => damage ?? []);
  assert.deepEqual(damages, ['its entry b.log is unlike the others and was not read; unzip it first']);
});

test('a total row that gets rows after it comes back, and its note is given once', async () => {
  const {append, visit, column} = site({'a.csv': 'item,n\ntea,1\njam,2\nTotal,3\n'});
  for (const more of ['', '\n']) {
    append('a.csv', more);
    assert.deepEqual((await visit('a.csv')).notes, ['1 row is the total of the rows above and was left out.']);
  }
  append('a.csv', 'oil,4\n');
  assert.deepEqual(await column('a.csv', 'n'), [1, 2, 3, 4]);
  assert.deepEqual((await visit('a.csv')).notes, []);
});

test('day numbers are times in a column named like one', async () => {
  const {column} = site({
    'a.csv': 'time,n\n45425.4170949074,1\n',
    'b.csv': 'date,time,n\n45425,10:00:37,1\n',
    'c.csv': 'response_time,amount\n45425,45425\n',
  });
  const time = Date.parse('2024-05-13T10:00:37Z') * 1000;
  assert.deepEqual(await column('.', '_time'), [time, time, null]);
});

test('rotations share a base name, and hosts and partitions do not', () => {
  for (const name of [
    'a.log.1',
    'a.log.12.gz',
    'a.log-20240501.xz',
    'a.log.2024-05-01_10',
    'a.1.log',
    'a-2024-05-01.log',
  ]) {
    assert.equal(rotationBase(name), 'a.log');
  }
  for (const name of ['web-1.log', '10.0.0.1.log', 'part.1.csv', 'sales-2024-05-01.csv'])
    assert.equal(rotationBase(name), name);
});

test('a prefix of another rotation counts once, and like files elsewhere twice', async () => {
  const {column, remove} = site({
    'logs/a.log': numbered(0, 3),
    'logs/a.log.1': numbered(0, 2),
    'logs/a.log.2.gz': gzipSync(numbered(0, 1) + numbered(7, 1)),
    'logs/b.log': numbered(0, 2),
    'logs/web2/a.log': numbered(0, 2),
  });
  assert.deepEqual(await column('logs', 'n'), [0, 1, 2, 0, 7, 0, 1, 0, 1]);
  remove('logs/a.log');
  assert.deepEqual(await column('logs', 'n'), [0, 1, 0, 7, 0, 1, 0, 1]);
});

test('an archive has each line once, whenever it is loaded during copytruncate', async () => {
  const count = fc.constantFrom(0, 1, 3, 150);
  const loads = fc.array(fc.boolean(), {minLength: 7, maxLength: 7});
  const property = fc.asyncProperty(count, count, count, loads, async (early, late, after, isLoaded) => {
    const {write, column, rename, remove} = site({'logs/a.log': numbered(0, early + 1)});
    const copied = early + 1 + late;
    const steps = [
      () => {},
      () => write('logs/a.log.1', numbered(0, early + 1)),
      () => write('logs/a.log', numbered(0, copied + after)),
      () => write('logs/a.log.1', numbered(0, copied)),
      () => write('logs/a.log', numbered(1000, 2)),
      () => rename('logs/a.log.1', 'logs/a.log.2'),
      () => (write('logs/a.log.2.gz', gzipSync(numbered(0, copied))), remove('logs/a.log.2')),
    ];
    for (const [at, step] of steps.entries()) {
      step();
      if (isLoaded[at]) await column('logs', 'n', {db: 'a.db'});
    }
    // What is written between the copy and the truncation is only kept if a load saw it.
    const seen = isLoaded[2] || isLoaded[3] ? copied + after : copied;
    assert.deepEqual(sorted(await column('logs', 'n', {db: 'a.db'})), [...range(0, seen), 1000, 1001]);
  });
  await fc.assert(property, {numRuns: 8, seed: 13});
});
