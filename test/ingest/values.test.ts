import assert from 'node:assert/strict';
import {test} from 'node:test';
import {sql} from '../../src/query/sql.ts';
import {micros, range, rowsOf, site} from '../support/engine.ts';

const kinds = ({tables}) => Object.fromEntries(tables.log.fields.map(({name, kind}) => [name, kind]));

test('each value stays as it was written', async () => {
  const {rows, visit} = site({
    'a.csv': 'zip,big,huge,price,blank\n007,9007199254740993,18446744073709551615,1.5,\n7,-9223372036854775808,1,2,\n',
  });
  assert.deepEqual(await rows('a.csv', ['zip', 'big', 'huge', 'price', 'blank']), [
    ['007', 9007199254740993n, '18446744073709551615', 1.5, null],
    [7, -9223372036854775808n, 1, 2, null],
  ]);
  assert.deepEqual(kinds(await visit('a.csv')), {
    zip: 'mixed',
    big: 'integer',
    huge: 'mixed',
    price: 'number',
    blank: 'empty',
  });
});

test('integers are stored as integers, and booleans as their words', async () => {
  await site({'a.jsonl': '{"n":3,"ok":true}\n{"n":0.5,"ok":false}\n'}).visit('a.jsonl', {}, async (dataset, engine) => {
    assert.deepEqual(kinds(dataset), {n: 'number', ok: 'boolean'});
    assert.deepEqual(await engine.query(sql`SELECT typeof(n), ok, ok = ${true} FROM ${dataset.tables.log.from}`), [
      ['integer', 'true', 1],
      ['real', 'false', 0],
    ]);
  });
});

test('NA is missing among numbers, and text again once the field turns out to hold text', async () => {
  const {append, column, visit} = site({'a.csv': `id,code\n${'1,5\n'.repeat(20_000)}2,NA\n3,\\N\n4,NULL\n`});
  assert.deepEqual((await column('a.csv', 'code')).slice(-4), [5, null, null, null]);
  assert.equal(kinds(await visit('a.csv')).code, 'integer');
  append('a.csv', '5,US\n');
  assert.deepEqual((await column('a.csv', 'code')).slice(-5), [5, 'NA', '\\N', 'NULL', 'US']);
  assert.equal(kinds(await visit('a.csv')).code, 'mixed');
});

test('a field goes back to its kind, or away, when the file that changed it goes', async () => {
  const {remove, visit} = site({'d/a.csv': 'id,n\n1,2\n', 'd/b.csv': 'id,n,more\n1,x,y\n'});
  assert.deepEqual(kinds(await visit('d')), {id: 'integer', n: 'mixed', more: 'text'});
  remove('d/b.csv');
  assert.deepEqual(kinds(await visit('d')), {id: 'integer', n: 'integer'});
});

