import assert from 'node:assert/strict';
import {existsSync, readdirSync} from 'node:fs';
import {basename, join} from 'node:path';
import {Connection} from '../../src/ingest/catalog/driver.ts';
import {globSync} from 'tinyglobby';
import {sql} from '../../src/query/sql.ts';
import {collect, rowsOf} from '../support/engine.ts';

export const duckdb = {engine: 'duckdb'};

/** All that an engine says of some files. */
async function everything(dataset, engine) {
  const {version: _version, tables, rejects, ...rest} = dataset;
  const {log} = tables;
  const {from: _from, quarters: _quarters, ...table} = log;
  const fields = ['_file', '_line', '_time', '_local', ...log.fields.map(({name}) => name)];
  return {
    rows: await rowsOf(engine, log, ...fields),
    rejects: await engine.query(sql`SELECT file, line, reason, text FROM ${rejects.from} ORDER BY _order`),
    originals: await collect(engine.originals(sql`SELECT _order FROM ${log.from} ORDER BY _order DESC`)),
    table,
    ...rest,
  };
}

export async function assertSameAsSqlite(space, paths, flags = {}) {
  const expected = await space.visit(paths, flags, everything);
  const actual = await space.visit(paths, {...flags, ...duckdb}, everything);
  for (const [at, row] of expected.rows.entries()) assert.deepEqual(actual.rows[at], row);
  assert.deepEqual(actual, expected);
  return actual;
}

export function homesOf({env}) {
  const homes = readdirSync(env.LOGDRILL_CACHE).map(name => join(env.LOGDRILL_CACHE, name));
  return homes.filter(home => existsSync(join(home, 'catalog.db')));
}

export const partFilesOf = ({env}) => globSync('*/parts/*', {cwd: env.LOGDRILL_CACHE, absolute: true});

/** The parts that the cache has of a file. */
export function partsOf(space, file) {
  return homesOf(space).flatMap(home => {
    const catalog = new Connection(join(home, 'catalog.db'), {readonly: true});
    const entries = catalog.prepare('SELECT path, state FROM files').all();
    catalog.close();
    return entries.filter(({path}) => basename(path) === file).flatMap(({state}) => JSON.parse(state).parts);
  });
}

export function isReadByDuckdb(space, file, line) {
  return partsOf(space, file).some(({start, rows}) => start && line >= start.line && line < start.line + rows);
}
