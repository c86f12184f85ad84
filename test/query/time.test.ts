import assert from 'node:assert/strict';
import {test} from 'node:test';
import {bucketsOver, autoBucketLength} from '../../src/query/time/buckets.ts';
import {clockFor, instantText, readTime} from '../../src/query/time/clock.ts';
import {parseDuration, readDuration} from '../../src/query/time/duration.ts';
import {narrowPeriod, parseDate, periodLabel, periodName, shiftDate, shiftPeriod} from '../../src/query/time/period.ts';
import {offsetChanges, parseZone, toInstant, utc} from '../../src/query/time/zone.ts';

const at = iso => Date.parse(iso) * 1000;
const clockIn = name => clockFor('zoned', parseZone(name, '--tz'), undefined);
const newYork = clockIn('America/New_York');
const starts = (date, every, clock) => {
  const {from, to} = parseDate(date, clock);
  return bucketsOver({first: from, last: to - 1}, every, clock).map(({start}) => start);
};

test('lengths of time', () => {
  assert.deepEqual(readDuration('1h30m'), {months: 0, micros: 5400e6});
  assert.deepEqual(readDuration('1.5d'), {months: 0, micros: 129_600e6});
  assert.deepEqual(readDuration('2y'), {months: 24, micros: 0});
  for (const text of ['', '5', 'm', '5 m', '5mx', '1mo2d', '-1h']) assert.equal(readDuration(text), undefined, text);
  assert.throws(() => parseDuration('0m', '--every'), /--every 0m is not a length/);
});

test('the changes of offset in New York in 2024', () => {
  const changes = offsetChanges(newYork.zone, at('2024-01-01T00:00Z'), at('2024-12-01T00:00Z'));
  assert.deepEqual(changes.slice(1), [
    {from: at('2024-03-10T07:00Z'), offset: -4 * 3600e6},
    {from: at('2024-11-03T06:00Z'), offset: -5 * 3600e6},
  ]);
});

test('a repeated reading is the first, and a skipped one counts on', () => {
  assert.equal(toInstant(at('2024-11-03T01:30Z'), newYork.zone), at('2024-11-03T05:30Z'));
  assert.equal(toInstant(at('2024-03-10T02:30Z'), newYork.zone), at('2024-03-10T07:30Z'));
  assert.equal(toInstant(at('2024-03-10T03:00Z'), newYork.zone), at('2024-03-10T07:00Z'));
});

test('an unknown zone suggests a known one', () => {
  assert.throws(() => parseZone('Asia/Seul', '--tz'), /Did you mean Asia\/Seoul/);
  assert.throws(() => parseZone('berlin', '--tz'), /Did you mean Europe\/Berlin/);
  assert.equal(parseZone('-03:30', '--tz').offsetAt(0), -12_600e6);
});

test('instants print with their offset and the decimals they need', () => {
  assert.equal(instantText(at('2024-05-01T00:00:00.120Z'), clockIn('Asia/Kolkata')), '2024-05-01T05:30:00.120+05:30');
  assert.equal(instantText(-1, clockIn('UTC')), '1969-12-31T23:59:59.999999+00:00');
  assert.equal(instantText(0, clockFor('local', newYork.zone, undefined)), '1970-01-01T00:00:00');
  assert.equal(readTime('2024-05-01T05:30:00.12+05:30', newYork), at('2024-05-01T00:00:00.120Z'));
  assert.equal(readTime('2024-05-01 08:00', newYork), at('2024-05-01T12:00Z'));
});

test('dates include both ends, in the display zone', () => {
  const {from, to} = parseDate('2024-02..2024-03-10', newYork);
  assert.deepEqual([from, to], [at('2024-02-01T05:00Z'), at('2024-03-11T04:00Z')]);
  assert.equal(periodLabel(parseDate('2019-11-17', newYork), newYork), 'Sun 2019-11-17');
  assert.equal(
    periodName(narrowPeriod(parseDate('2024', newYork), {from: '2024-12-30'}, newYork), newYork),
    '2024-12-30..2024-12-31',
  );
  for (const text of ['2024-02-30', '2024-13', '24-01-01', '', '2024..2025..2026', 'soon']) {
    assert.throws(() => parseDate(text, newYork), {name: 'UsageError'}, text);
  }
  assert.throws(() => parseDate('2024-05-02..2024-05-01', newYork), /ends before it starts/);
});

