import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import {createWriteStream, readdirSync} from 'node:fs';
import {test} from 'node:test';
import {listCache} from '../../src/cache/eviction.ts';
import {cacheFolder} from '../../src/cache/folders.ts';
import {openEngine, openEngineInChild} from '../../src/engines/open.ts';
import {sql} from '../../src/query/sql.ts';
import {childrenOf, collect, micros, numbered, range, rowsOf, site, until} from '../support/engine.ts';
import {root} from '../support/cli.ts';

/** Opens an engine on a named pipe, which is spooled just as stdin is. */
async function withPipe({open = openEngine, flags}, look) {
  const place = site();
  execFileSync('mkfifo', ['pipe']);
  process.chdir(root);
  const engine = await open(place.request(place.path('pipe'), flags));
  const pipe = createWriteStream(place.path('pipe'));
  try {
    await look(engine, pipe);
  } finally {
    pipe.end();
    await engine.close();
  }
  assert.deepEqual(readdirSync(cacheFolder()), []);
}

const numbersIn = async (engine, {tables}) => (await rowsOf(engine, tables.log, 'n')).flat();

test('a pipe is read to its end, and leaves nothing in the cache', () =>
  withPipe({}, async (engine, pipe) => {
    pipe.end(numbered(0, 5000));
    assert.deepEqual(await numbersIn(engine, await engine.load()), range(0, 5000));
  }));

test('what a pipe has sent outlasts the child process', () =>
  withPipe({open: openEngineInChild}, async (engine, pipe) => {
    pipe.write(numbered(0, 3));
    await engine.load({following: true});
    const [child] = childrenOf(process.pid);
    process.kill(child, 'SIGKILL');
    await engine.query(sql`SELECT 1`).catch(() => undefined);
    pipe.end(numbered(3, 2));
    assert.deepEqual(await numbersIn(engine, await engine.load()), range(0, 5));
  }));

test('a followed pipe keeps only its window on disk, even with a row dated far ahead', () =>
  withPipe({}, async (engine, pipe) => {
    const [perRound, padding] = [1000, 'x'.repeat(1000)];
    const timeOf = n => new Date(Date.UTC(2024, 4, 1, 0, 0, n)).toISOString();
    const line = n => `${timeOf(n)},${n},${padding}`;
    pipe.write(`time,n,note\n2999-01-01T00:00:00Z,-1,ahead\nnever,-2,untimed\n${timeOf(0)},a,line,too,long\n`);
    let dataset;
    const sizes = [];
    for (const round of range(0, 30)) {
      const numbers = range(round * perRound, perRound);
      pipe.write(`${numbers.map(line).join('\n')}\n`);
      await until(async () => {
        dataset = await engine.load({following: true, keepFrom: micros(timeOf(numbers[0]))});
        const [[last]] = await engine.query(sql`SELECT max(n) FROM ${dataset.tables.log.from}`);
        return last === numbers.at(-1) && dataset.rejects.rows <= Number(round === 0);
      });
      sizes.push(listCache()[0].bytes);
    }
    const {log} = dataset.tables;
    assert.deepEqual(await numbersIn(engine, dataset), [-1, ...range(29 * perRound, perRound)]);
    assert.deepEqual([log.rows, log.untimed], [perRound + 1, 0]);
    assert.deepEqual(await engine.query(sql`SELECT sum(_rows) FROM ${log.quarters}`), [[perRound + 1]]);
    assert.deepEqual(await collect(engine.originals(sql`SELECT max(_order) FROM ${log.from}`)), [line(29_999)]);
    assert.ok(Math.max(...sizes) < 20 * 2 ** 20, `30 MB were sent, and the disk held ${sizes}`);
  }));
