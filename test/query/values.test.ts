import assert from 'node:assert/strict';
import {describe, test} from 'node:test';
import {evaluateFilter} from '../../src/query/filter/evaluate.ts';
import {parseFilter} from '../../src/query/filter/parse.ts';
import {step} from '../../src/query/view.ts';
import {workspace} from '../support/cli.ts';
import {objectsOf, openPath, openText, summaryOf} from '../support/session.ts';

const timeAt = at => new Date(Date.UTC(2024, 4, 1, 10, 0, at)).toISOString();
const json = records => records.map((record, at) => `${JSON.stringify({time: timeAt(at), ...record})}\n`).join('');
const withLevels = (key, values, rest = {message: 'x'}) => json(values.map(value => ({[key]: value, ...rest})));
const request = status =>
  `192.0.2.1 - - [01/May/2024:10:00:00 +0000] "GET /pay?id=7 HTTP/1.1" ${status} 5 "-" "curl"\n`;

/** Opens all the files by name, so that each is read whatever its profile. */
function open(files, {engine, ...common} = {}) {
  const space = workspace(files);
  const paths = Object.keys(files).map(name => space.path(name));
  return openPath(paths[0], {...common, source: {paths, engine}});
}

const column = async (log, name, more) => (await log.table('rows', {}, {fields: name, ...more})).map(row => row[name]);
const errorsIn = async log => summaryOf((await log.ask('overview')).result).errors;

/** The filter gives these cells, in SQL and in a check alike. */
async function assertKeeps(log, name, where, expected) {
  assert.deepEqual(await column(log, name, {where}), expected, where);
  const holds = cell => evaluateFilter(parseFilter(where), {valueOf: () => cell, values: [cell]});
  assert.deepEqual((await column(log, name)).filter(holds), expected, `${where}, as a check`);
}

