import assert from 'node:assert/strict';
import {test} from 'node:test';
import {fisherP} from '../../src/analyses/statistics/significance.ts';
import {outliers} from '../../src/analyses/unusual/outliers.ts';
import {seededRandom} from '../../src/demos/random.ts';
import {textChart} from '../../src/render/charts/text-chart.ts';
import {htmlChart} from '../../src/render/html/charts.ts';
import {plainStyle} from '../../src/render/style.ts';
import {objectsOf, openText, summaryOf} from '../support/session.ts';

const hour = 3_600_000;
const day = 24 * hour;
const monday = Date.UTC(2024, 3, 1);

/** A CSV log with so many rows in each hour, spread evenly. */
function hourlyLog(hours, rowsIn, start = monday) {
  const lines = Array.from({length: hours}, (_, at) =>
    Array.from({length: rowsIn(at)}, (__, row) => new Date(start + (at + row / rowsIn(at)) * hour).toISOString()),
  );
  return openText(['time,page', ...lines.flat().map((time, at) => `${time},p${at % 2}`), ''].join('\n'));
}

const mondays = [12, 14, 10, 90, 16, 6];
const weeks = await hourlyLog(36 * 24, at => (at % 24 !== 0 ? 0 : at % 168 === 0 ? mondays[at / 168] : 40));

test('usual is the median of the same weekday, and its range leaves out an odd week', async () => {
  const usual = {date: '2024-05-06', compare: 'usual'};
  const {comparison, notes} = (await weeks.ask('overview', {}, usual)).result;
  assert.equal(summaryOf(comparison).rows, 14);
  assert.equal(summaryOf({summary: comparison.change}).rows, (100 * (6 - 14)) / 14);
  assert.doesNotMatch(notes.join(), /earlier weeks/);

  const top = (await weeks.ask('top', {by: 'page'}, usual)).result.comparison;
  assert.deepEqual(top.rows[0], ['p0', 7, 50]);
  const {result} = await weeks.ask('timeline', {every: '6h'}, usual);
  assert.deepEqual(result.comparison.cells[0].range, [10, 16]);
  assert.match(textChart(result, {width: 60, style: plainStyle}).join('\n'), /░{5}[^]*░░ usual/);
  assert.match(htmlChart(result).markup, /<polygon class="band"/);
});

test('with under three weeks usual is the days before, and with none it is unknown', async () => {
  const early = (await weeks.ask('overview', {}, {date: '2024-04-15', compare: 'usual'})).result;
  assert.equal(summaryOf(early.comparison).rows, 40);
  assert.match(early.notes.join(), /median of the 7 days before/);
  const first = (await weeks.ask('overview', {}, {date: '2024-04-01', compare: 'usual'})).result;
  assert.equal(summaryOf(first.comparison).rows, null);
  assert.match(first.notes.join(), /nothing before/);
});

test('today is set against the same hours', async context => {
  const log = await hourlyLog(3 * 24 + 9, () => 1);
  context.mock.method(Date, 'now', () => monday + 3 * day + 8.5 * hour);
  const {summary, comparison} = (await log.ask('overview', {}, {date: 'today', compare: 'usual'})).result;
  assert.deepEqual([summaryOf({summary}).rows, summaryOf(comparison).rows], [9, 9]);
});

/** Eight weeks of noisy counts with a daily and a weekly rhythm, growth, and a job on Monday mornings. */
function series(seed, size, change = (_, mean) => mean) {
  const random = seededRandom(seed);
  return Array.from({length: 56 * 24}, (_, at) => {
    const rhythm = (1.1 - Math.cos((at * Math.PI) / 12)) * (at % 168 >= 120 ? 0.5 : 1) * (at % 168 === 6 ? 4 : 1);
    const mean = change(at, size * rhythm * 1.015 ** (at / 24) * (0.9 + 0.2 * random.next()));
    let value = 0;
    for (let waited = -Math.log(random.next()); waited < mean; waited -= Math.log(random.next())) value++;
    return {wall: 1000 * (monday + at * hour), value, rows: value, isPartial: false};
  });
}

const stretchesIn = points => outliers(points, 1000 * hour, 'count').stretches.map(({from, to}) => [from, to]);

