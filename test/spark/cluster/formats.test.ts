import assert from 'node:assert/strict';
import {join} from 'node:path';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import {root, workspace} from '../../support/cli.ts';
import {readingOf, readsAlike} from './support.ts';

const fixture = name => ({paths: [join(root, 'fixtures/formats', name)]});
const written = (name, content) => ({paths: [workspace({[name]: content}).path(name)]});
const column = ({tables: {log}}, at) => log.cells.map(row => row.at(at));
const timesOf = reading => column(reading, -4).map(time => time && new Date(time / 1000).toISOString());

const readable =
  `access.log bad-bytes.csv cp949.csv german-excel.csv header-only.csv interrupted.jsonl joined-exports.csv nested.parquet
  no-header.txt no-rows.parquet numbers.csv odd-names.csv one-column.csv padded.txt ragged.csv report.csv
  semicolons-and-points.csv shift-jis.csv spaced.csv thousands.csv two-members.gz two-streams.bz2
  windows-1251.csv windows-folders.csv empty.log`.split(/\s+/);

for (const name of readable) test(`${name} is read as the loaders read it`, t => readsAlike(t, fixture(name)));

const refused = {
  'array.json': /JSON unless each line is one record/,
  'from-a-mac.zip': /a zip file/,
  'int96.parquet': /compressed in a way that the cluster lacks/,
  'old-mac.csv': /lone carriage return/,
  'pretty.json': /line \d+: .* takes several lines/,
  'quotes.csv': /line \d+: .* does not close on its line/,
  'types.parquet': /Illegal Parquet type/,
  'utf-16be-unmarked.tsv': /UTF-16/,
};

for (const [name, reason] of Object.entries(refused)) {
  test(`${name} is refused by name`, async t => {
    await assert.rejects(readingOf(t, fixture(name)), error => {
      assert.match(error.message, reason);
      return error.name === 'DataError' && error.message.includes(name);
    });
  });
}

test('gzip under another name, and gzip that is cut short, are refused by name', async t => {
  const packed = gzipSync(`n,square\n${Array.from({length: 5000}, (_, n) => `${n},${n * n}\n`).join('')}`);
  await assert.rejects(readingOf(t, written('packed.csv', packed)), /packed\.csv: .*does not end in \.gz/);
  await assert.rejects(readingOf(t, written('cut.csv.gz', packed.subarray(0, 9000))), /cut\.csv\.gz/);
});

test('quotes and escapes within a line', async t => {
  const cells = ['"a,b"', '"say ""hi"""', '5" disk', '"Best" of all', '""', '"12"', '007', '"open'];
  const reading = await readsAlike(t, written('a.csv', `n,text\n${cells.map((cell, n) => `${n},${cell}`).join('\n')}`));
  assert.deepEqual(column(reading, 1), ['a,b', 'say "hi"', '5" disk', '"Best" of all', null, '12', '007']);
  assert.equal(reading.rejected.length, 1);
  await readsAlike(t, written('b.csv', 'n,text\n1,"say \\"hi\\" to C:\\\\x"\n2,"a\\b"\n'));
});

test('a request that Flask has coloured', async t => {
  const line = '127.0.0.1 - - [01/May/2024 10:00:00] "\x1b[33mGET /gone HTTP/1.1\x1b[0m" 404 -\n';
  assert.deepEqual(column(await readsAlike(t, written('a.log', line)), 4), ['/gone']);
});

test('JSON keeps strings apart from numbers, every digit, late keys and both cases of a name', async t => {
  const lines = [
    'starting up',
    '{"id": 9007199254740993, "Id": "7", "a": {"b": {"c": [1, "x", {"y": null}]}}, "${env:HOME}": "it\'s"}',
    ...Array.from({length: 3000}, (_, n) => `{"id": ${n}, "Id": "${n}", "a": {"b": {}}, "n": NaN, "n": 1.5}`),
    '{"id": 1} and more}',
    '{"id": 2, "late": true},',
    '{"id": 3, "a": {',
  ];
  const reading = await readsAlike(t, written('a.jsonl', lines.join('\n')));
  assert.deepEqual(reading.tables.log.cells[0].slice(0, 4), [9007199254740993n, '7', '[1,"x",{"y":null}]', "it's"]);
  assert.equal(reading.tables.log.fields.at(-1), 'late: boolean');
  assert.deepEqual(
    reading.rejected.map(([, line]) => line),
    [1, 3003, 3005],
  );
});

