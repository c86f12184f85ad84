import assert from 'node:assert/strict';
import {test} from 'node:test';
import fc from 'fast-check';
import {compileRegex} from '../../src/query/regex/compile.ts';
import {backtrackingCost} from '../../src/query/regex/cost.ts';
import {namedGroups, withoutOuterWildcards} from '../../src/query/regex/syntax.ts';
import {commonFolder, sourceOf} from '../../src/query/sources.ts';

test('patterns that backtrack for years give their answer', () => {
  const sentence = `${'some words '.repeat(2000)}!`;
  for (const pattern of [String.raw`^(\w+\s?)+$`, '^([a-z ]|[a-z ])*$', '.*.*.*.*x', '^(?:[a-z ]?){40}[a-z ]{40}$']) {
    assert.equal(compileRegex(pattern).test(sentence), false, pattern);
  }
  assert.equal(compileRegex(String.raw`^(?<words>(\w+\s?)+)!$`).exec('two words!').groups.words, 'two words');
});

test('whichever engine runs a pattern, it matches what JavaScript does', () => {
  const atom = fc.constantFrom('a', 'b', '.', '\\w', '\\s', '[^a]', '(a|ab)', '(b+)', '(?:a+ ?)', 'é', '\\.');
  const piece = fc.tuple(atom, fc.constantFrom('', '', '*', '+', '+?', '?', '{2}', '{1,2}', '$', '\\b', '|'));
  const pattern = fc.array(piece, {minLength: 1, maxLength: 4}).map(pieces => pieces.flat().join(''));
  const text = fc.string({unit: fc.constantFrom(...'aab é.\n'), maxLength: 8});
  fc.assert(
    fc.property(fc.constantFrom('', '^', '.*'), pattern, fc.array(text, {minLength: 5}), (start, rest, texts) => {
      const source = start + rest;
      for (const each of texts) {
        const expected = new RegExp(source).exec(each);
        assert.equal(compileRegex(source).exec(each)?.[0], expected?.[0]);
        assert.equal(compileRegex(withoutOuterWildcards(source)).test(each), expected !== null);
      }
    }),
    {seed: 20240501, numRuns: Number(process.env.PROPERTY_RUNS ?? 200)},
  );
});

test('the bound on backtracking', () => {
  const degrees = {
    timeout: 1,
    '^/api/\\d+/items$': 1,
    '^(\\S+) (\\S+) \\[([^\\]]+)\\] (.*)$': 1,
    'in (\\d+) ms': 2,
    '^.*a.*b': 2,
    '.*timeout.*': 3,
    '^(?:(?!x).)*$': 1,
    '(a+)+': Infinity,
    '(a|a)*': Infinity,
    '(?=(a*)*b)': Infinity,
  };
  for (const [pattern, degree] of Object.entries(degrees))
    assert.equal(backtrackingCost(pattern).degree, degree, pattern);
});

test('lookaround and backreferences work, and are stopped if they would hang', () => {
  assert.equal(compileRegex('(?<!no )errors?(?! free)').test('no errors'), false);
  assert.equal(compileRegex(String.raw`\b(\w+) \1\b`).exec('it is is so')[1], 'is');
  const hanging = compileRegex(String.raw`^(?=\w)(\w+\s?)+$`, 50);
  assert.equal(hanging.test('two words'), true);
  assert.throws(() => hanging.test(`${'word '.repeat(40)}!`), {name: 'UsageError', message: /stopped.*lookahead/});
});

test('groups are counted past escapes, classes and lookbehind', () => {
  assert.deepEqual(namedGroups(String.raw`\((a)[(](?:b)(?<=c)(?<one>(?<two>d))`), [
    {name: 'one', number: 2},
    {name: 'two', number: 3},
  ]);
  assert.equal(withoutOuterWildcards(String.raw`.*?a\.*`), String.raw`a\.*`);
});

test('a source is a file with its rotations', () => {
  const rotations = {
    'app.log': `app.log.1 app.log.12.gz app.log-20240501.zst app.log.2024-05-01 app.log.2024-05-01_13 app-2024-05-01.log
      app-2024-05-01.3.log.gz app.1.log app.log-20240501-1714557600 app.log.old app20240501.log app-2024-05-01T10-00-00.000.log`,
    syslog: 'syslog syslog.2.gz',
    '0.log': '0.log.20240501-101010.gz',
    'postgresql.log': 'postgresql-2024-05-01_000000.log',
    'u_ex.log': 'u_ex240501.log',
    '*.log': '2024-05-01.log',
  };
  for (const [source, names] of Object.entries(rotations)) {
    for (const name of names.split(/\s+/))
      assert.equal(sourceOf(`/logs/web-1/${name}`, '/logs/'), `web-1/${source}`, name);
  }
  for (const name of ['web-1.log', '10.0.0.1.log', '10.0.0.1', 'postgresql-15-main.log', 'php8.2-fpm.log']) {
    assert.equal(sourceOf(`/logs/${name}`, '/logs/'), name);
  }
  assert.equal(commonFolder(['/logs/web-1/a.log', '/logs/web-10/a.log']), '/logs/');
  assert.equal(commonFolder(['/logs/a.log', 's3://logs/a.log']), '');
});
