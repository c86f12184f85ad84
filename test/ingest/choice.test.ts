import assert from 'node:assert/strict';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import {fileNames, micros, numbered, range, rowsOf, site} from '../support/engine.ts';

const access = '192.0.2.1 - - [01/May/2024:10:00:00 +0000] "GET /p HTTP/1.1" 200 512 "-" "curl/8"\n';
const picture = Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), Buffer.from(range(0, 256))]);

test('a folder has the profile of most bytes, and what is passed over is told on every run', async () => {
  const {visit} = site({'d/web.log': access.repeat(5), 'd/other.jsonl': numbered(0, 2), 'd/logo.png': picture});
  for (const _ of range(0, 2)) {
    const dataset = await visit('d');
    assert.deepEqual([dataset.profile, fileNames(dataset)], ['access', ['web.log']]);
    assert.match(
      dataset.notes.join('\n'),
      /Passed over d\/logo\.png[^]*Passed over d\/other\.jsonl.*--profile generic/,
    );
  }
  assert.deepEqual(fileNames(await visit('d', {profile: 'generic'})), ['other.jsonl']);
});

test("JSON that is named like a log is read with a server's logs, and a readme is not", async () => {
  const {visit} = site({'d/web.log': access, 'd/jobs.log.1': numbered(0, 50), 'd/README.logs': 'Read me\n'});
  assert.deepEqual(fileNames(await visit('d')), ['jobs.log.1', 'web.log']);
});

test('the profile follows the bytes when the files change', async () => {
  const {append, column, visit} = site({'d/web.log': access.repeat(5), 'd/other.jsonl': numbered(0, 2)});
  await visit('d');
  append('d/other.jsonl', numbered(2, 48));
  assert.deepEqual(await column('d', 'n'), range(0, 50));
});

test('files named directly are merged whatever their profile, with a note', async () => {
  const {tables, notes} = await site({'web.log': access.repeat(5), 'b.jsonl': numbered(0, 2)}).visit([
    'web.log',
    'b.jsonl',
  ]);
  assert.deepEqual([tables.log.rows, tables.log.untimed], [7, 0]);
  assert.match(notes.join(), /Merged b\.jsonl into this access log/);
});

test('a chosen profile that no file has is applied to them all', async () => {
  const dataset = await site({'d/web.log': access}).visit('d', {profile: 'generic'});
  assert.deepEqual([dataset.profile, dataset.tables.log.rows, dataset.notes], ['generic', 1, []]);
});

test('a layout brings its columns, its text fields and its table', async () => {
  const {visit} = site({
    'm/plays.csv': '1,48,453,"2014-10-23 03:26:20",0,72132\n2,48,19,"2014-10-15 18:32:14",1,17307\n',
    'm/clicks.csv': '7,48,ADV_FREE_REFERRAL,"2014-12-25 05:31:19"\n',
  });
  await visit('m', {}, async ({profile, layouts, tables}, engine) => {
    assert.deepEqual([profile, layouts], ['music', ['plays', 'clicks']]);
    assert.deepEqual((await rowsOf(engine, tables.log, 'zip')).flat(), ['72132', '17307']);
    assert.deepEqual(await rowsOf(engine, tables.clicks, 'ad'), [['ADV_FREE_REFERRAL']]);
  });
  await visit('m/clicks.csv', {}, async ({tables}, engine) => {
    assert.deepEqual(await rowsOf(engine, tables.log, 'ad'), [['ADV_FREE_REFERRAL']]);
  });
});

test("a profile's pattern and time format read a text log", async () => {
  const layout = {
    id: 'doors',
    pattern: '^(?<at>\\S+) badge (?<badge>\\d+)$',
    time: {fields: ['at'], format: '%d.%m.%Y'},
  };
  const {rows} = site({'doors.log': '02.03.2024 badge 7\n'});
  const profile = {name: 'doors', description: '', layouts: [layout]};
  assert.deepEqual(await rows('doors.log', ['badge', '_time'], {profile}), [[7, micros('2024-03-02')]]);
});

test('a file that is being compressed counts once, but a namesake with other rows counts too', async () => {
  const {column, write} = site({'d/a.log': numbered(0, 3), 'd/a.log.gz': gzipSync(numbered(0, 3))});
  assert.deepEqual(await column('d', 'n'), range(0, 3));
  write('d/a.log.gz', gzipSync(numbered(3, 3)));
  assert.deepEqual(await column('d', 'n'), range(0, 6));
});

