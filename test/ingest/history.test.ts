import assert from 'node:assert/strict';
import {existsSync, readFileSync} from 'node:fs';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import fc from 'fast-check';
import {sql} from '../../src/query/sql.ts';
import {collect, range, rowsOf, site} from '../support/engine.ts';

const timeOf = n => new Date(Date.UTC(2024, 4, 1, 0, 7 * n)).toISOString();
/** Long enough for a few records to pass the bytes that a format is detected from. */
const padding = n => 'x'.repeat((n * 7919) % 9000);

const formats = {
  csv: {header: 'time,n,note\n', record: n => `${timeOf(n)},${n},"é\n${padding(n)}"${n % 11 === 10 ? ',extra' : ''}\n`},
  json: {
    header: '',
    record: n => (n % 11 === 10 ? 'oops\n' : `{"time":"${timeOf(n)}","n":${n},"k${n % 13}":"é${padding(n)}"}\n`),
  },
  log4j: {header: '', record: n => `${timeOf(n)} INFO ${n}\n${n % 3 === 0 ? `\tat ${padding(n)}\n` : ''}`},
};

const steps = fc.array(
  fc.record({
    change: fc.constantFrom('append', 'append', 'append', 'tear', 'rename', 'copy', 'gzip', 'expire'),
    size: fc.integer({min: 1, max: 12}),
    load: fc.boolean(),
  }),
  {minLength: 4, maxLength: 14},
);

/** Writes and rotates a log as a server and logrotate would. */
function server({append, path, remove, rename, write}, {header, record}) {
  const rotated = [];
  let [written, unwritten] = [0, Buffer.alloc(0)];
  const next = count =>
    Buffer.from(
      range((written += count) - count, count)
        .map(record)
        .join(''),
    );
  const add = (count, held = 0) => {
    const bytes = Buffer.concat([unwritten, next(count)]);
    append('d/a.log', bytes.subarray(0, bytes.length - held));
    unwritten = bytes.subarray(bytes.length - held);
  };
  const rotate = move => {
    add(0);
    for (const [at, suffix] of [...rotated.entries()].reverse()) {
      rename(`d/a.log.${at + 1}${suffix}`, `d/a.log.${at + 2}${suffix}`);
    }
    rotated.unshift('');
    move();
    write('d/a.log', Buffer.concat([Buffer.from(header), next(2)]));
  };
  write('d/a.log', Buffer.concat([Buffer.from(header), next(3)]));
  return {
    written: () => written,
    append: add,
    tear: size => add(1, Math.min(size, 4)),
    rename: () => rotate(() => rename('d/a.log', 'd/a.log.1')),
    copy: () => rotate(() => write('d/a.log.1', readFileSync(path('d/a.log')))),
    gzip() {
      for (const at of rotated.keys()) {
        const file = `d/a.log.${at + 1}`;
        if (!existsSync(path(file))) continue;
        write(`${file}.gz`, gzipSync(readFileSync(path(file))));
        remove(file);
        rotated[at] = '.gz';
      }
    },
    expire: () => rotated.length > 0 && remove(`d/a.log.${rotated.length}${rotated.pop()}`),
  };
}

async function everything({tables: {log}, rejects, files, notes, profile}, engine) {
  const fields = log.fields.map(({name, kind}) => ({name, kind}));
  return {
    dataset: {...log, fields, files, notes, profile, rejected: rejects.rows},
    rows: await rowsOf(engine, log, '_file', '_line', '_time', ...fields.map(({name}) => name)),
    quarters: await engine.query(sql`SELECT * FROM ${log.quarters} ORDER BY 1`),
    rejects: await engine.query(sql`SELECT file, line, reason, text FROM ${rejects.from} ORDER BY _order`),
    originals: await collect(engine.originals(sql`SELECT _order FROM ${log.from} ORDER BY _order`)),
  };
}

const runs = {seed: 20240501, numRuns: Number(process.env.PROPERTY_RUNS ?? 10)};

for (const [name, format] of Object.entries(formats)) {
  test(`any history of appends and rotations equals one fresh load: ${name}`, () =>
    fc.assert(
      fc.asyncProperty(steps, async history => {
        const place = site();
        const log = server(place, format);
        for (const {change, size, load} of history) {
          log[change](size);
          if (load) await place.visit('d');
        }
        const incremental = await place.visit('d', {}, everything);
        process.env.LOGDRILL_CACHE += '-fresh';
        assert.deepEqual(incremental, await place.visit('d', {}, everything));
      }),
      runs,
    ));
}

test('an archive that sees every file before it expires ends with each record once', () =>
  fc.assert(
    fc.asyncProperty(steps, async history => {
      const place = site();
      const log = server(place, formats.json);
      for (const {change, size, load} of history) {
        if (load || change === 'expire') await place.visit('d', {db: 'keep.db'});
        log[change](size);
      }
      log.append(1);
      const kept = (await place.column('d', 'n', {db: 'keep.db'})).sort((a, b) => a - b);
      assert.deepEqual(
        kept,
        range(0, log.written()).filter(n => n % 11 !== 10),
      );
    }),
    runs,
  ));
