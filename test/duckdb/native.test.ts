// The loaders are the definition. Each case lies deep in a file, where DuckDB has taken over from them.
import assert from 'node:assert/strict';
import {describe, it} from 'node:test';
import {gzipSync} from 'node:zlib';
import {DuckDBInstance} from '@duckdb/node-api';
import {micros, range, site} from '../support/engine.ts';
import {assertSameAsSqlite, isReadByDuckdb, partsOf} from './support.ts';

/** Long rows make a file large enough for DuckDB, and still quick to compare. */
const filler = 'x'.repeat(8000);
const rowsBefore = 30;
const time = '2024-05-01 10:00:00';

const csvRow = (n, value = n, when = time) => `${when},${value},word,${filler}`;
const jsonRow = (n, value = n) => `{"time":"${time}","value":${value},"in":{"word":"a"},"filler":"${filler}"}`;

function fileOf(head, row, lines, newline = '\n') {
  const all = [...head, ...range(1, rowsBefore).map(n => row(n)), ...lines, row(0), ''];
  return Buffer.concat(all.flatMap((line, at) => (at === 0 ? [line] : [newline, line])).map(part => Buffer.from(part)));
}

const csvFile = (lines, newline) => fileOf(['time,value,word,filler'], csvRow, lines, newline);
const jsonFile = lines => fileOf([], jsonRow, lines);
const short = value => `${time},${value},word,`;
const shortJson = value => `{"time":"${time}","value":${value}}`;

async function assertReadByDuckdb(name, content, flags) {
  const space = site({[name]: content});
  const found = await assertSameAsSqlite(space, name, flags);
  assert.ok(isReadByDuckdb(space, name.split('/').at(-1), found.rows.at(-1)[1]), 'DuckDB read the last row');
  return found;
}

/** One file for each case, so that the loaders, called in for one, do not cover up for DuckDB on another. */
function assertEachSame(extension, files) {
  return assertSameAsSqlite(
    site(Object.fromEntries(files.map((file, at) => [`logs/${at}.${extension}`, file]))),
    'logs',
  );
}

describe('CSV that DuckDB reads by itself', () => {
  it('keeps each value when a column of integers changes late', async () => {
    const cells = {
      '007': '007',
      '1.50': 1.5,
      '5.00': 5,
      '-0': 0,
      '.5': 0.5,
      '1e+3': 1000,
      '2.5E-3': 0.0025,
      '"12"': 12,
      ' a ': 'a',
      ' 12 ': 12,
      '  ': null,
    };
    const texts = [
      '12e45',
      '+1',
      '1.',
      '-',
      '0x1F',
      '1_000',
      '1.2.3',
      'NaN',
      'inf',
      'true',
      'NA',
      '한글',
      '9'.repeat(30),
    ];
    const {rows} = await assertReadByDuckdb('a.csv', csvFile([...Object.keys(cells), ...texts, '', '""'].map(short)));
    assert.deepEqual(
      rows.slice(rowsBefore, -1).map(row => row[5]),
      [...Object.values(cells), ...texts, null, null],
    );
  });

  it('keeps every digit of long integers, and takes NA among numbers as missing', async () => {
    const {rows} = await assertReadByDuckdb(
      'a.csv',
      csvFile(['9223372036854775807', '-9007199254740993', 'NA', '\\N'].map(short)),
    );
    assert.deepEqual(
      rows.slice(rowsBefore, -1).map(row => row[5]),
      [2n ** 63n - 1n, -(2n ** 53n) - 1n, null, null],
    );
  });

  it('reads quotes, CRLF and gzip, and the fields of a partition', async () => {
    const content = csvFile(
      [...range(1, 150).map(n => csvRow(n)), ...['"a,b"', '"say ""hi"""', '""""', 'a\\b'].map(short)],
      '\r\n',
    );
    await assertReadByDuckdb('logs/region=007/n=5/a.csv.gz', gzipSync(content));
  });

  it('reads ISO times with any offset, and counts since 1970', async () => {
    const clocks = [
      '',
      'T23:59:59',
      ' 10:00:00 UTC',
      'T10:00:00.1234569Z',
      'T10:00:00.5+09:00',
      'T00:00:00-0330',
      ' 10:00:00-07',
    ];
    const counts = ['1714557600', '1714557600.1234565', '1714557600123', '1714557600123456'];
    const times = [...clocks.map(clock => `2024-02-29${clock}`), ...counts];
    await assertReadByDuckdb('a.csv', csvFile(times.map(when => `${when},1,word,`)));
    await assertReadByDuckdb(
      'a.csv',
      fileOf(['time,value,word,filler'], n => csvRow(n, n, `${1714557600 + n}123456789`), []),
    );
  });

  it("reads a flight's day and clock, and the profile's texts and missing values", async () => {
    const row = (n, clock = 930, tail = 'N1') => `2008,2,${(n % 29) + 1},${clock},AA,JFK,LAX,${tail},${filler}`;
    const head = ['Year,Month,DayofMonth,CRSDepTime,UniqueCarrier,Origin,Dest,TailNum,filler'];
    const lines = [row(1, 2400), row(2, '0005', '123'), row(3, 'NA', 'NA'), row(4, '', '1.50'), row(5, '75.0')];
    await assertReadByDuckdb('a.csv', fileOf(head, row, lines));
  });

  it("reads a flight's date when the month comes first", async () => {
    const row = (n, date = `4/${(n % 30) + 1}/2025 0:00`) => `${date},930,AA,JFK,LAX,${filler}`;
    const head = ['FL_DATE,CRS_DEP_TIME,OP_UNIQUE_CARRIER,ORIGIN,DEST,filler'];
    const {rows} = await assertReadByDuckdb('a.csv', fileOf(head, row, [row(0, '02/03/2025 12:00:00 AM')]));
    assert.equal(rows[rowsBefore][2], micros('2025-02-03T09:30Z'));
  });
});

