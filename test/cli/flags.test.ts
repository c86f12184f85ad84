import assert from 'node:assert/strict';
import {test} from 'node:test';
import {Flags, parseArguments} from '../../src/cli/arguments.ts';
import {exploreCommand, flagsOf} from '../../src/cli/commands/index.ts';
import {jobFrom} from '../../src/cli/invocation.ts';
import {argumentsFor, commandFor} from '../../src/query/command.ts';
import {step} from '../../src/query/view.ts';

async function viewFrom(argv) {
  const {positionals, givenFlags} = parseArguments(argv, flagsOf(exploreCommand));
  const {view} = await jobFrom(
    {positionals: positionals.slice(2), givenFlags, flags: new Flags(givenFlags)},
    step(positionals[1]),
  );
  return JSON.parse(JSON.stringify(view));
}

const chainOf = async flags =>
  (await viewFrom(['run', 'top', 'x', ...flags.split(' ')])).steps
    .map(({analysis, where, sort, drill}) => [analysis, ...where, sort, drill].filter(Boolean).join(' '))
    .join(' > ');

test('drills, members and differences make a chain of steps', async () => {
  assert.equal(await chainOf('--drill 1 --where a'), 'top a 1 > rows');
  assert.equal(await chainOf('--members --drill 1'), 'top 1 > members');
  for (const flags of ['--drill 1 --members --drill 2', '--drill 1 --drill 2', '--drill 1 --drill 2 --members']) {
    assert.equal(await chainOf(flags), 'top 1 > members 2 > rows');
  }
  assert.equal(await chainOf('--drill 1 --differences --drill 2'), 'top 1 > differences 2 > rows');
  assert.equal(await chainOf('--sort -count --drill 1 --sort ms'), 'top -count 1 > rows ms');
  assert.equal(await chainOf('--where a --drill 1 --then hourly --where b --drill 3'), 'top a 1 > hourly b 3 > rows');
});

test('values keep their quotes, dashes, commas and digits', async () => {
  const view = await viewFrom([
    'run',
    'rows',
    '007',
    '--where',
    '"a b"',
    "--where='c'",
    '--tz',
    '-03:00',
    '--',
    '--odd',
  ]);
  assert.deepEqual([view.source.paths, view.steps[0].where, view.tz], [['007', '--odd'], ['"a b"', "'c'"], '-03:00']);
});

test('a view prints as the command that gives it', async () => {
  const view = {
    source: {paths: ['a b.csv', '-'], inputFormat: 'csv', join: 'j.csv', engine: 'duckdb'},
    date: '2024-05',
    sourceTz: 'UTC',
    on: 'a=b',
    allRows: true,
    steps: [
      {analysis: 'funnel', options: {step: ['a = 1', 'b'], window: '1h'}, where: ["x = 'y'"], drill: 'step=b:dropped'},
      {analysis: 'members', options: {}, where: [], sort: '-events', drill: 'user=7'},
      {analysis: 'top', options: {by: 'k'}, where: ['z'], drill: '2'},
      {analysis: 'rows', options: {}, where: [], sort: 'k', fields: 'k,_line'},
    ],
  };
  assert.deepEqual(await viewFrom(argumentsFor(view)), view);
});

test('a command is safe to paste, and holds no token', () => {
  const source = {paths: ['$(x).log'], remote: 'sc://h:1/;token=secret;use_ssl=true'};
  assert.equal(
    commandFor({source, steps: [{analysis: 'rows', options: {}, where: ["it's", 'a\x1b\n']}]}),
    String.raw`logdrill run rows '$(x).log' --remote 'sc://h:1/;use_ssl=true' --where 'it'\''s' --where $'a\x1b\x0a'`,
  );
});
