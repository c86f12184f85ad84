import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import {readFileSync} from 'node:fs';
import {test} from 'node:test';
import {program, workspace} from '../support/cli.ts';
import {log} from './log.ts';

const many = `n\n${Array.from({length: 30_000}, (_, n) => `${n}\n`).join('')}`;
const {run, json, path, env, folder} = workspace({
  'log.csv': log,
  'many.csv': many,
  'who.tsv': 'id\tms\tteam\na\t1\tred\n',
});
const words = command => command.split(' ');

test('without a terminal, a path prints its overview, a pipe its own, and nothing a demo', () => {
  assert.equal(json(['log.csv']).summary.rows, 7);
  assert.equal(json([], {input: 'a,b\n1,2\n'}).summary.rows, 1);
  const demo = run(['--no-stdin'], {input: ''});
  assert.match(demo.stdout, /shop.csv[^]*users[^]*┤/);
  assert.match(demo.stderr, /this is a demo/);
});

test('raw rows keep the order of their file in data formats', () => {
  assert.equal(
    run(words('run rows log.csv -n 1 --format csv')).stdout.replaceAll('\r', ''),
    'time,user,event,ms,_time,_file,_line\n2024-05-01T10:00:00Z,a,open,10,2024-05-01T10:00:00+00:00,log.csv,2\n',
  );
  assert.equal(run(words('run top log.csv --drill event=a:b --format raw')).stdout, '2024-05-01T12:30:00Z,c,a:b,5\n');
});

test('a table shows 100 rows unless told, and other formats all', () => {
  assert.match(run(words('run rows many.csv')).stdout, /\b99 .*\n29,900 more rows\n$/);
  assert.match(run(words('run rows many.csv --limit 1500')).stdout, /\b1499 .*\n28,500 more rows\n$/);
  assert.equal(json(words('run rows many.csv')).rows.length, 30_000);
  assert.equal(json(['sql', 'select n from log', 'many.csv']).rows.length, 30_000);
});

test('a reader that stops early ends it quietly', () => {
  const script = '"$0" "$1" run rows many.csv --format csv | head -n 1; exit "${PIPESTATUS[0]}"';
  const {status, stdout, stderr} = spawnSync('bash', ['-c', script, process.execPath, program], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  assert.deepEqual([status, stdout.trim(), stderr], [0, 'n,_time,_file,_line', '']);
});

test("an output file's extension picks the format", () => {
  assert.equal(run(words('run top log.csv --fields count,event -n 1 --output top.jsonl')).stdout, '');
  assert.equal(readFileSync(path('top.jsonl'), 'utf8'), '{"count":4,"event":"open"}\n');
});

test('a drill goes to members, to one of them, and to another analysis', () => {
  const dropped = 'run funnel log.csv --steps open,pay --drill step=pay:dropped';
  assert.deepEqual(json(words(`${dropped} --members`)).rows, [
    {user: 'b', start: '2024-05-01T11:00:00+00:00', end: '2024-05-02T09:10:00+00:00', events: 2},
    {user: 'c', start: '2024-05-01T12:00:00+00:00', end: '2024-05-01T12:30:00+00:00', events: 2},
  ]);
  assert.deepEqual(
    json(words(`${dropped} --members --drill user=c`)).rows.map(({_line}) => _line),
    [5, 6],
  );
  assert.deepEqual(json(words(`${dropped} --then top --by user --where ms>9`)).rows, [
    {user: 'b', count: 2, percent: 100},
  ]);
  assert.deepEqual(json(words(`${dropped} --differences`)).rows[0], {
    field: 'ms',
    value: 5,
    focus_percent: 25,
    rest_percent: 0,
    p: 1,
  });
});

test('a lookup adds its columns, with a prefix where a name is taken', () => {
  const {rows} = json(words('run rows log.csv --join who.tsv --on user=id --date 2024-05-02 --fields ms,who.ms,team'));
  assert.deepEqual(rows, [
    {ms: 50, 'who.ms': 1, team: 'red'},
    {ms: 60, 'who.ms': null, team: null},
  ]);
});

test('the SQL goes to stderr, so the result can still be piped', () => {
  const {stdout, stderr} = run(words('run top log.csv --where user=a --show-sql --format json'));
  assert.equal(JSON.parse(stdout).summary.rows, 3);
  assert.match(stderr, /^SELECT .*'a'.* GROUP BY /m);
});

test('a locale without UTF-8 draws in ASCII, and colour needs a terminal', () => {
  assert.match(run(words('run top log.csv'), {env: {LC_ALL: 'C', NO_COLOR: ''}}).stdout, /^[\n -~]*#[\n -~]*$/);
});

test('list, load and cache', () => {
  const ids = file => json(['list', file]).rows.map(({id}) => id);
  assert.ok(
    ids('log.csv').includes('funnel') && !ids('log.csv').includes('carriers') && !ids('many.csv').includes('hourly'),
  );
  assert.deepEqual(json(words('load log.csv')).rows, [
    {file: 'log.csv', format: 'csv', bytes: log.length, rows: 7, rejected: 0},
  ]);
  assert.ok(json(words('cache list')).rows.some(({paths}) => paths.endsWith('log.csv')));
  json(words('cache clear'));
  assert.deepEqual(json(words('cache list')).rows, []);
});

test('bash completes commands, analyses, flags and their values', () => {
  const script = `eval "$("$0" "$1" completion bash)"
    complete_() { COMP_WORDS=(logdrill "$@"); COMP_CWORD=$#; _logdrill; echo "\${COMPREPLY[*]}"; }
    complete_ rep; complete_ run fun; complete_ run top --sou; complete_ run top --format js`;
  const {stdout} = spawnSync('bash', ['-c', script, process.execPath, program], {cwd: folder, env, encoding: 'utf8'});
  assert.equal(stdout, 'report\nfunnel\n--source-tz\njson jsonl\n');
});

test('a role reaches the rows of every file, however each spells it, and a drill takes a bare key', () => {
  const files = workspace({
    'a.csv': 'AIRLINE,ORIGIN_AIRPORT,DESTINATION_AIRPORT\nUA,JFK,LAX\nAA,JFK,LAX\n',
    'b.csv': 'carrier,origin,dest\nUA,EWR,IAH\n',
  });
  const ranking = ['run', 'top', 'a.csv', 'b.csv', '--by', 'carrier'];
  assert.deepEqual(
    files.json(ranking).rows.map(({carrier, count}) => [carrier, count]),
    [
      ['UA', 2],
      ['AA', 1],
    ],
  );
  assert.equal(files.json([...ranking, '--where', 'origin = JFK', '--drill', 'UA:count']).summary.rows, 1);
});
