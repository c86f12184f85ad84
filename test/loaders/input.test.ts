import assert from 'node:assert/strict';
import {buffer} from 'node:stream/consumers';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import {parquetWriteBuffer} from 'hyparquet-writer';
import {contentOf} from '../../src/loaders/content.ts';
import {openInput, originalText} from '../../src/loaders/input.ts';
import {collect, fileOf, fixtureBytes, read} from './support.ts';

const rows = Array.from({length: 30_000}, (_, n) => `${n},row ${n}`);
const longTable = `n,note\n${rows.join('\n')}\n`;

test('a record leads back to its own text, in any encoding and compression', async () => {
  const texts = ['1,é', '2,"a\r\nb"', ...rows];
  const table = `n,note\r\n${texts.join('\r\n')}`;
  for (const bytes of [
    `\ufeff${table}`,
    Buffer.from(table, 'latin1'),
    Buffer.from(`\ufeff${table}`, 'utf16le'),
    gzipSync(table),
  ]) {
    const path = fileOf(bytes);
    const input = await openInput(path);
    const {spans} = await collect(input.batches());
    assert.deepEqual(await originalText(path, input.plan, spans.toReversed()), texts.toReversed());
  }
});

test('offsets run on through the entries of a zip file', async () => {
  const path = fileOf(fixtureBytes('from-a-mac.zip'));
  const input = await openInput(path);
  const {spans} = await collect(input.batches());
  assert.deepEqual(await originalText(path, input.plan, spans), ['1,Lima', '2,Oslo', '9,Bern', 'Rome,3,yes']);
});

test('content and records can be read from the middle, also of a compressed file', async () => {
  const offset = longTable.indexOf('29998,');
  for (const path of [fileOf(longTable), fileOf(gzipSync(longTable))]) {
    assert.equal(String(await buffer(contentOf(path, offset))), '29998,row 29998\n29999,row 29999\n');
    const {records, spans} = await collect((await openInput(path)).batches({offset, line: 30_000}));
    assert.deepEqual(records, [
      [29_998, 'row 29998'],
      [29_999, 'row 29999'],
    ]);
    assert.equal(spans[1].line, 30_001);
  }
});

test('progress rises to the size of the file on disk', async () => {
  const input = await openInput(fileOf(longTable));
  const progress = [];
  for await (const {bytesRead} of input.batches()) progress.push(bytesRead);
  assert.ok(progress[0] < longTable.length / 2);
  assert.deepEqual(
    progress,
    progress.toSorted((a, b) => a - b),
  );
  assert.equal(progress.at(-1), longTable.length);
});

test('a code page that first shows late in the file is still read', async () => {
  const {records, oddities} = await read(
    Buffer.from(`${longTable}1,Z\xfcrich\n2,\xbc\xad\xbf\xef\n3,\xff\n`, 'latin1'),
  );
  assert.deepEqual(records.slice(-3), [
    [1, 'Zürich'],
    [2, '서울'],
    [3, '\ufffd'],
  ]);
  assert.match(Object.keys(oddities).join(), /windows-1252.*cp949.*U\+FFFD/);
});

test('a few bad bytes do not make UTF-8 a code page', async () => {
  const {records} = await read(
    Buffer.concat([Buffer.from('n,note\n1,Zürich\n2,Genève\n3,caf'), Buffer.from([0xe9, 10])]),
  );
  assert.deepEqual(records, [
    [1, 'Zürich'],
    [2, 'Genève'],
    [3, 'caf\ufffd'],
  ]);
});

test('a preview shows the first row of a table, and reopening names its columns', async () => {
  const input = await openInput(fileOf('7,"view"\n8,"cart"\n'));
  assert.deepEqual(input.preview.firstRow, ['7', 'view']);
  const named = await input.reopen({columns: ['id', 'step']});
  assert.deepEqual(named.sample, {
    fields: ['id', 'step'],
    records: [
      [7, 'view'],
      [8, 'cart'],
    ],
  });
  assert.deepEqual(named.notes, []);
});

test('a header longer than the usual head is read whole', async () => {
  const names = Array.from({length: 1000}, (_, n) => `${'long_'.repeat(20)}${n}`);
  const {fields, records} = await read(`${names}\n${[...names.keys()]}\n`);
  assert.deepEqual(fields, names);
  assert.deepEqual(records, [[...names.keys()]]);
});

test('the hole that truncation leaves at the start of a log is passed over', async () => {
  const {records, spans, rejects} = await read(`${'\0'.repeat(300_000)}{"n":1}\n{"n":2}\n`);
  assert.deepEqual([records, rejects], [[[1], [2]], []]);
  assert.deepEqual(spans[0], {line: 1, offset: 300_000, length: 7});
});

test('--header overrides the guess either way', async () => {
  assert.deepEqual((await read('1,2\n3,4\n', {header: '1'})).fields, ['1', '2']);
  assert.deepEqual((await read('a,b\nc,d\n', {header: 'none'})).records, [
    ['a', 'b'],
    ['c', 'd'],
  ]);
  assert.deepEqual((await read('a,b\nc,d\n', {header: 'x,y'})).input.sample, {
    fields: ['x', 'y'],
    records: [
      ['a', 'b'],
      ['c', 'd'],
    ],
  });
});

test('a Parquet variant reads like the JSON that it holds', async () => {
  const columnData = [{name: 'v', data: [{n: 1, tags: ['a']}, {deep: {ok: true}}], type: 'VARIANT'}];
  const {fields, records} = await read(Buffer.from(parquetWriteBuffer({columnData})));
  assert.deepEqual(fields, ['v.n', 'v.tags', 'v.deep.ok']);
  assert.deepEqual(records, [
    [1, '["a"]', null],
    [null, null, true],
  ]);
});

test('a large Parquet file gives each row once, also when gzipped', async () => {
  const numbers = Array.from({length: 30_000}, (_, n) => n);
  const columnData = [
    {name: 'n', data: numbers, type: 'INT32'},
    {name: 'note', data: rows, type: 'STRING'},
  ];
  const bytes = Buffer.from(parquetWriteBuffer({columnData, rowGroupSize: 12_000, pageSize: 4096}));
  for (const file of [bytes, gzipSync(bytes)]) {
    assert.deepEqual(
      (await read(file)).records,
      numbers.map(n => [n, rows[n]]),
    );
  }
});
