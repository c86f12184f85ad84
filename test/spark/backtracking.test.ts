import assert from 'node:assert/strict';
import {test} from 'node:test';
import {sparkDialect} from '../../src/engines/spark/dialect.ts';
import {call, render} from '../../src/query/sql.ts';

const rendered = pattern => render(call('matches', 'text', pattern), sparkDialect);

test('a pattern that may take exponential time is refused', () => {
  const patterns = [
    String.raw`^(\w+\s?)+$`,
    '(a|aa)+$',
    '(a*)*b',
    '(.*,)+x',
    '(a+){20}b',
    '((a+){3}){3}b',
    '(?=(a|a)*b)',
    String.raw`(\d+\d+\.)+x`,
  ];
  for (const pattern of patterns) assert.throws(() => rendered(pattern), /might never finish/, pattern);
});

test('repeated groups that match a text in one way are run', () => {
  const patterns = [
    String.raw`(\d{1,3}\.){3}\d+`,
    String.raw`^(\w+\.)+com$`,
    '(/[a-z]+)*$',
    '(GET|POST)+',
    '(ab)+',
    '(a+|b)?c',
  ];
  for (const pattern of patterns) assert.match(rendered(pattern).text, /regexp_like/, pattern);
  for (const operation of ['amount', 'nanos'])
    assert.match(render(call(operation, 'text'), sparkDialect).text, /regexp/);
});
