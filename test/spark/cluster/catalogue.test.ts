import assert from 'node:assert/strict';
import {readdirSync, readFileSync} from 'node:fs';
import {test} from 'node:test';
import {groupsOf} from '../../../src/engines/spark/formats/expressions.ts';
import {hasSql} from '../../../src/engines/spark/kinds/values.ts';
import {constant} from '../../../src/engines/spark/load/constant.ts';
import {catalogue} from '../../../src/loaders/catalogue/index.ts';
import {list, sql} from '../../../src/query/sql.ts';
import {engineFor} from './support.ts';

const folder = new URL('../../../fixtures/kinds/', import.meta.url);
const lines = readdirSync(folder)
  .filter(name => name.endsWith('.txt'))
  .flatMap(name => readFileSync(new URL(name, folder), 'utf8').replaceAll('⇥', '\t').split('\n'))
  .filter(line => !/^(?:== |-> |$)/.test(line));

// Java refuses some lookbehinds, and keeps what a group in a lookahead took even after it has backtracked past it.
test("Java finds the same groups as JavaScript in the samples, with each of the catalogue's patterns", async t => {
  const engine = await engineFor(t, {paths: []});
  for (const kind of catalogue) {
    const {patterns = [], loosePatterns = [], details = [], ignore = [], tail = []} = kind;
    const sources = [patterns, loosePatterns, ignore, tail, hasSql(kind) ? details : []].flat();
    if (sources.length === 0) continue;
    const anchored = sources.map(source => `^${source.startsWith('^') ? '' : '.*?'}(?:${source})`);
    const expressions = anchored.map(source => new RegExp(source, 's'));
    const texts = lines.filter(line => expressions.some(expression => expression.test(line))).slice(0, 50);
    const groups = anchored.map(source => sql`array_join(slice(${groupsOf(sql`text`, source)}, 2, 99), '¦')`);
    const found = await engine.query(
      sql`SELECT ${list(groups)} FROM explode(${constant(['', ...texts], 'array<string>')}) AS texts (text)`,
    );
    const wanted = ['', ...texts].map(text => expressions.map(each => each.exec(text)?.slice(1).join('¦') ?? ''));
    assert.deepEqual(found, wanted, kind.name);
  }
});
