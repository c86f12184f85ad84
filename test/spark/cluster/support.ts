import assert from 'node:assert/strict';
import {openEngine} from '../../../src/engines/open.ts';
import {builtInProfiles} from '../../../src/profiles/index.ts';
import {columnOf} from '../../../src/query/fields.ts';
import {call, list, sql} from '../../../src/query/sql.ts';
import {workspace} from '../../support/cli.ts';

export const remote = process.env.LOGDRILL_TEST_SPARK;
assert.ok(remote, 'These tests need a server. Run them with npm run test:spark.');

process.env.LOGDRILL_CACHE = workspace().env.LOGDRILL_CACHE;

export async function engineFor(context, source) {
  const engine = await openEngine({source: {engine: 'spark', remote, ...source}, profiles: builtInProfiles});
  context.after(() => engine.close());
  return engine;
}

/** As text, SQLite writes 0.00001 as 1.0e-05. */
const plainly = cell => (/^-?\d\.\d+e[+-]\d+$/.test(cell) ? String(Number(cell)) : cell);

async function contentOf(engine, {from, fields, rows, untimed, span, clock, timeField}) {
  // Only SQLite can hold numbers and text in one column.
  const columns = fields.map(field => (field.kind === 'mixed' ? call('text', columnOf(field)) : columnOf(field)));
  const own = [sql`_time`, sql`COALESCE(_local, 0)`, sql`_file`, sql`_line`];
  const cells = await engine.query(sql`SELECT ${list([...columns, ...own])} FROM ${from} ORDER BY _order`);
  return {
    rows,
    untimed,
    span,
    clock,
    timeField,
    fields: fields.map(({name, kind}) => `${name}: ${kind}`),
    cells: cells.map(row => row.map(plainly)),
  };
}

/** All that an engine made of some files, as plain data. */
export async function readingOf(context, source) {
  const engine = await engineFor(context, source);
  const {profile, layouts, tables, rejects, badLines, files, notes} = await engine.load();
  const contents = {};
  for (const [name, table] of Object.entries(tables)) contents[name] = await contentOf(engine, table);
  const rejected = await engine.query(sql`SELECT file, line, reason, text FROM ${rejects.from} ORDER BY _order`);
  const bad = await engine.query(sql`SELECT file, line, cause, _time FROM ${badLines.from} ORDER BY file, line`);
  // The cluster does not list empty files.
  const summaries = files
    .filter(({bytes}) => bytes > 0)
    .map(({path, kind, rows, span, unlistedUntimed, addedFields}) => ({
      path,
      kind,
      rows,
      span,
      unlistedUntimed,
      addedFields,
    }));
  return {profile, layouts, tables: contents, rejected, bad, files: summaries, notes: notes.toSorted()};
}

/** Checks that Spark reads some files just as the loaders do, and gives what it read. */
export async function readsAlike(context, source) {
  const reading = await readingOf(context, source);
  assert.deepEqual(reading, await readingOf(context, {...source, engine: 'sqlite'}));
  return reading;
}
