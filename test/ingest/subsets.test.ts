import assert from 'node:assert/strict';
import {appendFileSync, readFileSync, rmSync} from 'node:fs';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import fc from 'fast-check';
import {openEngine} from '../../src/engines/open.ts';
import {builtInProfiles} from '../../src/profiles/index.ts';
import {Session} from '../../src/runner/session.ts';
import {workspace} from '../support/cli.ts';
import {range} from '../support/engine.ts';

const sum = numbers => numbers.reduce((a, b) => a + b, 0);
const gapBytes = 96 * 1024;
const start = Date.UTC(2024, 4, 1);

/** A line a minute and a half, and now and then one that stands weeks from its place. */
const timeOf = n => new Date(n % 997 === 500 ? start + (n % 5) * 86_400_000 + 3000 : start + n * 90_000);
const levelOf = n => ['INFO', 'INFO', 'WARN', 'INFO', 'DEBUG', 'ERROR', 'INFO'][n % 7];
const wordOf = n => (n % 811 === 3 ? ['Needle', 'NEEDLE', 'needles'][n % 3] : `hay${n % 13}`);
const months = ['May', 'Jun'];

const formats = {
  text(n) {
    const frames = range(0, n % 1499 === 0 ? 900 : 3).map(at => `\tat a.B.c${at}(B.java:${at})\n`);
    const trace =
      n % 7 === 5
        ? `java.io.IOException: ${wordOf(n + 400)}${n % 1001 === 5 ? ' at 10:15' : ''}\n${frames.join('')}`
        : '';
    // A crash is a record of its own, with the time of the line before it.
    const crash = n % 7 === 1 ? `panic: ${wordOf(n + 200)}\n\ngoroutine 1 [running]:\n\tmain.go:8\n` : '';
    const time = timeOf(n).toISOString().replace('T', ' ').slice(0, -1);
    return `${time} ${levelOf(n)} [pool-${n % 4}] a.Service - step ${n} of ${wordOf(n)}\n${trace}${crash}`;
  },
  json(n) {
    const late = n > 4000 ? `,"late":${n % 3}` : '';
    const word = n % 1013 === 7 ? String.raw`nee\u0064le` : wordOf(n);
    const line = `{"level":"${levelOf(n)}","time":"${timeOf(n).toISOString()}","msg":"step ${n} of ${word}"${late}}\n`;
    return n % 960 === 959 ? `${line}{"cut\n` : line;
  },
  access(n) {
    const [, month, day, clock] = /-(\d\d)-(\d\d)T(.{8})/.exec(timeOf(n).toISOString());
    const request = `"GET /${wordOf(n)} HTTP/1.1" ${n % 7 === 5 ? 500 : 200} ${n}`;
    return `192.0.2.${n % 9} - - [${day}/${months[month - 5]}/2024:${clock} ${n % 2000 < 1900 ? '+0000' : '+0530'}] ${request} "-" "curl"\n`;
  },
  csv: n => `${n},${timeOf(n).toISOString()},${levelOf(n)},"${wordOf(n)}, said ${n % 3}",${n % 17}.5\n`,
};
const headers = {csv: 'n,time,level,said,price\n'};
const linesOf = (format, first, count) =>
  (first === 0 ? (headers[format] ?? '') : '') + range(first, count).map(formats[format]).join('');
const fieldsOf = {text: ['level', 'message'], json: ['level', 'late'], access: ['path', 'ip'], csv: ['said', 'price']};

/** Asks one question as a command does: with an engine of its own. */
async function ask({path}, cache, {analysis, options = {}, where = [], engine: engineName, ...scope}, request) {
  process.env.LOGDRILL_CACHE = path(cache);
  const source = {paths: [path('logs')], engine: engineName};
  const engine = await openEngine({source, profiles: builtInProfiles, gapBytes});
  try {
    const view = {source, tz: 'UTC', ...scope, steps: [{analysis, options, where}]};
    const {result, datasetInfo} = await new Session(engine, builtInProfiles).answer(view, {
      forScripts: true,
      limit: 60,
      ...request,
    });
    const {summary, columns, rows, total} = result;
    return {answer: {summary, columns, rows, total}, notes: result.notes, dataset: datasetInfo.dataset};
  } finally {
    await engine.close();
  }
}

function questionsOn(format) {
  const by = fc.constantFrom(...fieldsOf[format]);
  const what = fc.oneof(
    by.map(field => ({analysis: 'top', options: {by: field}})),
    fc.constantFrom('rows', 'overview', 'rejects', 'hourly').map(analysis => ({analysis})),
    fc.constantFrom('needle', 'of needle', 'absent').map(word => ({analysis: 'rows', where: [`"${word}"`]})),
  );
  const when = fc.record({
    date: fc.option(fc.constantFrom('latest', '2024-05-02', '2024-05-04', '2024-05-03..2024-05-05', '2024-05-03T07'), {
      freq: 3,
      nil: undefined,
    }),
    tz: fc.constantFrom('UTC', 'Asia/Kolkata'),
  });
  return fc.tuple(what, when).map(([a, b]) => ({...a, ...b}));
}

