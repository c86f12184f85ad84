import assert from 'node:assert/strict';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import {parquetWriteBuffer} from 'hyparquet-writer';
import {NotALogError, OptionError, ReadError} from '../../src/loaders/errors.ts';
import {openInput} from '../../src/loaders/input.ts';
import {fileOf, fixtureBytes, read} from './support.ts';

const lines = count =>
  Array.from({length: count}, (_, n) => `{"n":${n},"hash":${(n * 2_654_435_761) % 2 ** 32}}\n`).join('');

function flipped(bytes, at) {
  const copy = Buffer.from(bytes);
  copy[at] ^= 0xff;
  return copy;
}

test('a gzip file cut short gives every whole record before the cut', async () => {
  const text = lines(20_000);
  // Stored blocks keep the text as it is, so the cut can be placed inside a known record.
  const stored = gzipSync(text, {level: 0});
  const {records, rejects, error} = await read(stored.subarray(0, stored.indexOf('{"n":15000,') + 8));
  assert.equal(records.length, 15_000);
  assert.deepEqual(
    rejects.map(({line, text}) => [line, text]),
    [[15_001, '{"n":150']],
  );
  assert.ok(error instanceof ReadError);
  assert.match(error.message, /log: the gzip data is damaged/);
});

for (const count of [3, 20_000]) {
  test(`${count} gzipped records are kept when the checksum is wrong or lines follow`, async () => {
    const good = gzipSync(lines(count));
    for (const bytes of [flipped(good, good.length - 6), Buffer.concat([good, Buffer.from('10:20:30 up\n')])]) {
      const {records, error} = await read(bytes);
      assert.deepEqual(
        records.map(([n]) => n),
        [...Array(count).keys()],
      );
      assert.match(error.message, /gzip data is damaged/);
    }
  });
}

test('a little junk after a gzip file is passed over, but a damaged second member is not', async () => {
  const good = gzipSync(lines(3));
  const {records, error} = await read(Buffer.concat([good, Buffer.from('garbage')]));
  assert.deepEqual([records.length, error], [3, undefined]);
  for (const at of [0, 1])
    assert.match((await read(Buffer.concat([good, flipped(good, at)]))).error.message, /damaged/);
});

for (const name of ['two-streams.bz2', 'two-frames.zst']) {
  test(`${name} followed by a torn copy keeps its records`, async () => {
    const bytes = fixtureBytes(name);
    const {records, error} = await read(Buffer.concat([bytes, bytes.subarray(0, 15)]));
    assert.deepEqual(records, [
      [1, 'Lima'],
      [2, 'Oslo'],
    ]);
    assert.match(error.message, /data is damaged/);
  });
}

test('a damaged zip or Parquet file does not open', async () => {
  const zip = fixtureBytes('from-a-mac.zip');
  await assert.rejects(read(zip.subarray(0, -30)), /zip file is damaged \(it is cut short\)/);
  await assert.rejects(read(flipped(zip, zip.indexOf('Rome'))), /zip file is damaged/);
  await assert.rejects(read(flipped(zip, zip.indexOf('logs/b2.csv') + 14)), /zip file is damaged/);
  await assert.rejects(read(fixtureBytes('types.parquet').subarray(0, -9)), /Parquet file is damaged/);
});

test('what is no log is refused by name', async () => {
  const noise = Buffer.from(Array.from({length: 999}, (_, n) => (n * 73) % 256));
  const kinds = [
    [Buffer.from('\x89PNG\r\n', 'latin1'), /picture/],
    [noise, /binary data/],
  ];
  for (const [bytes, message] of kinds) await assert.rejects(read(bytes), {name: NotALogError.name, message});
  await assert.rejects(openInput(fileOf(Buffer.alloc(584), 'lastlog')), {name: NotALogError.name});
});

test('a log that cannot be opened is not taken for no log', async () => {
  const noise = Buffer.from(Array.from({length: 999}, (_, n) => (n * 73) % 256));
  const kinds = [
    ['a', Buffer.from('\x04\x22\x4d\x18', 'latin1'), /lz4 -dc/],
    ['a', Buffer.from('7z\xbc\xaf\x27\x1c', 'latin1'), /7z archive/],
    ['a', gzipSync(`${'a.log'.padEnd(257, '\0')}ustar\0`), /tar archive/],
    ['a.log.br', noise, /brotli -dc/],
    ['a.log.2.gz', noise, /damaged/],
    ['a.log.1', noise, /damaged/],
    ['a.xls', Buffer.from('\xd0\xcf\x11\xe0', 'latin1'), /save it as .xlsx/],
  ];
  for (const [name, bytes, message] of kinds) {
    await assert.rejects(openInput(fileOf(bytes, name)), error => {
      assert.match(error.message, message);
      return error instanceof ReadError && !(error instanceof NotALogError);
    });
  }
});

test('a missing file is called by the name given, with the cause kept', async () => {
  await assert.rejects(openInput(`${fileOf('')}.gone`, {}, 'shown.log'), error => {
    assert.equal(error.message, 'shown.log: no such file or folder');
    return error.cause.code === 'ENOENT';
  });
});

test('a bad flag is named with what would work', async () => {
  const flags = [
    [{inputFormat: 'xml'}, /--input-format xml .*csv/],
    [{encoding: 'klingon'}, /--encoding klingon .*utf-8/],
    [{delimiter: '::'}, /--delimiter :: .*tab/],
    [{header: '9'}, /--header 9: .*none/],
    [{pattern: '('}, /"pattern"/],
  ];
  for (const [options, message] of flags)
    await assert.rejects(read('a,b\n1,2\n', options), {name: OptionError.name, message});
});

test('a Parquet page that fails its checksum is not believed', async () => {
  const bytes = fixtureBytes('checksums.parquet');
  await assert.rejects(read(flipped(bytes, bytes.indexOf('Oslo'))), /does not match its checksum/);
});

test('a Parquet run of a billion values is damage, wherever in a page it is', async () => {
  const columnData = [
    {name: 'city', data: Array.from({length: 400}, (_, n) => [null, 'Lima', 'Oslo'][(n >> 4) % 3]), type: 'STRING'},
  ];
  const good = Buffer.from(parquetWriteBuffer({columnData, codec: 'UNCOMPRESSED', statistics: false}));
  // Runs of the value 1: 32 long among the levels, and 16 long among the dictionary indexes.
  for (const length of [32, 16]) {
    const bad = Buffer.from(good);
    bad.set([0xfe, 0xff, 0xff, 0xff, 0x07], good.indexOf(Buffer.from([length << 1, 1])));
    await assert.rejects(read(bad), /a run is longer than its page/);
  }
});
