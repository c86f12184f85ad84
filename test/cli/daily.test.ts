import assert from 'node:assert/strict';
import {readFileSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {test} from 'node:test';
import {workspace} from '../support/cli.ts';
import {log} from './log.ts';

const words = command => command.split(' ');

test('a check names what tripped it, also in a row or column that is not printed', () => {
  const {run} = workspace({'log.csv': log});
  const check = (command, text) => run([...words(command), '--format', 'csv', '--fail-if', text]);
  const hidden = check('run top log.csv --limit 1 --fields event', 'count < 2 and event ~ ^q');
  assert.deepEqual([hidden.status, hidden.stdout.split(/\s+/)], [3, ['event', 'open', '']]);
  assert.match(hidden.stderr, /count < 2 and event ~ \^q \(event = quit, count = 1\)/);
  assert.equal(check('run top log.csv', 'count > 4').status, 0);
  assert.match(
    check('run overview log.csv --date latest --compare previous', 'change.rows < -50').stderr,
    /change.rows = -60/,
  );
  assert.match(check('run overview log.csv', 'change.rows < 0').stderr, /needs --compare/);
  assert.match(
    check('run overview log.csv --date 2024-06', 'rows > 9').stderr,
    /tripped: there are no rows in 2024-06/,
  );
});

test("an unknown log's report has what its roles allow, and takes comparisons and checks", () => {
  const {run, json} = workspace({'log.csv': log});
  const report = json(words('report log.csv --date latest --compare previous'));
  assert.deepEqual(
    [report.date, report.sections.map(({analysis}) => analysis)],
    ['2024-05-02', ['overview', 'timeline', 'top', 'findings']],
  );
  assert.equal(report.sections[0].previous.summary.rows, 5);
  assert.equal(run([...words('report log.csv --fail-if'), 'users = 3']).status, 3);
  assert.equal(run([...words('report log.csv --fail-if'), 'event = pay and count > 1']).status, 0);
});

test('a saved view runs from any folder, stays relative, and gives way to later flags', () => {
  const {run, json, write} = workspace({'log.csv': log});
  json(words('run top log.csv --by user --date latest --limit 1 --save-view mine'));
  write('log.csv', `${log}2024-05-03T00:00:00Z,z,open,1\n`);
  assert.deepEqual(json(words('run @mine'), {cwd: tmpdir()}).rows, [{user: 'z', count: 1, percent: 100}]);
  assert.equal(json(words('@mine --from 2024-05-01 --by event')).rows[0].count, 5);
  json(words('report log.csv --save-view page'));
  assert.equal(json(words('run @page')).sections.length, 4);
  assert.deepEqual(
    json(words('views list')).rows.map(({name}) => name),
    ['mine', 'page'],
  );
  assert.equal(run(words('views remove mine')).status, 0);
  assert.match(run(words('run @mine')).stderr, /no saved view mine/);
});

test('a view of format 1 opens, and a damaged or newer one is named and never overwritten', () => {
  const {run, json, env, path} = workspace({'log.csv': log});
  json(words('run top log.csv --save-view v'));
  const file = join(env.LOGDRILL_CONFIG, 'views/v.json');
  const steps = [
    {analysis: 'top', options: {by: 'user'}, where: ['ms > 10'], drill: 'user=b'},
    {analysis: 'rows', options: {}, where: []},
  ];
  writeFileSync(file, JSON.stringify({version: 1, view: {source: {paths: [path('log.csv')]}, steps}, limit: '1'}));
  assert.deepEqual(
    json(words('run @v')).rows.map(({ms}) => ms),
    [20],
  );

  for (const [text, fault] of [
    ['{"version": 1, "vi', /v.json. It is not JSON/],
    ['{"version": 2}', /a newer logdrill/],
  ]) {
    writeFileSync(file, text);
    const saving = run(words('run top log.csv --save-view v'));
    assert.match(saving.stderr, fault);
    assert.match(run(words('views list')).stderr, fault);
    assert.deepEqual([saving.status, readFileSync(file, 'utf8')], [1, text]);
  }
});

const doors = {
  version: 1,
  name: 'doors',
  pattern: String.raw`^(?<at>\S+ \S+) badge=(?<badge>\d+) (?<step>\w+)$`,
  time: 'at',
  timeFormat: '%d.%m.%Y %H:%M',
  user: 'badge',
  event: 'step',
  sourceZone: 'Europe/Berlin',
  zone: 'UTC',
  funnel: ['swipe', 'open'],
  report: [{analysis: 'funnel'}, {analysis: 'top', by: 'badge', limit: 1}, {analysis: 'overview'}],
};
const doorLog = '01.05.2024 08:00 badge=7 swipe\n01.05.2024 08:01 badge=7 open\n01.05.2024 09:00 badge=8 swipe\n';

test("a team's profile in the config folder is recognised, with its zones, funnel and report", () => {
  const {json} = workspace({'doors.log': doorLog, '../config/profiles/doors.json': JSON.stringify(doors)});
  const {profile, sections} = json(words('report doors.log'));
  assert.equal(profile, 'doors');
  assert.deepEqual(
    sections[0].rows.map(({count}) => count),
    [2, 1],
  );
  assert.deepEqual(
    sections[1].rows.map(({badge}) => badge),
    [7],
  );
  assert.equal(sections[2].summary.first, '2024-05-01T06:00:00+00:00');
});

test('a mistake in a profile names its key', async () => {
  const {readProfileFile} = await import('../../src/config/profile-file.ts');
  const {write, path} = workspace();
  const mistakes = [
    [{zone: 'Europe/Berln'}, /"zone" Europe\/Berln is not a time zone. Did you mean Europe\/Berlin/],
    [{usr: 'badge'}, /"usr" is not a known key. Did you mean user/],
    [{name: undefined}, /"name" is missing/],
    [{name: 'shop'}, /"name" is taken/],
    [{pattern: '('}, /"pattern" does not compile/],
    [{user: 'who'}, /"user" is who, but "pattern" has only at, badge, step/],
    [{funnel: 'swipe'}, /"funnel" must be Array/],
    [{report: [{by: 'x'}]}, /"report.0.analysis" is missing/],
    [{version: 2}, /"version" is 2, so a newer logdrill/],
  ];
  for (const [change, message] of mistakes) {
    write('p.json', JSON.stringify({...doors, ...change}));
    assert.throws(() => readProfileFile(path('p.json')), {name: 'UsageError', message});
  }
});

test('a threshold may be a percentage, a length of time or a time ago', () => {
  const {run} = workspace({'log.csv': log});
  const statusOf = (id, text) => run(['run', id, 'log.csv', '--fail-if', text]).status;
  // open has 4 of the 7 rows, and the longest session takes 30 minutes.
  assert.deepEqual([statusOf('top', 'percent > 57%'), statusOf('top', 'percent > 58%')], [3, 0]);
  assert.deepEqual([statusOf('sessions', 'seconds > 29m'), statusOf('sessions', 'seconds > 30m')], [3, 0]);
  assert.deepEqual([statusOf('overview', 'last < 10m'), statusOf('overview', 'last < 100y')], [3, 0]);
});

test('a check on a change from nothing says that it is blind, even when told to be quiet', () => {
  const {run} = workspace({'log.csv': log});
  const {status, stderr} = run(words('run overview log.csv --date 2024-05-01 --compare 7d -q --fail-if change.rows>9'));
  assert.equal(status, 0);
  assert.match(stderr, /change.rows has no value, since rows went from none in 2024-04-24 to 5/);
});

test('a check does not pass in silence on a log that is too short to compare', () => {
  const {run} = workspace({'log.csv': 'time,page\n2024-05-01T10:00:00Z,a\n'});
  for (const id of ['findings', 'anomalies'])
    assert.equal(run(words(`run ${id} log.csv -q --fail-if ${id}>0`)).status, 3, id);
  const {stderr} = run(words('run overview log.csv --date latest --compare usual -q --fail-if change.rows>9'));
  assert.match(stderr, /rows went from none usually to 1/);
});

test('a time of day is on the chosen day', () => {
  const {json} = workspace({'log.csv': log});
  assert.equal(json(words('log.csv --date 2024-05-01 --from 10:05 --to 12:30')).summary.rows, 3);
  assert.equal(json(words('log.csv --date latest --from 9:05')).summary.rows, 1);
});

test('buckets that are yet to come have no value, and comparing them is called unfair', () => {
  const daysAgo = days => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);
  const {json} = workspace({'log.csv': `time\n${daysAgo(6)}T10:00:00Z\n${daysAgo(2)}T10:00:00Z\n`});
  const {rows, notes} = json(
    words(`run timeline log.csv --every 1d --date ${daysAgo(2)}..${daysAgo(-2)} --compare previous`),
  );
  assert.deepEqual([rows[0].value, rows[1].value, rows[4].value], [1, 0, null]);
  assert.match(notes.join(), /not over/);
});

