import assert from 'node:assert/strict';
import {after, test} from 'node:test';
import {call, sql} from '../../src/query/sql.ts';
import {connect} from '../../src/ingest/catalog/database.ts';
import {addFunctions, sqliteDialect} from '../../src/store/dialect.ts';
import {allRows, prepare, showQuery} from '../../src/store/statements.ts';
import {render} from '../../src/query/sql.ts';
import {operationCases} from '../support/operations.ts';

const db = connect(':memory:');
addFunctions(db);
after(() => db.close());

const valueOf = expression => allRows(prepare(db, render(sql`SELECT ${expression}`, sqliteDialect)))[0][0];

for (const [operation, examples] of Object.entries(operationCases)) {
  test(`the operation ${operation}`, () => {
    for (const example of examples) {
      assert.equal(valueOf(call(operation, ...example.slice(0, -1))), example.at(-1), `of ${example[0]}`);
    }
  });
}

test('a real keeps the fraction of a division, and a percentile interpolates', () => {
  assert.equal(valueOf(sql`${call('real', 1)} / ${2}`), 0.5);
  assert.equal(valueOf(sql`${call('percentile', sql`value`, 0.25)} FROM json_each('[1, 2, null, 3, 5]')`), 1.75);
});

test('a query that is shown can be pasted into SQLite', () => {
  const query = sql`SELECT ${"it's ?"}, 1 -${-2}, ${1.5}, ${true}`;
  assert.deepEqual(db.prepare(showQuery(query)).raw().get(), ["it's ?", 3, 1.5, 'true']);
});