test('an empty file has no rows, and one with nothing readable is an error', async () => {
  const {visit} = site({'empty.log': '', 'logo.png': picture, 'd/logo.png': picture, 'bad.jsonl': '{"a":\n{"b"\n'});
  assert.equal((await visit('empty.log')).tables.log.rows, 0);
  await assert.rejects(visit('logo.png'), {name: 'DataError', message: /^logo\.png: /});
  await assert.rejects(visit('d'), {name: 'DataError', message: /logo\.png/});
  await assert.rejects(visit('bad.jsonl', {inputFormat: 'json'}), {
    name: 'DataError',
    message: /nothing in it.*Line 1/,
  });
  await assert.rejects(visit('absent.log'), {name: 'DataError', message: /absent\.log/});
  await assert.rejects(visit('bad.jsonl', {inputFormat: 'yaml'}), {name: 'UsageError'});
});

test('a lookup is a table of its own, read without the flags of the log and kept up to date', async () => {
  const {visit, write} = site({'a.csv': 'user;n\nann;1\n', 'who.csv': 'id,since\nann,2020-01-01\n'});
  const lookup = () =>
    visit('a.csv', {join: 'who.csv', delimiter: ';'}, ({tables}, engine) =>
      rowsOf(engine, tables.lookup, 'id', '_time'),
    );
  assert.deepEqual(await lookup(), [['ann', null]]);
  write('who.csv', 'id,since\nbob,2020-01-01\n');
  assert.deepEqual(await lookup(), [['bob', null]]);
  assert.equal((await visit('a.csv', {delimiter: ';'})).tables.lookup, undefined);
});

const partitioned = () =>
  site(
    Object.fromEntries(
      range(1, 7).map(day => [
        `t/year=2024/month=05/day=0${day}/p.csv`,
        `time,n\n${day < 7 ? `2024-05-0${day},${day}\n` : ''}`,
      ]),
    ),
  );

test('date partitions are read when their days are needed, with a day either side', async () => {
  await partitioned().visit('t', {load: {days: {from: '2024-05-05', to: '2024-05-05'}}}, async (first, engine) => {
    assert.deepEqual(first.unreadDays, ['2024-05-01', '2024-05-02', '2024-05-03', '2024-05-07']);
    assert.deepEqual((await rowsOf(engine, first.tables.log, 'n')).flat(), [4, 5, 6]);
    const all = await engine.load();
    assert.deepEqual(all.unreadDays, []);
    assert.deepEqual((await rowsOf(engine, all.tables.log, 'n')).flat(), range(1, 6));
    assert.deepEqual((await rowsOf(engine, all.tables.log, 'year')).flat(), Array(6).fill(2024));
  });
});

test('the latest partitions are the last that have rows, and dates without any still show the fields', async () => {
  assert.deepEqual(await partitioned().column('t', 'n', {load: {days: 'latest'}}), [5, 6]);
  const {tables} = await partitioned().visit('t', {load: {days: {from: '2030-01-01'}}});
  assert.ok(tables.log.fields.some(({name}) => name === 'n'));
});

test('a readme among application logs is not counted, unless it is named', async () => {
  const {visit} = site({'d/app.log': '2024-05-13 10:00:00 INFO up\n', 'd/README': 'These are the logs of the shop.\n'});
  assert.deepEqual(fileNames(await visit('d')), ['app.log']);
  assert.equal((await visit('d/README')).tables.log.rows, 1);
});

test('access, application and system logs in a folder are read together, whichever is largest', async () => {
  const system = 'May  1 10:00:00 box sshd[1]: Invalid user a from 192.0.2.9\n';
  for (const [requests, profile] of [
    [1, 'app'],
    [50, 'access'],
  ]) {
    const files = {
      'd/web.log': access.repeat(requests),
      'd/app.log': '2024-05-01 10:00:01 ERROR lost\n',
      'd/auth.log': system.repeat(3),
      'd/logo.png': picture,
    };
    const dataset = await site(files).visit('d');
    assert.deepEqual(
      [dataset.profile, dataset.tables.log.rows, dataset.tables.log.untimed],
      [profile, requests + 4, 0],
    );
  }
});
