import assert from 'node:assert/strict';
import {chmodSync, statSync, utimesSync} from 'node:fs';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import fc from 'fast-check';
import {missingFigures, trippedBy} from '../../src/runner/check.ts';
import {coverageFailures} from '../../src/runner/coverage.ts';
import {workspace} from '../support/cli.ts';
import {openPath, summaryOf} from '../support/session.ts';

const iso = (n, day = 1) => new Date(Date.UTC(2024, 4, day, 10, 0, n)).toISOString();
const clock = (n, day) => iso(n, day).slice(11, 19);
const json = record => `${JSON.stringify(record)}\n`;

/** Each writes line `n`, as an error or not. */
const formats = {
  text: (n, bad, day) => `${iso(n, day).replace('T', ' ').slice(0, -1)} ${bad ? 'ERROR' : 'INFO'} step ${n} done\n`,
  json: (n, bad, day) => json({time: iso(n, day), level: bad ? 'error' : 'info', msg: `step ${n}`}),
  logfmt: (n, bad, day) => `ts=${iso(n, day)} level=${bad ? 'error' : 'info'} msg="step ${n}"\n`,
  access: (n, bad, day = 1) =>
    `192.0.2.1 - - [0${day}/May/2024:${clock(n, day)} +0000] "GET /${n} HTTP/1.1" ${bad ? 503 : 200} 5 "-" "curl"\n`,
};
const laterFormats = {
  ...formats,
  renamedTime: (n, bad) => json({stamped: iso(n), level: bad ? 'error' : 'info', msg: `step ${n}`}),
  renamedLevel: (n, bad) => json({time: iso(n), grade: bad ? 'error' : 'info', msg: `step ${n}`}),
  renamedAll: (n, bad) => json({when: iso(n), grade: bad ? 'error' : 'info', said: `step ${n}`}),
  table: (n, bad) => `${iso(n)};${bad ? 'E' : 'I'};step ${n}\n`,
};
const lines = (format, first, count, bad = false, day = 1) =>
  Array.from({length: count}, (_, at) => format(first + at, bad, day)).join('');

async function failuresOf(path, scope = {}, engine = 'sqlite') {
  const check = 'error_percent > 1';
  const {result, datasetInfo, datedRows} = await (await openPath(path, {source: {engine}})).ask('overview', {}, scope);
  return [
    ...(datedRows === 0 ? ['no rows'] : []),
    ...[(await trippedBy(check, [result], datasetInfo.clock)) ?? []].flat(),
    ...missingFigures(check, [result]),
    ...coverageFailures(datasetInfo.coverage, 1),
  ];
}

test('a check never passes when errors follow a change of format, keys or compression', async () => {
  const change = fc.record({
    before: fc.constantFrom(...Object.keys(formats)),
    after: fc.constantFrom(...Object.keys(laterFormats)),
    at: fc.integer({min: 5, max: 400}),
    errors: fc.integer({min: 6, max: 60}),
    how: fc.constantFrom('same file', 'rotated', 'gzip appended', 'gzip cut short'),
    date: fc.constantFrom(undefined, '2024-05-01', 'latest'),
  });
  const holds = async ({before, after, at, errors, how, date}) => {
    const [healthy, failing] = [lines(formats[before], 0, at), lines(laterFormats[after], at, errors, true)];
    const files = {
      'same file': {'logs/app.log': healthy + failing},
      rotated: {'logs/app.log.1': healthy, 'logs/app.log': failing},
      'gzip appended': {'logs/app.log': Buffer.concat([Buffer.from(healthy), gzipSync(failing)])},
      'gzip cut short': {'logs/app.log.1': healthy, 'logs/app.log.gz': gzipSync(failing).subarray(0, 40)},
    }[how];
    // An error that names the file has status 1, which is no pass either.
    const failures = await failuresOf(workspace(files).path('logs'), {date}).catch(error => {
      assert.equal(error.name, 'DataError');
      return [error.message];
    });
    assert.notDeepEqual(failures, []);
  };
  await fc.assert(fc.asyncProperty(change, holds), {seed: 13, numRuns: Number(process.env.LOGDRILL_TEST_RUNS ?? 40)});
});