describe('CSV that DuckDB would misread', () => {
  it('comes out as from the loaders, for rows of odd shape', () => {
    const ragged = ['1', '1,a,b,c', '1,a,b,', '1,a,b,,,', '1,a,b,""'].map(cells => `${time},${cells}`);
    const noRows = ['', ',,,', '"",,,', ' ', 'time,value,word,filler', '# a,b,c,d'];
    const debris = [`\ufeff${short(1)}`, `\0\0${short(1)}`, `${short(1)}\r`, Buffer.from(short('caf\xe9'), 'latin1')];
    const cells = ['a\rb', '"a\nb"', '"open', '5" disk', '"a" b', ' "a"', '"a" ', '" a "', '1e+400', '1.5e-300'];
    const lines = [...ragged, ...noRows, ...debris, ...cells.map(short)];
    return assertEachSame(
      'csv',
      lines.map(line => csvFile([line])),
    );
  });

  it('comes out as from the loaders, for a total row', async () => {
    const file = `${csvFile([])}Total,465,,\n`;
    assert.equal((await assertSameAsSqlite(site({'a.csv': file}), 'a.csv')).rows.length, rowsBefore + 1);
  });

  it('comes out as from the loaders, for times of other spellings', () => {
    const times = [
      'soon',
      'infinity',
      '2023-02-29 10:00:00',
      '2024-05-01 10:00:00 KST',
      '0001-01-01 00:00:00',
      '20240501',
      '20240501100000',
      '5',
    ];
    return assertEachSame(
      'csv',
      times.map(when => csvFile([`${when},1,word,`])),
    );
  });

  it('comes out as from the loaders, for other dialects', () => {
    const delimited = (delimiter, line) =>
      Buffer.from(
        String(csvFile(['@']))
          .replaceAll(',', delimiter)
          .replace('@', line),
      );
    const files = [
      delimited(';', `${time};1,5;a;`),
      delimited(';', `${time};1\u00a0234;a;`),
      delimited('\t', ' \t\t \t'),
    ];
    return assertEachSame('csv', [...files, csvFile([]).subarray(0, -1), csvFile([]).subarray(0, -8008)]);
  });

  it('goes back to DuckDB after the odd row', async () => {
    const space = site({'a.csv': csvFile(['5" disk', ...range(1, 120).map(n => csvRow(n))])});
    const {rows} = await assertSameAsSqlite(space, 'a.csv');
    assert.deepEqual(
      [rowsBefore + 2, rows.at(-1)[1]].map(line => isReadByDuckdb(space, 'a.csv', line)),
      [false, true],
    );
  });

  it('keeps the rows before damage to a compressed file', async () => {
    const noise = range(1, 30_000).map(n => short(Math.imul(n, 2654435761)));
    const {files} = await assertSameAsSqlite(
      site({'a.csv.gz': gzipSync(csvFile(noise)).subarray(0, -5000)}),
      'a.csv.gz',
    );
    assert.ok(files[0].damage && files[0].rows > 20_000);
  });
});

