import assert from 'node:assert/strict';
import {execFileSync, spawn} from 'node:child_process';
import {once} from 'node:events';
import {test} from 'node:test';
import {openEngineInChild} from '../../src/engines/open.ts';
import {DataError, UsageError} from '../../src/query/errors.ts';
import {sql} from '../../src/query/sql.ts';
import {childrenOf, collect, isRunning, numbered, site, until} from '../support/engine.ts';
import {root} from '../support/cli.ts';

const forever = sql`WITH RECURSIVE steps (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM steps)`;

const cpuTimeOf = pid => execFileSync('ps', ['-o', 'time=', '-p', String(pid)], {encoding: 'utf8'});

async function withChild(files, look) {
  const place = site(files);
  // The child runs from the sources, and finds their loader from here.
  process.chdir(root);
  const engine = openEngineInChild(place.request(place.path('a.log')));
  try {
    await look(engine, place);
  } finally {
    await engine.close();
  }
  assert.deepEqual(childrenOf(process.pid), []);
}

test('values, progress and the classes of errors cross from the child', () =>
  withChild({'b.log': '{"id":9007199254740993,"ok":true}\n'}, async (engine, {rename}) => {
    await assert.rejects(engine.load(), DataError);
    rename('b.log', 'a.log');
    const progress = [];
    const {log} = (await engine.load({onProgress: ({file}) => progress.push(file)})).tables;
    assert.match(progress[0], /a\.log$/);

    const query = sql`SELECT id, ok FROM ${log.from} WHERE id = ${9007199254740993n}`;
    assert.deepEqual(await engine.query(query), [[9007199254740993n, 'true']]);
    assert.match(await engine.show(query), /id = 9007199254740993$/);
    assert.deepEqual(await collect(engine.originals(sql`SELECT _order FROM ${log.from}`)), [
      '{"id":9007199254740993,"ok":true}',
    ]);
    const tables = [{name: 'log', query, fields: log.fields}];
    const {columns, batches} = await engine.userQuery('select ok from log', tables);
    assert.deepEqual([columns, await collect(batches)], [['ok'], [[true]]]);
    await assert.rejects(engine.userQuery('drop table log', tables), UsageError);
  }));

test('a signal stops a query that would never end, and the others are still answered', () =>
  withChild({'a.log': numbered(0, 3)}, async engine => {
    const {log} = (await engine.load()).tables;
    const [first] = childrenOf(process.pid);
    const controller = new AbortController();
    const endless = engine.query(sql`${forever} SELECT max(n) FROM steps`, {signal: controller.signal});
    const waiting = engine.query(sql`SELECT count(*) FROM ${log.from}`);
    // A query that has not begun is dropped without a kill.
    const idle = cpuTimeOf(first);
    await until(() => cpuTimeOf(first) !== idle);
    const begun = cpuTimeOf(first);
    await until(() => cpuTimeOf(first) !== begun);
    controller.abort();
    await assert.rejects(endless, {name: 'AbortError'});
    assert.deepEqual(await waiting, [[3]]);
    await until(() => !isRunning(first));
  }));

test('an endless stream is read no faster than it is taken', () =>
  withChild({'a.log': numbered(0, 3)}, async engine => {
    await engine.load();
    for await (const batch of engine.stream(sql`${forever} SELECT n FROM steps`)) {
      assert.deepEqual([batch[0], await engine.query(sql`SELECT 7`)], [[1], [[7]]]);
      break;
    }
  }));

test('a child that is killed fails its query with a plain error, and is replaced', () =>
  withChild({'a.log': numbered(0, 3)}, async engine => {
    const {log} = (await engine.load()).tables;
    const endless = engine.query(sql`${forever} SELECT max(n) FROM steps`);
    process.kill(childrenOf(process.pid)[0], 'SIGKILL');
    await assert.rejects(endless, {name: 'DataError', message: /ended unexpectedly/});
    assert.deepEqual(await engine.query(sql`SELECT count(*) FROM ${log.from}`), [[3]]);
  }));

test('the child does not outlive a parent that is killed in the middle of a query', async () => {
  const {env, path, write} = site({'a.log': numbered(0, 3)});
  write(
    'parent.mjs',
    `import {openEngineInChild} from ${JSON.stringify(new URL('../../src/engines/open.ts', import.meta.url))};
    const engine = openEngineInChild({source: {paths: [process.argv[2]]}, profiles: []});
    await engine.load();
    const endless = engine.query({parts: [${JSON.stringify(forever.parts[0])}, ' SELECT max(n) FROM steps']});
    console.log('asked');
    await endless;`,
  );
  const parent = spawn(process.execPath, ['--import', 'tsx', path('parent.mjs'), path('a.log')], {cwd: root, env});
  await once(parent.stdout, 'data');
  const [child] = childrenOf(parent.pid);
  await until(() => execFileSync('ps', ['-o', 'stat=', '-p', String(child)], {encoding: 'utf8'}).startsWith('R'));
  parent.kill('SIGKILL');
  await until(() => !isRunning(child));
});