test('healthy logs pass, with stack traces, a stray line, a picture and a readme', async () => {
  const trace = 'java.io.IOException: closed\n\tat a.B.c(B.java:1)\nCaused by: x.Y: z\n\t... 3 more\n';
  for (const [name, format] of Object.entries(formats)) {
    const middle = name === 'text' ? trace.repeat(5) : 'stray\n';
    const {path} = workspace({
      'logs/app.log': lines(format, 0, 100) + middle + lines(format, 100, 100),
      'logs/README.md': '# Logs\nThey are rotated daily.\n',
      'logs/logo.png': Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01', 'latin1'),
    });
    assert.deepEqual(await failuresOf(path('logs')), [], name);
  }
});

for (const engine of ['sqlite', 'duckdb']) {
  test(`a rejected line belongs to the day of the record before it, or else after it, on ${engine}`, async () => {
    const day = number => lines(formats.json, 0, 20, false, number);
    const {path} = workspace({'app.log': `{"cut\n${day(1)}${day(2)}{"cut\n{"cut\n${day(3)}`});
    const {ask} = await openPath(path('app.log'), {source: {engine}});
    const rejected = async date => summaryOf((await ask('overview', {}, {date})).result).rejected;
    assert.deepEqual(
      [await rejected('2024-05-01'), await rejected('2024-05-02'), await rejected('2024-05-03')],
      [1, 2, 0],
    );
    const listed = (await ask('rejects', {}, {date: '2024-05-02'})).result.rows.map(([, line]) => line);
    assert.deepEqual(listed, [42, 43]);
    assert.deepEqual(await failuresOf(path('app.log'), {date: '2024-05-03'}, engine), []);
    assert.match(
      (await failuresOf(path('app.log'), {date: '2024-05-02'}, engine)).join(),
      /2 lines \(9.09%\).*line 42/,
    );
  });
}

test('a damaged file that was last written before the dates does not fail their check', async () => {
  const {path} = workspace({
    'logs/app.log': lines(formats.json, 0, 20, false, 9),
    'logs/app.log.7.gz': gzipSync(lines(formats.json, 0, 20)).subarray(0, 30),
  });
  utimesSync(path('logs/app.log.7.gz'), new Date('2024-05-02'), new Date('2024-05-02'));
  assert.deepEqual(await failuresOf(path('logs'), {date: '2024-05-09'}), []);
  assert.match((await failuresOf(path('logs'), {date: '2024-05'})).join(), /app\.log\.7\.gz may hold these dates/);
});

test('the command exits with 3 and says why under --quiet, unless --tolerate allows it', () => {
  const {run, write} = workspace({'app.log': `${lines(formats.json, 0, 97)}{"cut\n{"cut\n{"cut\n`});
  const check = ['run', 'overview', 'app.log', '--quiet', '--fail-if', 'errors > 0'];
  const {status, stderr} = run(check);
  assert.equal(status, 3);
  assert.match(stderr, /3 lines \(3%\) were not understood.*app\.log, line 98/);
  assert.equal(run([...check, '--tolerate', '3%']).status, 0);
  write('app.log', gzipSync(lines(formats.json, 0, 20)).subarray(0, 15));
  assert.equal(run(check).status, 3, 'the only file is damaged');
});

test('a new archive is as private as its files', async () => {
  const {path} = workspace({'app.log': lines(formats.json, 0, 3)});
  chmodSync(path('app.log'), 0o600);
  await (await openPath(path('app.log'), {source: {db: path('kept.db')}})).ask('overview');
  for (const name of ['kept.db', 'kept.db-wal']) assert.equal(statSync(path(name)).mode & 0o077, 0, name);
});