for (const engine of ['sqlite', 'duckdb']) {
  describe(`on ${engine}`, () => {
    test('levels compare and sort on one scale', async () => {
      const log = await open(
        {'a.json': withLevels('level', ['CRIT', 'Warning', 'debug', 'ERROR+2', 'audit', 'eror', 'info'])},
        {engine},
      );
      await assertKeeps(log, 'level', 'level >= warn', ['crit', 'warning', 'error+2', 'eror']);
      await assertKeeps(log, 'level', 'level < WARNING', ['debug', 'info']);
      await assertKeeps(log, 'level', 'level = error', ['error+2', 'eror']);
      await assertKeeps(log, 'level', 'level = eror', ['eror']);
      assert.deepEqual(await column(log, 'level', {sort: '-level'}), [
        'crit',
        'error+2',
        'eror',
        'warning',
        'info',
        'debug',
        'audit',
      ]);
      assert.equal((await log.table('top', {by: 'level'}, {sort: 'level'}))[0].level, 'debug');
      assert.equal(await errorsIn(log), 3);
      await assert.rejects(log.ask('rows', {}, {where: 'level > wran'}), /wran is not a level/);
    });

    test('each file has its own scale of numbers', async () => {
      const files = {
        '1-pino.json': withLevels('level', [30, 40, 50], {msg: 'x', pid: 1, hostname: 'h'}),
        '2-python.json': withLevels('level', [30, 40, 50], {message: 'x', funcName: 'f'}),
        '3-monolog.json': withLevels('level', [250, 400]),
        '4-otel.json': withLevels('severity', [3, 9, 17]),
        '5-syslog.json': withLevels('severity', [3, 6]),
        '6-named.json': withLevels('level', [40], {levelname: 'ERROR', msg: 'x'}),
        '7-game.json': withLevels('level', [2, 3], {score: 5}),
      };
      const log = await open(files, {engine});
      const {result} = await log.ask('rows', {}, {fields: 'level', sort: '_file,_line'});
      assert.equal(
        result.rows.join(' '),
        'info warn error warn error fatal notice error trace info error error info error 2 3',
      );
      const scales = result.notes.flatMap(note => /levels of (\w+)/.exec(note)?.[1] ?? []);
      assert.deepEqual(scales.sort(), ['Monolog', 'OpenTelemetry', 'Python', 'pino', 'syslog']);
    });

    test('errors and sources do not depend on which file is largest', async () => {
      const parts = {
        'web/access.log': more => request(200).repeat(1 + more) + request(503),
        'app.json': more =>
          json([
            {level: 50, msg: 'x'},
            {level: 30, msg: 'x', status_code: 500},
            ...Array(more).fill({level: 30, msg: 'x'}),
          ]),
        'orders.csv': more => `time,status\n${`${timeAt(0)},paid\n`.repeat(1 + 3 * more)}`,
      };
      for (const largest of Object.keys(parts).slice(0, engine === 'sqlite' ? 3 : 1)) {
        const files = Object.entries(parts).map(([name, write]) => [name, write(name === largest ? 400 : 0)]);
        const log = await open(
          {...Object.fromEntries(files), 'web/access.log.1': `${request(500)}${request(404)}?\n`},
          {engine},
        );
        assert.equal(await errorsIn(log), 4, largest);
        const answer = await log.ask('sources', {}, {sort: 'source'});
        assert.deepEqual(
          objectsOf(answer.result).map(({source, errors, rejected}) => [source, errors, rejected]),
          [
            ['app.json', 2, 0],
            ['orders.csv', null, 0],
            ['web/access.log', 2, 1],
          ],
        );
        const behind = async (at, name) => (await log.session.answer(answer.drill(at, name).view)).result.total;
        assert.deepEqual(
          [await behind(2, 'errors'), await behind(2, 'rejected'), await behind(0, 'rejected')],
          [2, 1, 0],
        );
      }
    });

    test('1 and "1" are one value, and 007 is another', async () => {
      const log = await open(
        {'a.json': json([1, '1', 7, '007', 1.5, '1.5', '1.50', '12e4', 120_000].map(user => ({user})))},
        {engine},
      );
      const counts = (await log.table('top', {by: 'user'})).map(({user, count}) => [user, count]);
      assert.deepEqual(counts, [
        [1, 2],
        [1.5, 2],
        [7, 1],
        [120_000, 1],
        ['007', 1],
        ['1.50', 1],
        ['12e4', 1],
      ]);
      assert.deepEqual(await column(log, 'user', {where: 'user = 12e4'}), ['12e4']);
    });

    test('money and lengths of time count as what they mean', async () => {
      const amounts = ['$1,200.50', '€ 10.00', '($2.50)', '4.00-', 'free'];
      const lengths = ['850µs', '900ms', '1m3s', '1000ms', 'never'];
      const records = amounts.map((amount, at) => ({amount, took: lengths[at], took_ms: 500 * at, size: at, all: 'a'}));
      const log = await open({'a.json': json(records)}, {engine});
      assert.equal((await log.table('top', {by: 'all', measure: 'sum:amount'}))[0].value, 1204);
      const [{min, max, mean}] = await log.table('describe', {field: 'amount'});
      assert.deepEqual([min, max, mean], [-4, 1200.5, 301]);
      await assertKeeps(log, 'amount', 'amount < 0', ['($2.50)', '4.00-']);
      await assertKeeps(log, 'amount', 'amount > $1,000', ['$1,200.50']);
      await assertKeeps(log, 'amount', 'amount = 10', ['€ 10.00']);
      await assertKeeps(log, 'took', 'took > 1s', ['1m3s']);
      await assertKeeps(log, 'took', 'took <= 1s', ['850µs', '900ms', '1000ms']);
      await assertKeeps(log, 'took_ms', 'took_ms > 1s', [1500, 2000]);
      await assert.rejects(log.ask('rows', {}, {where: 'size > 1s'}), /gives no unit/);
      const [{value}] = await log.table('top', {by: 'all', measure: 'max:_time'});
      assert.equal(Date.parse(value), Date.parse(timeAt(4)));
    });

    test('--extract makes fields of the type that their values have', async () => {
      const messages = ['job 007 in 40 ms at 0.5', 'job 12 in 5 ms at 2', 'idle for 300 ms', 'nothing'];
      const extract = [
        String.raw`job (?<job>\S+) (in) (?<took>\d+) ms at (?P<load>[\d.]+)`,
        String.raw`for (?<took>\d+)`,
        'app ~ ^(?<team>[a-z]+)-',
      ];
      const log = await open(
        {'a.json': json(messages.map(msg => ({level: 'info', msg, app: 'pay-1'})))},
        {engine, extract},
      );
      assert.deepEqual((await log.ask('rows', {}, {fields: 'job,took,load,team', sort: 'took'})).result.rows, [
        [12, 5, 2, 'pay'],
        ['007', 40, 0.5, 'pay'],
        [null, 300, null, 'pay'],
        [null, null, null, 'pay'],
      ]);
      const statement = 'SELECT SUM(took) AS took, MIN(_source) AS source, MIN(body) AS body FROM log';
      assert.deepEqual(await log.table('sql', {statement}), [{took: 345, source: 'a.json', body: 'idle for 300 ms'}]);
      await assert.rejects(log.ask('rows', {}, {extract: ['(a)']}), /--extract \(a\) needs a named group/);
      await assert.rejects(log.ask('rows', {}, {extract: ['(?<a>']}), /does not compile/);
    });
  });
}