test('relative dates follow the display zone, also for times without one', ({mock}) => {
  mock.method(Date, 'now', () => Date.parse('2024-05-01T20:00:00.300Z'));
  const seoul = parseZone('Asia/Seoul', '--tz');
  assert.equal(
    periodName(parseDate('yesterday', clockFor('zoned', seoul, undefined)), clockIn('Asia/Seoul')),
    '2024-05-01',
  );
  assert.equal(parseDate('30m', clockFor('local', seoul, undefined)).from, at('2024-05-02T04:30:01Z'));
  assert.equal(parseDate('30m', clockFor('zoned', utc, undefined)).from, at('2024-05-01T19:30:01Z'));
});

test('the period before', () => {
  const before = (date, by) =>
    periodName(shiftPeriod(parseDate(date, newYork), -1, newYork, by && readDuration(by)), newYork);
  assert.equal(before('2024-03'), '2024-02');
  assert.equal(before('2024-11-04'), '2024-11-03');
  assert.equal(before('2024-03-11..2024-03-17'), '2024-03-04..2024-03-10');
  assert.equal(before('2024-03', '7d'), '2024-02-23..2024-03-24');
  assert.equal(before('2023-03-30', '1mo'), '2023-02-28');
  assert.equal(before('2024-03-01..2024-03-31', '1mo'), '2024-02-01..2024-02-29');
  assert.equal(before('2024-05-01T10:00..2024-05-01T10:29'), '2024-05-01T09:30..2024-05-01T09:59');
  assert.deepEqual(
    [shiftDate('2023-12-31', 1), shiftDate('2024', -1), shiftDate('2024..', 1)],
    ['2024-01-01', '2023', undefined],
  );
});

test('a day has 23 or 25 hours when the clocks change', () => {
  assert.deepEqual(starts('2024-03-10', '1h', newYork).slice(1, 3), [
    '2024-03-10T01:00:00-05:00',
    '2024-03-10T03:00:00-04:00',
  ]);
  assert.equal(starts('2024-03-10', '1h', newYork).length, 23);
  assert.deepEqual(starts('2024-11-03', '1h', newYork).slice(1, 3), [
    '2024-11-03T01:00:00-04:00',
    '2024-11-03T01:00:00-05:00',
  ]);
  assert.deepEqual(starts('2024-11-03', '12h', newYork), ['2024-11-03T00:00:00-04:00', '2024-11-03T12:00:00-05:00']);
});

test('buckets stay on the hour where clocks move by half of one', () => {
  for (const date of ['2024-04-07', '2024-10-06']) {
    assert.match(starts(date, '1h', clockIn('Australia/Lord_Howe')).at(-1), /T23:00:00/);
  }
});

test('a day whose midnight was skipped is still one bucket', () => {
  assert.deepEqual(starts('2018-11-03..2018-11-05', '1d', clockIn('America/Sao_Paulo')), [
    '2018-11-03',
    '2018-11-04',
    '2018-11-05',
  ]);
});

test('weeks start on Monday, and quarters in January', () => {
  assert.deepEqual(starts('2024-05-01..2024-05-06', '1w', newYork), ['2024-04-29', '2024-05-06']);
  assert.deepEqual(starts('2023-12..2024-04', '3mo', newYork), ['2023-10-01', '2024-01-01', '2024-04-01']);
});

test('too many buckets are refused, and the default suits the span', () => {
  assert.throws(() => starts('2024', '1m', newYork), /--every 1m makes 527,040 buckets.*--every 15m/);
  assert.equal(autoBucketLength({first: 0, last: 86_400e6 - 1}, 200), '15m');
});
