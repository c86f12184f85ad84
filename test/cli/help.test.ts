import assert from 'node:assert/strict';
import {test} from 'node:test';
import {analyses} from '../../src/analyses/index.ts';
import {exploreCommand, flagsOf} from '../../src/cli/commands/index.ts';
import {optionFlags} from '../../src/cli/flags.ts';
import {helpFor} from '../../src/cli/help.ts';

test('the first help fits 80×24, and names only analyses and flags that exist', () => {
  const help = helpFor(exploreCommand, undefined);
  const lines = help.split('\n');
  assert.ok(lines.length <= 23 && lines.every(line => line.length <= 80), help);
  for (const [, id] of help.matchAll(/logdrill run ([a-z-]+)/g))
    assert.ok(
      analyses.some(each => each.id === id),
      id,
    );
  for (const [, name] of help.matchAll(/--([a-z-]+)/g))
    assert.ok(
      flagsOf(exploreCommand).some(flag => flag.name === name),
      name,
    );
});

test('help all has every flag that is not an option of one analysis', () => {
  const help = helpFor(exploreCommand, 'all');
  for (const flag of flagsOf(exploreCommand))
    assert.ok(optionFlags.flags.includes(flag) || help.includes(`--${flag.name}`), flag.name);
});