for (const format of Object.keys(formats)) {
  test(`questions in any order get the answers of a full load, between appends, rotations and kills: ${format}`, async () => {
    const step = fc.record({
      question: questionsOn(format),
      before: fc.constantFrom('', '', '', 'append', 'rotate', 'kill'),
    });
    const holds = async steps => {
      let count = 7000;
      const space = workspace({'logs/app.log': linesOf(format, 0, count)});
      for (const [at, {question, before}] of steps.entries()) {
        if (before === 'append') appendFileSync(space.path('logs/app.log'), linesOf(format, (count += 40) - 40, 40));
        if (before === 'rotate') {
          space.write(`logs/app.log.${9 - at}.gz`, gzipSync(readFileSync(space.path('logs/app.log')), {level: 1}));
          rmSync(space.path('logs/app.log'));
          space.write('logs/app.log', (headers[format] ?? '') + linesOf(format, (count += 40) - 40, 40));
        }
        if (before === 'kill') {
          const stop = new AbortController();
          let calls = 0;
          const onProgress = () => ++calls > 2 + at && stop.abort();
          await ask(space, 'lazy', {analysis: 'overview'}, {signal: stop.signal, onProgress}).catch(error =>
            assert.equal(error.name, 'AbortError'),
          );
        }
        const lazy = await ask(space, 'lazy', question, {loads: 'needed'});
        assert.deepEqual(lazy.answer, (await ask(space, 'full', question, {loads: 'all'})).answer);
      }
    };
    const numRuns = Number(process.env.LOGDRILL_TEST_RUNS ?? 2);
    await fc.assert(fc.asyncProperty(fc.array(step, {minLength: 4, maxLength: 6}), holds), {
      seed: 18,
      numRuns,
      endOnFailure: true,
    });
  });

  test(`a date or a word reads a small part of the file: ${format}`, async () => {
    const space = workspace({'logs/app.log': linesOf(format, 0, 20_000)});
    const byDate = await ask(space, 'a', {analysis: 'overview', date: '2024-05-12'}, {loads: 'dates'});
    const onDate = range(0, 20_000).filter(n => isOn12th(n, format === 'access' && n % 2000 >= 1900));
    const crashes = format === 'text' ? onDate.filter(n => n % 7 === 1) : [];
    assert.equal(byDate.answer.summary[1].value, onDate.length + crashes.length);
    const byWord = await ask(space, 'b', {analysis: 'hourly', where: ['needle']}, {loads: 'needed'});
    for (const {dataset} of [byDate, byWord])
      assert.ok(dataset.tables.log.rows < 8000, `${dataset.tables.log.rows} rows`);
  });
}

function isOn12th(n, isAhead = false) {
  return new Date(timeOf(n) - (isAhead ? 19_800_000 : 0)).getUTCDate() === 12;
}

for (const engine of ['sqlite', 'duckdb']) {
  test(`a first ranking stores its own field, and a later question the others, on ${engine}`, async () => {
    const line = n =>
      `${timeOf(n).toISOString()},${['view', 'cart'][n % 2]},${n % 7},1,a.b,brand${n % 3},1.5,${n % 50},s${n % 90}\n`;
    const header = 'event_time,event_type,product_id,category_id,category_code,brand,price,user_id,user_session\n';
    const space = workspace({'logs/shop.csv': header + range(0, 12_000).map(line).join('')});
    const top = by => ask(space, 'cache', {analysis: 'top', options: {by}, engine}, {loads: 'needed'});
    const brands = await top('brand');
    assert.deepEqual(
      brands.answer.rows.map(([, count]) => count),
      [4000, 4000, 4000],
    );
    assert.ok(brands.dataset.unread.bytes > 0);
    const events = await top('event_type');
    assert.deepEqual(
      events.answer.rows.map(([, count]) => count),
      [6000, 6000],
    );
    assert.equal(events.dataset.unread, undefined);
  });
}

for (const format of Object.keys(formats)) {
  test(`a first ranking only counts most rows, and later questions still get them all: ${format}`, async () => {
    const space = workspace({'logs/app.log': linesOf(format, 0, 9000)});
    const [by] = fieldsOf[format];
    const counted = {analysis: 'top', options: {by}};
    const {dataset} = await ask(space, 'lazy', counted, {loads: 'needed'});
    assert.equal(dataset.tables.log.hasWeights, true);
    for (const question of [
      counted,
      {...counted, where: [`${by} != absent`]},
      {...counted, date: '2024-05-06'},
      counted,
      {analysis: 'hourly'},
    ]) {
      const lazy = await ask(space, 'lazy', question, {loads: 'needed'});
      assert.deepEqual(lazy.answer, (await ask(space, 'full', question, {loads: 'all'})).answer);
    }
  });
}

