import assert from 'node:assert/strict';
import {utimesSync} from 'node:fs';
import {test} from 'node:test';
import {formatNames, openInput} from '../../src/loaders/input.ts';
import {guessTime, planTimes, timeParser} from '../../src/loaders/time.ts';
import {collect, fileOf, fixtures, timeText} from './support.ts';

const fileDate = new Date('2024-06-01T00:00:00Z');

async function timesOf(input, {fields, records}) {
  const guess = guessTime(input.sample);
  if (guess === undefined) return {notes: []};
  const plan = await planTimes(input, {fields: [guess.field]});
  const parser = timeParser(plan);
  const [day, clock] = [guess.field, guess.clockField].map(field => fields.indexOf(field));
  const times = records.map(record => timeText(parser, clock < 0 ? record[day] : `${record[day]} ${record[clock]}`));
  return {times, notes: plan.note ? [plan.note] : []};
}

function assertPhrases(texts, phrases) {
  assert.deepEqual(Object.keys(texts), Object.keys(phrases), JSON.stringify(texts));
  for (const [key, phrase] of Object.entries(phrases))
    assert.ok(texts[key].includes(phrase), `${texts[key]} lacks ${phrase}`);
}

for (const {name, bytes, expected} of fixtures) {
  test(name, async () => {
    const path = fileOf(bytes, name);
    utimesSync(path, fileDate, fileDate);
    const input = await openInput(path, expected.options);
    const found = await collect(input.batches());
    const {times, notes} = await timesOf(input, found);

    assert.ifError(found.error);
    assert.equal(input.plan.format, expected.format);
    // The values of the fields that the catalogue adds are tested with its kinds.
    assert.deepEqual(found.fields, [...expected.fields, ...(expected.addedFields ?? [])]);
    assert.deepEqual(
      found.records.map(record => record.slice(0, expected.fields.length)),
      expected.records,
    );
    if (expected.lines)
      assert.deepEqual(
        found.spans.map(({line}) => line),
        expected.lines,
      );
    if (found.records.length > 0) assert.deepEqual(times, expected.times);
    assertPhrases(Object.fromEntries(found.rejects.map(({line, reason}) => [line, reason])), expected.rejects ?? {});
    assertPhrases([...input.notes, ...Object.keys(found.oddities), ...notes], expected.notes ?? []);
  });
}

test('every format has a fixture', () => {
  const covered = fixtures.map(({expected}) => expected.format);
  assert.deepEqual(
    formatNames.filter(name => !covered.includes(name)),
    [],
  );
});