test('rhythms, growth and small counts are no anomalies', () => {
  for (const size of [0.05, 2, 100]) assert.deepEqual(stretchesIn(series(1, size)), [], `${size}`);
});

test('an incident is one stretch, also a week after the same one, and in a short history', () => {
  const incidents = (at, mean) => ([852, 853, 1020, 1021].includes(at) ? 4 * mean : at >= 1210 && at < 1213 ? 0 : mean);
  assert.deepEqual(stretchesIn(series(2, 60, incidents)), [
    [852, 854],
    [1020, 1022],
    [1210, 1213],
  ]);
  assert.deepEqual(stretchesIn(series(2, 60, incidents).slice(34 * 24, 37 * 24)), [[36, 38]]);
});

test('an anomaly has its totals and its rows, and the timeline marks it', async () => {
  const log = await hourlyLog(5 * 24, at => (at === 106 || at === 107 ? 60 : 5));
  const answer = await log.ask('anomalies', {}, {date: '2024-04-05'});
  const [{score, ...row}, ...others] = objectsOf(answer.result);
  assert.deepEqual(others, []);
  assert.deepEqual(row, {
    start: '2024-04-05T10:00:00+00:00',
    end: '2024-04-05T12:00:00+00:00',
    value: 120,
    expected: 10,
  });
  assert.ok(score > 6);
  assert.equal((await log.rowsBehind(answer, 0)).total, 120);
  const {result} = await log.ask('timeline', {every: '1h'}, {date: '2024-04-05'});
  assert.deepEqual(result.marks, [10, 11]);
  assert.match(textChart(result, {width: 60, style: plainStyle}).at(-1), /◆ unusual/);
});

test("Fisher's test agrees with exact fractions", () => {
  // The lady who tastes tea, and the sum of C(20, k) C(30, 20 - k) / C(50, 20) for k from 14.
  assert.ok(Math.abs(fisherP(4, 4, 0, 4) - 1 / 70) < 1e-8);
  assert.ok(Math.abs(fisherP(3, 4, 1, 4) - 17 / 70) < 1e-8);
  const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
  const tail = [14, 15, 16, 17, 18, 19, 20].reduce((sum, k) => sum + choose(20, k) * choose(30, 20 - k), 0);
  assert.ok(Math.abs(fisherP(14, 20, 6, 30) / (tail / choose(50, 20)) - 1) < 1e-6);
});

const random = seededRandom(7);
const requests = await openText(
  [
    'status,coin,shop,ms',
    ...Array.from({length: 1500}, (_, at) => {
      const ms = 1 + random.below(1000);
      return [ms > 800 || at === 0 ? 500 : 200, random.below(2), at === 0 ? 'once' : `s${random.below(40)}`, ms].join();
    }),
  ].join('\n'),
  {source: {profile: 'generic'}},
);

test('chance is not notable, and scripts still get every value', async () => {
  const view = requests.viewOf('differences', {focus: 'coin = 1'});
  const {result} = await requests.session.answer(view);
  assert.deepEqual([result.rows, summaryOf(result).notable], [[], 0]);
  assert.match(result.notes.join(), /No notable difference/);
  assert.ok((await requests.session.answer(view, {forScripts: true})).result.rows.length > 15);
});

test('a number is tried as a range, which follows the values for scripts', async () => {
  const answer = await requests.ask('differences', {focus: 'status = 500'});
  assert.deepEqual(
    answer.result.rows.map(row => row.slice(0, 2)),
    [['ms', '> 800']],
  );
  assert.equal(
    (await requests.rowsBehind(answer, 0)).total,
    (await requests.ask('rows', {}, {where: 'ms > 800'})).scopeRows,
  );
  const {rows} = (await requests.session.answer(answer.view, {forScripts: true})).result;
  assert.deepEqual(rows.at(-1), answer.result.rows[0]);
});

test('--min-count keeps a group of one row from leading a ranking', async () => {
  const leader = async options =>
    (await requests.table('top', {by: 'shop', measure: 'error_percent', ...options}))[0].shop;
  assert.equal(await leader({}), 'once');
  assert.notEqual(await leader({'min-count': '2'}), 'once');
});