test('a first ranking notes the rows that lack a level, wherever they are', async () => {
  const line = n => `{"time":"${timeOf(n).toISOString()}",${n >= 5000 && n < 5040 ? '' : '"level":"info",'}"n":${n}}\n`;
  const space = workspace({'logs/app.log': range(0, 9000).map(line).join('')});
  const {answer, notes} = await ask(space, 'cache', {analysis: 'top', options: {by: 'level'}}, {loads: 'needed'});
  assert.deepEqual(
    answer.rows.map(([level, count]) => [level, count]),
    [
      ['info', 8960],
      [null, 40],
    ],
  );
  assert.match(notes.join(), /40 lines .* not understood, such as .*line 5,001/);
});

for (const [place, first] of Object.entries({start: 10, middle: 5000, end: 8990, 'appended lines': 9000})) {
  test(`lines of several records are all counted, at a large file's ${place}`, async () => {
    const event = n => `{"timestamp":${start + n * 90_000},"message":"INFO step ${n % 3}","ingestionTime":1}`;
    const line = n => `{"events":[${range(0, n >= first && n < first + 9 ? 700 : 1).map(() => event(n))}]}\n`;
    const space = workspace({'logs/app.log': range(0, 9000).map(line).join('')});
    await ask(space, 'cache', {analysis: 'overview', date: '2024-05-02'}, {loads: 'needed'});
    for (const n of range(9000, 9)) {
      appendFileSync(space.path('logs/app.log'), line(n));
      await ask(space, 'cache', {analysis: 'overview', date: '2024-05-02'}, {loads: 'needed'});
    }
    const {answer} = await ask(space, 'cache', {analysis: 'top', options: {by: 'message'}}, {loads: 'needed'});
    assert.deepEqual(
      answer.rows.map(([, count]) => count),
      Array(3).fill(3003 + 3 * 699),
    );
  });
}

test('a first question counts the errors of a field that only the middle of the file has', async () => {
  const line = n => (n >= 5000 && n < 5040 ? `${timeOf(n).toISOString()} ERROR [main] a.B - no\n` : formats.access(n));
  const space = workspace({'logs/app.log': range(0, 9000).map(line).join('')});
  const question = {analysis: 'top', options: {by: 'remote_user', measure: 'errors'}};
  const {answer} = await ask(space, 'cache', question, {loads: 'needed'});
  const errors = range(0, 9000).filter(n => n % 7 === 5 || (n >= 5000 && n < 5040));
  assert.deepEqual(answer.rows, [[null, 9000, 100, errors.length]]);
});

test('reading one day after a first question loses none of the records of several lines around it', async () => {
  const record = n =>
    `${new Date(start + n * 90_000).toISOString()} ${levelOf(n)} [main] a.B - step ${n}\n\tat a.B.c(B.java:1)\n`;
  const space = workspace({'logs/app.log': range(0, 12_000).map(record).join('')});
  const hourly = async scope => (await ask(space, 'cache', {analysis: 'hourly', ...scope}, {loads: 'needed'})).answer;
  await hourly({});
  for (const date of ['2024-05-03', '2024-05-04', '2024-05-05']) {
    await ask(space, 'cache', {analysis: 'top', options: {by: 'thread'}, to: date}, {loads: 'needed'});
    const {rows} = await hourly({where: ['level != fatal']});
    assert.equal(sum(rows.map(([, count]) => count)), 12_000);
  }
});

test('a partial answer has the newest rows, and refreshing completes it', async () => {
  const {path} = workspace({'app.log': linesOf('json', 0, 40_000)});
  process.env.LOGDRILL_CACHE = path('cache');
  const source = {paths: [path('app.log')]};
  const engine = await openEngine({source, profiles: builtInProfiles, gapBytes});
  const session = new Session(engine, builtInProfiles);
  const view = {source, steps: [{analysis: 'rows', options: {}, where: [], sort: '-_line', fields: 'msg'}]};
  let answer = await session.answer(view, {partial: true, limit: 500});
  assert.ok(answer.datasetInfo.dataset.unread.bytes > 0);
  assert.match(answer.result.rows[499][0], /^step 39500 /);
  while (answer.datasetInfo.dataset.unread)
    answer = await session.answer(view, {partial: true, refresh: true, limit: 1});
  assert.equal(answer.scopeRows, 40_000);
  await engine.close();
});