describe('JSON lines', () => {
  it('are read by DuckDB with each value as it is written', async () => {
    const values = [
      '"007"',
      '"12"',
      '""',
      '"NA"',
      '"\\u00e9\\n\\""',
      '1.0',
      '1.5e3',
      '0.1',
      '-3',
      'true',
      'null',
      '9'.repeat(30),
    ];
    const arrays = ['[]', '[1, 2.5, "a\\"b", null]', '[{"a": [true]}]'];
    await assertReadByDuckdb('a.jsonl', jsonFile([...values, ...arrays].map(shortJson)));
    await assertReadByDuckdb('a.jsonl', jsonFile(['9007199254740993', '-9223372036854775808'].map(shortJson)));
  });

  it('are read by DuckDB with times that are counts in quotes', async () => {
    const {rows} = await assertReadByDuckdb('a.jsonl', jsonFile(['{"time":"1714557600"}', '{"time":"1714557600123"}']));
    const times = rows.slice(rowsBefore, -1).map(row => row[2]);
    assert.deepEqual(times, ['2024-05-01T10:00Z', '2024-05-01T10:00:00.123Z'].map(micros));
  });

  it('come out as from the loaders where DuckDB would differ', () => {
    const values = [
      '{}',
      '{"a":1}',
      '[1.0]',
      '[1e21]',
      '[-0]',
      '[1e-7]',
      '[{"b":1,"2":2}]',
      '[1,]',
      'NaN',
      'nan',
      '1e999',
      '-0',
      '1,"value":2',
    ];
    const lines = [
      '{"late":1}',
      '{"Value":1}',
      '{"in":null}',
      '{"in":5}',
      '{"in.word":"b"}',
      '{"in":{"word":"b","word":"c"}}',
      '{}',
      '[1]',
      'null',
      'oops',
      '',
      '{"value":1} {"value":2}',
      '{\n"value":1}',
    ];
    return assertEachSame(
      'jsonl',
      [...values.map(shortJson), ...lines].map(line => jsonFile([line])),
    );
  });
});

describe('Parquet', () => {
  async function parquetSite(columns) {
    const space = site();
    const instance = await DuckDBInstance.create();
    const query = `SELECT ${columns}, repeat(md5(n::VARCHAR), 2) AS filler FROM range(1500) AS t(n)`;
    await (await instance.connect()).run(`COPY (${query}) TO '${space.path('a.parquet')}' (COMPRESSION uncompressed)`);
    instance.closeSync();
    return space;
  }

  it('is read by DuckDB with the values that the loaders give', async () => {
    const space = await parquetSite(`
      make_timestamp(1714557600000000 + n * 250500)::TIMESTAMPTZ AS time, make_timestamp(n * 100000) AS clock,
      make_timestamp_ns(n * 1000100) AS nanos, DATE '2024-05-01' + n::INT AS day, 9007199254740000 + n AS id,
      CASE WHEN n = 1400 THEN 'nan'::DOUBLE ELSE n / 4 END AS share, (n / 10)::FLOAT AS small, (n / 8)::DECIMAL(20, 3) AS price,
      n % 2 = 0 AS even, CASE WHEN n > 1300 THEN 'NA' END AS "Late", n::VARCHAR::BLOB AS bytes,
      CASE WHEN n % 3 > 0 THEN {a: n, b: {c: 'x'}} END AS nested`);
    await assertSameAsSqlite(space, 'a.parquet');
    assert.deepEqual(
      partsOf(space, 'a.parquet').map(({start, rows}) => [start?.line, rows]),
      [[1, 1500]],
    );
  });

  for (const column of ['[n, 1]', `CASE WHEN n = 1400 THEN 'inf'::DOUBLE END`, `TIME '10:00:00'`]) {
    it(`is left to the loaders with a column like ${column}`, async () => {
      await assertSameAsSqlite(await parquetSite(`${column} AS odd`), 'a.parquet');
    });
  }
});