test('any name can be a field, and gets a column of its own', async () => {
  const names = [
    'id',
    'Id',
    '_id',
    '_time',
    'rowid',
    'a"b',
    'a`b',
    'ab',
    '__proto__',
    'select',
    '?',
    '@id',
    '_',
    '시각',
  ];
  const {visit} = site({'a.jsonl': `{${names.map((name, at) => `${JSON.stringify(name)}:${at}`)}}\n`});
  await visit('a.jsonl', {}, async ({tables: {log}}, engine) => {
    assert.deepEqual(await rowsOf(engine, log, ...names), [range(0, names.length)]);
    assert.equal(new Set(log.fields.map(({column}) => column.toLowerCase())).size, names.length);
    assert.ok(log.fields.every(({column}) => !/^_|`/.test(column)));
  });
});

test('fields past 1,900 go into one JSON field, also when several files bring them', async () => {
  const record = prefix => `${JSON.stringify(Object.fromEntries(range(0, 1000).map(at => [prefix + at, at])))}\n`;
  await site({'d/a.jsonl': record('a'), 'd/b.jsonl': record('b')}).visit('d', {}, async ({tables: {log}}, engine) => {
    assert.equal(log.fields.length, 1901);
    const [first, second] = await rowsOf(engine, log, 'a999', 'b899', '_overflow');
    assert.deepEqual(first, [999, null, null]);
    assert.deepEqual(second.slice(0, 2), [null, 899]);
    assert.deepEqual(Object.values(JSON.parse(second[2])), range(900, 100));
  });
});

test('times, their span and their counts per quarter hour are known without a scan', async () => {
  const times = ['1969-12-31T23:59:59Z', '2024-05-01T12:14:59+02:00', '2024-05-01 10:00:00', '2024-05-01T10:15:00Z'];
  const {visit} = site({'a.csv': `time,n\n${[...times, 'soon', ''].map(time => `${time},1\n`).join('')}`});
  await visit('a.csv', {time: 'time'}, async ({tables: {log}, notes}, engine) => {
    assert.deepEqual([log.rows, log.untimed, log.clock, log.timeField], [6, 2, 'mixed', 'time']);
    assert.deepEqual(log.span, {first: -1_000_000, last: micros('2024-05-01T10:15Z')});
    assert.deepEqual((await rowsOf(engine, log, '_local')).flat().map(Boolean), [
      false,
      false,
      true,
      false,
      false,
      false,
    ]);
    assert.deepEqual(await engine.query(sql`SELECT _time, _rows FROM ${log.quarters} ORDER BY 1`), [
      [micros('1969-12-31T23:45Z'), 1],
      [micros('2024-05-01T10:00Z'), 2],
      [micros('2024-05-01T10:15Z'), 1],
    ]);
    assert.match(notes.join(), /^1 row has a time that could not be read, and is kept/);
  });
});

test('a flight is at its date and scheduled departure, else its actual one', async () => {
  const flights = ['1,3,5,700', '1,3,NA,1530', '1,3,2400,1', '1,3,NA,NA', '2,30,900,900'];
  const header = 'Year,Month,DayofMonth,CRSDepTime,DepTime,UniqueCarrier,Origin,Dest\n';
  const {column} = site({'f.csv': header + flights.map(flight => `2008,${flight},WN,IAD,TPA\n`).join('')});
  const expected = ['00:05', '15:30', '23:59', '00:00'].map(clock => micros(`2008-01-03T${clock}Z`));
  assert.deepEqual(await column('f.csv', '_time'), [...expected, null]);
});

test('--time picks the field in any case, and a slip in it is told with the likely name', async () => {
  const {column, visit} = site({
    'a.csv': 'start,finish\n2024-05-01,2024-06-01\n',
    'a.jsonl': `${'{"n":1}\n'.repeat(500)}{"finish":"2024-06-01"}\n`,
  });
  assert.deepEqual(await column('a.csv', '_time', {time: 'FINISH'}), [micros('2024-06-01')]);
  assert.equal((await column('a.jsonl', '_time', {time: 'finish'})).at(-1), micros('2024-06-01'));
  for (const file of ['a.csv', 'a.jsonl', 'a.jsonl']) {
    await assert.rejects(visit(file, {time: 'finsh'}), {
      name: 'UsageError',
      message: /--time.*finsh.*Did you mean finish/,
    });
  }
});

test('a field whose name is half a character stays one field when the file grows', async () => {
  const {append, column} = site({'a.jsonl': '{"\\ud800":1}\n'});
  await column('a.jsonl', '\ufffd');
  append('a.jsonl', '{"\\ud800":2}\n');
  assert.deepEqual(await column('a.jsonl', '\ufffd'), [1, 2]);
});

test("a filter past SQLite's limit on values is refused with what would work", () => {
  const where = `n in (${'1,'.repeat(33_000)}1)`;
  const {status, stderr} = site({'a.csv': 'n\n1\n'}).run(['run', 'rows', 'a.csv', '--where', where]);
  assert.equal(status, 2);
  assert.match(stderr, /more values than SQLite allows.*--join/);
});

test("an archive's name may end in a space", async () => {
  const {column, visit} = site({'a.csv': 'n\n1\n'});
  await visit('a.csv', {db: 'keep '});
  assert.deepEqual(await column('keep ', 'n'), [1]);
});
