import assert from 'node:assert/strict';
import {test} from 'node:test';
import fc from 'fast-check';
import {indentJson, locationInFile} from '../../src/ui/state/record.ts';
import {RowWindow} from '../../src/ui/state/row-window.ts';

const {signal} = new AbortController();

/** Pages through the numbers from `first` up to `end`, and counts the rows that it hands out. */
function numbers(first, end) {
  const pager = {
    fetched: 0,
    rows(from, to) {
      const [start, stop] = [Math.max(first, from), Math.min(end, to)];
      pager.fetched += stop - start;
      return Array.from({length: stop - start}, (_, at) => ({cells: [start + at], cursor: [start + at]}));
    },
    after: async (row, count) =>
      pager.rows((row?.cursor[0] ?? first - 1) + 1, (row?.cursor[0] ?? first - 1) + 1 + count),
    before: async (row, count) => pager.rows((row?.cursor[0] ?? end) - count, row?.cursor[0] ?? end),
  };
  return pager;
}

test('after any moves the window holds the right rows for a screen around the cursor, and few others', async () => {
  const moves = fc.array(fc.constantFrom(1, -1, 97, 97, 97, -97, -97, Infinity, -Infinity), {
    maxLength: 80,
    size: 'max',
  });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(1, 151, 400, 401, 999, 10_000_000), moves, async (count, steps) => {
      const pager = numbers(0, count);
      const window = new RowWindow(pager, count);
      let cursor = 0;
      for (const step of [0, ...steps]) {
        const wanted = Math.max(0, Math.min(count - 1, cursor + step));
        pager.fetched = 0;
        cursor = await window.fetchNear(wanted, signal);
        assert.equal(cursor, wanted);
        for (const index of [Math.max(0, cursor - 100), cursor, Math.min(count - 1, cursor + 100)]) {
          assert.deepEqual(window.at(index).cells, [index]);
        }
        assert.ok(pager.fetched <= 500 && window.held.length <= 2000);
      }
    }),
    {seed: 1, numRuns: 150},
  );
});

test('the cursor finds its row again after rows were added before it or dropped', async () => {
  const row = {cells: [5], cursor: [5]};
  const grown = new RowWindow(numbers(-20, 2000), 2020);
  assert.equal(await grown.fetchAround(row, 5, signal), 25);
  assert.deepEqual(grown.at(25).cells, [5]);
  const slid = new RowWindow(numbers(10, 2000), 1990);
  assert.equal(await slid.fetchAround(row, 5, signal), 0);
  assert.deepEqual(slid.at(0).cells, [10]);
});

test('a Parquet file has rows where others have lines', () => {
  const dataset = {
    files: [
      {path: '/a', format: 'parquet'},
      {path: '/b', format: 'csv'},
    ],
  };
  assert.deepEqual([locationInFile(dataset, '/a', 7), locationInFile(dataset, '/b', 7)], ['row 7', 'line 7']);
});

test('JSON is indented as JSON.stringify would, but keeps its digits', () => {
  fc.assert(
    fc.property(fc.jsonValue(), value => indentJson(JSON.stringify(value)) === JSON.stringify(value, null, 2)),
    {seed: 1},
  );
  assert.equal(indentJson('{"id": 12345678901234567890}'), '{\n  "id": 12345678901234567890\n}');
});
