import assert from 'node:assert/strict';
import {test} from 'node:test';
import fc from 'fast-check';
import {evaluateFilter} from '../../src/query/filter/evaluate.ts';
import {parseFilter} from '../../src/query/filter/parse.ts';
import {FilterError} from '../../src/query/filter/syntax.ts';
import {cellFilter} from '../../src/query/filter/write.ts';
import {openText} from '../support/session.ts';

const records = [
  {n: 1, level: 'ERROR', ms: 10, path: '/a(1)', mixed: 7, ok: true, 'odd name': "it's"},
  {n: 2, level: 'info', ms: 9.5, path: '/b', mixed: '007', ok: false, 'odd name': 'Zürich'},
  {n: 3, level: 'warn', ms: null, path: '/api/x', mixed: 'seven', ok: null, 'odd name': '100%'},
  {n: 4, level: null, ms: 200, path: null, mixed: 70, ok: true, 'odd name': 'a and b'},
];
const log = await openText(records.map(record => `${JSON.stringify(record)}\n`).join(''), {name: 'log.jsonl'});

const cases = {
  'ms > 9.5': [1, 4],
  'ms<=10 and n>1': [2],
  'ms != 10': [2, 3, 4],
  'not ms > 20': [1, 2, 3],
  'ms = ten': [],
  'ms = 2xx': [4],
  'ms not in (1xx, 2XX)': [1, 2, 3],
  'ms is null or path IS NULL': [3, 4],
  'ms is not null and not (n = 1 or n = 2)': [4],
  'n = 1 or n = 2 and ms > 100': [1],
  'level = Error': [1],
  'level in (INFO, "warn")': [2, 3],
  'level not in (info)': [1, 3, 4],
  'level ~ ^(Err|warn)': [1, 3],
  'path ~ ^/(api|b)': [2, 3],
  'path !~ api': [1, 2, 4],
  'path = /a(1)': [1],
  '(path = /b)': [2],
  'mixed = 7': [1],
  'mixed = 007': [2],
  'mixed > 5': [1, 4],
  'ok = true': [1, 4],
  '`odd name` = "a and b"': [4],
  "`odd name` = 'it''s'": [1],
  ZÜRICH: [2],
  '"0%"': [3],
  '200': [4],
  'not seven and not "a and"': [1, 2],
};

for (const [text, wanted] of Object.entries(cases)) {
  test(`${text}, in SQL and in memory`, async () => {
    assert.deepEqual(
      (await log.table('rows', {}, {where: text})).map(({n}) => n),
      wanted,
    );
    const subject = record => ({valueOf: word => record[word.text], values: Object.values(record)});
    const inMemory = records.filter(record => evaluateFilter(parseFilter(text), subject(record))).map(({n}) => n);
    // In memory a cell has no column to be mixed in, so 007 is also the number 7.
    if (text !== 'mixed = 007') assert.deepEqual(inMemory, wanted);
  });
}

test('a mistake says where it is and what would work', async () => {
  const setting = await log.session.datasetInfo(log.viewOf('rows'));
  const faults = [
    ['ms >', 4, /Expected a value after >/],
    ['level = a b', 10, /quotes/],
    ['(ms > 1', 0, /never closed/],
    ['path = "x', 7, /never closed/],
    ['n = 1 and pth = x', 10, /Did you mean path/],
    ['path ~ [', 7, /regular expression/],
    ['ms => 1', 3, /Did you mean >=/],
    ['ms > slow', 5, /holds numbers/],
    ['n in (1, 2', 10, /Expected , or \)/],
    ['', 0, /Expected a condition/],
  ];
  for (const [text, position, message] of faults)
    assert.throws(() => setting.checkFilter(text), {position, message}, text);
});

test('any field and value can be written as a filter and read back', () => {
  const text = fc.string({unit: fc.constantFrom(...'a1 \'"`\\(),=!~<한\n'), maxLength: 8});
  const word = fc.oneof(text, fc.constantFrom('and', 'NOT', 'null'));
  const check = (field, value) => {
    const filter = parseFilter(cellFilter(field, value, true));
    assert.deepEqual([filter.field.text, filter.operator, filter.value.text], [field, '=', value]);
  };
  fc.assert(fc.property(word, word, check), {seed: 1, numRuns: 500});
});

test('any text is a filter or a FilterError', () => {
  const piece = fc.constantFrom(...'( ) and or not in is null = != ~ < , " \' ` a 1'.split(' '), ' ');
  const check = pieces => {
    try {
      assert.ok(parseFilter(pieces.join('')).type);
    } catch (error) {
      assert.ok(error instanceof FilterError && error.position <= pieces.join('').length);
    }
  };
  fc.assert(fc.property(fc.array(piece, {maxLength: 12}), check), {seed: 1, numRuns: 2000});
  assert.throws(() => parseFilter('('.repeat(100_000)), /nested over 64/);
});

test('the field of the time compares as a time, however it is written', async () => {
  const web = await openText('n,when\n1,30/Apr/2024:23:00:00 +0000\n2,01/May/2024:08:00:00 +0000\n');
  assert.deepEqual(
    (await web.table('rows', {}, {where: 'when > 2024-05-01T07:00Z'})).map(({n}) => n),
    [2],
  );
});