const request = '10.0.0.1 - - [01/May/2024:10:00:00 +0000] "GET / HTTP/1.1" 500 1\n';
const complaint = '2024-05-01 10:00:00 ERROR no room\n';

test('a saved view of a folder stays on its log when another one there outgrows it', () => {
  const {json, write} = workspace({'web/access.log': request.repeat(3), 'web/error.log': complaint});
  json(words('run overview web --fail-if rows>9 --save-view health'));
  write('web/error.log', complaint.repeat(50));
  assert.equal(json(words('run @health')).summary.rows, 3);
  assert.match(json(words('views list')).rows[0].command, /--profile access --fail-if 'rows>9'$/);
});

test('an application log that is read beside an access log keeps its errors', () => {
  const {json} = workspace({'access.log': request.repeat(3), 'app.log': complaint});
  assert.equal(json(words('access.log app.log')).summary.errors, 4);
});

test("a check can name a row's change, and says when a figure does not apply", () => {
  const {run} = workspace({'log.csv': log});
  const compared = run([...words('run top log.csv --date latest --compare previous --fail-if'), 'change < -60']);
  assert.match(compared.stderr, /tripped: change < -60 \(event = open, change = -66.6667\)/);
  assert.match(compared.stderr, /Listed in 2024-05-01, but not now: a:b, pay\./);
  assert.match(run(words('log.csv -q --fail-if errors>0')).stderr, /errors does not apply/);
});

test('hours are compared by the clock on a day of 25', () => {
  const {run} = workspace({'log.csv': 'time\n2024-10-26T02:10:00Z\n2024-10-27T03:10:00Z\n'});
  const command =
    'run timeline log.csv --tz Europe/Berlin --date 2024-10-27 --compare previous --every 1h --format csv';
  assert.match(run(words(command)).stdout, /^2024-10-27T04:00:00\+01:00,1,1,0\s/m);
});
