import assert from 'node:assert/strict';
import {test} from 'node:test';
import {visitorsFilter} from '../../src/analyses/web/requests.ts';
import {trippedBy} from '../../src/runner/check.ts';
import {jsonLines} from '../support/arithmetic.ts';
import {objectsOf, openText, summaryOf} from '../support/session.ts';

const firefox = 'Mozilla/5.0 (X11; Linux x86_64; rv:125.0) Gecko/20100101 Firefox/125.0';
const crawler = 'Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)';

const requests = [
  [1, '/', 200, 10],
  [1, '/site.css', 200, 1],
  [1, '/orders/1001', 200, 100],
  [1, '/orders/1002', 500, 300],
  [2, '/', 200, 30],
  [2, '/orders/1003', 403, 200],
  [2, '/orders/1004', 200, 400],
  [3, '/old', 404, 2, crawler],
].map(([host, path, status, duration_ms, agent = firefox], at) => ({
  time: `2024-05-01T10:00:0${at}Z`,
  ip: `192.0.2.${host}`,
  method: 'GET',
  path,
  status,
  bytes: 100,
  referer: 'https://news.example.org/a',
  agent,
  duration_ms,
}));

const combinedLine = ({ip, time, path, status, referer, agent}) =>
  `${ip} - - [01/May/2024:${time.slice(11, 19)} +0000] "GET ${path} HTTP/1.1" ${status} 100 "${referer}" "${agent}"\n`;

const combined = await openText(requests.map(combinedLine).join(''), {name: 'access.log'});
const json = await openText(jsonLines(requests), {name: 'requests.jsonl'});
const reportOf = async (log, more) => log.session.report(log.viewOf('overview', {}, more));

test('endpoints count errors and give percentiles, and each cell leads to its requests', async () => {
  const answer = await json.ask('endpoints');
  assert.deepEqual(answer.result.rows[0], ['/orders/:id', 4, 1, 1, 25, 250, 385, 397]);
  const pathsBehind = async column =>
    objectsOf(await json.rowsBehind(answer, 0, column)).map(({path}) => path.slice(-1));
  assert.deepEqual(await pathsBehind('errors'), ['2']);
  assert.deepEqual(await pathsBehind('client_errors'), ['3']);
  assert.deepEqual(await pathsBehind('p95'), ['4', '2', '3', '1']);
  assert.deepEqual((await combined.ask('endpoints')).result.rows[0], ['/orders/:id', 4, 1, 1, 25, null, null, null]);
});

test('the overview of requests has client errors and bytes, whatever wrote them', async () => {
  for (const log of [combined, json]) {
    const {errors, client_errors, bytes} = summaryOf((await log.ask('overview')).result);
    assert.deepEqual([errors, client_errors, bytes], [1, 2, 800]);
  }
});

test('paths in a web log are of routes, without static files, unless another event is named', async () => {
  assert.deepEqual((await combined.ask('paths', {after: '/'})).result.rows, [['/orders/:id > (end)', 2, 100]]);
  assert.deepEqual((await combined.ask('paths', {before: '/orders/1003'})).result.rows, [['(start) > /', 1, 100]]);
  assert.deepEqual((await combined.ask('paths', {after: '403'}, {event: 'status'})).result.rows, [
    ['200 > (end)', 1, 100],
  ]);
});

test('one filter leaves out bots and static files', async () => {
  const where = visitorsFilter((await combined.ask('overview')).datasetInfo.fields);
  assert.equal((await combined.ask('rows', {}, {where})).scopeRows, 6);
});

test('the report of requests keeps its first sections for programs, and shows people endpoints sooner', async () => {
  const {sections, shownSections} = (await reportOf(combined)).report;
  assert.equal(
    sections
      .slice(0, 5)
      .map(({analysis}) => analysis)
      .join(),
    'overview,timeline,timeline,top,findings',
  );
  assert.equal(
    shownSections
      .slice(0, 6)
      .map(({analysis}) => analysis)
      .join(),
    'findings,overview,timeline,timeline,endpoints,top',
  );
  for (const log of [combined, json]) {
    const firstRows = Object.fromEntries(
      (await reportOf(log)).report.sections.map(({title, rows}) => [title, rows[0]]),
    );
    assert.deepEqual(firstRows['Missing pages (404)'], ['/old', 1, 100]);
    assert.deepEqual(firstRows['Referring sites'], ['news.example.org', 8, 100]);
    assert.deepEqual(firstRows.Browsers, ['Firefox', 7, 100]);
    assert.equal(firstRows.Bots[1], 1);
    assert.equal(firstRows['Slowest requests']?.at(-1), log === json ? '/orders/1004' : undefined);
  }
});

test("a check on a report is about the whole log, unless only an endpoint has the check's names", async () => {
  const {report, datasetInfo} = await reportOf(json);
  const tripped = check => trippedBy(check, report.sections, datasetInfo.clock);
  assert.equal(await tripped('error_percent > 20'), undefined);
  assert.equal(await tripped('rows < 5'), undefined);
  assert.match(await tripped('p95 > 300ms'), /route = \/orders\/:id, p95 = 385\)/);
});

test("an application's report shows people its patterns, and programs its messages too", async () => {
  const lines = ['info done 1', 'info done 2', 'error lost 3'].map(line =>
    line.replace(/(\w+) (.*)/, 'time=2024-05-01T10:00:00Z level=$1 msg="$2"\n'),
  );
  const {report} = await reportOf(await openText(lines.join(''), {name: 'app.log'}));
  assert.equal(report.sections[4].title, 'Top message');
  assert.ok(report.shownSections.every(({title}) => title !== 'Top message'));
  assert.deepEqual(
    report.shownSections.find(({analysis}) => analysis === 'patterns').rows.map(([pattern]) => pattern),
    ['lost <*>', 'done <*>'],
  );
});

test('rankings that share a pass are those that run one by one, as they do when compared', async () => {
  const rankingsOf = async more =>
    (await reportOf(json, more)).report.sections
      .filter(({analysis}) => analysis === 'top')
      .map(({title, summary, columns, rows, total}) => ({title, summary, columns, rows, total}));
  for (const where of [[], ['route != /', 'status != 404']]) {
    assert.deepEqual(await rankingsOf({where}), await rankingsOf({where, date: 'latest', compare: 'previous'}));
  }
});