test('times in many spellings, and one that is none', async t => {
  const spellings = {
    '2019-11-17 09:30:15 UTC': '2019-11-17T09:30:15.000Z',
    '2019-11-17T09:30:15.123456789+05:30': '2019-11-17T04:00:15.123Z',
    '20191117T093015-03:30': '2019-11-17T13:00:15.000Z',
    '2019-11-17 09:30:15,250': '2019-11-17T09:30:15.250Z',
    '2019-11-17T09:30-01:15': '2019-11-17T10:45:00.000Z',
    '17/Nov/2019:09:30:15 -0700': '2019-11-17T16:30:15.000Z',
    '2018. 1. 3.': '2018-01-03T00:00:00.000Z',
    '3/14/2021 12:05:09 AM': '2021-03-14T00:05:09.000Z',
    '3/1/2021 1:59:59 PM': '2021-03-01T13:59:59.000Z',
    1573983015.5: '2019-11-17T09:30:15.500Z',
    1573983015001: '2019-11-17T09:30:15.001Z',
    '1573983015002000000': '2019-11-17T09:30:15.002Z',
    20191117: '2019-11-17T00:00:00.000Z',
    soon: null,
  };
  const rows = Object.keys(spellings).map((time, n) => `"${time}",${n}\n`);
  const reading = await readsAlike(t, {...written('a.csv', `time,n\n${rows.join('')}`), time: 'time'});
  assert.deepEqual(timesOf(reading), Object.values(spellings));
});

test('a count too large to be a time is noted, even where it is written as text', async t => {
  const {folder} = workspace({
    'a.json': `${'{"time":"2024-05-01T10:00:00Z"}\n'.repeat(20)}{"time":"99999999999999999999"}\n`,
  });
  assert.match((await readsAlike(t, {paths: [folder]})).notes.join(), /a time that could not be read/);
});

test('the order of day and month is settled for each file, by all of it', async t => {
  const early = '03/04/2021 10:00:00,1\n'.repeat(4000);
  const {folder} = workspace({
    'a.csv': `time,n\n${early}25/04/2021 10:00:00,2\n`,
    'b.csv': 'time,n\n03/04/2021 10:00:00,1\n',
  });
  const times = timesOf(await readsAlike(t, {paths: [folder]}));
  assert.deepEqual([times[0], times.at(-1)], ['2021-04-03T10:00:00.000Z', '2021-03-04T10:00:00.000Z']);
});

test('files that are read in pieces keep their source order and lines, and merge by field name', async t => {
  const rows = (first, count) =>
    Array.from({length: count}, (_, n) => `${first + n},${'x'.repeat(n % 200)}\r\n`).join('');
  const {folder} = workspace({
    'b10 [new] 100%.csv': `\ufeffn,other\r\n${rows(10_000, 6000)}16000`,
    'b2.csv.gz': gzipSync(`n,filler\r\n${rows(7000, 3000)}`),
    'a.csv': `n,filler\r\n${rows(0, 7000)}`,
    _SUCCESS: '',
  });
  const reading = await readsAlike(t, {paths: [folder]});
  assert.deepEqual(
    column(reading, 0),
    Array.from({length: 16_000}, (_, n) => n),
  );
  assert.equal(reading.rejected[0][1], 6002);
});

test('a line in a code page after a long start in ASCII', async t => {
  const content = Buffer.from(`n,city\n${'1,Bern\n'.repeat(10_000)}2,Z\xfcrich\n3,\xff\xfe\n`, 'latin1');
  assert.deepEqual(column(await readsAlike(t, written('a.csv', content)), 1).slice(-2), ['Zürich', '\ufffd\ufffd']);
});