test('errors is null unless some row has a level or an HTTP status', async () => {
  const logs = {
    'words.json': withLevels('level', ['gold', 'silver']),
    'game.csv': `time,level,status\n${timeAt(0)},2,won\n${timeAt(1)},3,lost\n`,
    'grades.csv': `time,level\n${timeAt(0)},E\n${timeAt(1)},F\n`,
  };
  for (const [name, text] of Object.entries(logs)) assert.equal(await errorsIn(await open({[name]: text})), null, name);
});

test('a search finds what was stored in pieces, or under another value', async () => {
  const log = await open({'a.log': request(200), 'b.json': withLevels('level', [35], {msg: 'x'})});
  assert.deepEqual(await column(log, '_source', {where: '"GET /pay?id=7"'}), ['a.log']);
  assert.deepEqual(await column(log, '_source', {where: '35'}), ['b.json']);
});

test('a row in the year 9999 is named where it makes too many buckets', async () => {
  const log = await open({'a.csv': 'time,user\n2024-05-01T10:00:00Z,a\n9999-12-31T00:00:00Z,a\n'});
  for (const analysis of ['timeline', 'retention']) {
    await assert.rejects(log.ask(analysis, {every: '1mo'}), /2024-05-01 to 9999-12-31/);
  }
  assert.equal(
    (await log.table('timeline')).reduce((sum, {value}) => sum + value, 0),
    2,
  );
});

test("PostgreSQL's own severity counts inside CloudNativePG's record", async () => {
  const line = severity =>
    `{"level":"info","ts":"2024-05-13T10:20:30Z","msg":"record","logging_pod":"db-1","record":{"error_severity":"${severity}","message":"m"}}\n`;
  const {result} = await (await openText(line('LOG') + line('FATAL'), {name: 'db.log'})).ask('overview');
  assert.equal(summaryOf(result).errors, 1);
});

test("in a folder of several kinds, the overview's rankings leave out the rows that lack their field", async () => {
  const space = workspace({
    'logs/access.log': request(200) + request(200) + request(502),
    'logs/app.log': withLevels('level', ['info', 'info', 'info', 'info']).replaceAll('"x"', '""'),
  });
  const log = await openPath(space.path('logs'));
  const answer = await log.session.answer({source: {paths: [space.path('logs')]}, steps: [step('overview')]});
  const at = answer.result.panels.findIndex(({title}) => title === 'Top status');
  assert.deepEqual(
    answer.result.panels[at].rows.map(([status, count]) => [status, count]),
    [
      [200, 2],
      [502, 1],
    ],
  );
  assert.equal((await log.session.answer(answer.panelDrills[at](1).view)).result.total, 1);
});
