import assert from 'node:assert/strict';
import {appendFileSync} from 'node:fs';
import {test} from 'node:test';
import {workspace} from '../../support/cli.ts';
import {openText} from '../../support/session.ts';
import {explorer} from '../in-process.ts';
import {appLines} from '../logs.ts';

const space = workspace({'app.log': appLines(1, 2000)});
const size = {columns: 80, rows: 24};
const openLines = (t, ...args) => explorer(t, space, ['app.log', '--analysis', 'rows', ...args], size);
const jsonLines = records => records.map(record => `${JSON.stringify(record)}\n`).join('');

test('keys go from error to error and to a time, and the strip shows where those lie', async t => {
  const screen = openLines(t);
  await screen.sees(/▸ 10:00:01 warn +lease 1 renewed late\n/, /errors ▲ +[▁-▇] +[▁-▇]\n/);
  // The strip has 59 columns from column 11, and the errors lie 35% and 70% along it.
  assert.deepEqual([screen.lines[3].search(/[▁-▇]/), screen.lines[3].length - 1], [11 + 20, 11 + 41]);
  await screen.press('>', /▸ 10:11:40 error basket 700 was lost \+40 lines/, '700 of 2,000');
  assert.equal(screen.lines[3].indexOf('▲'), 11 + 20);
  await screen.press('>', '1,400 of 2,000');
  await screen.press('>', 'No error below', '1,400 of 2,000');
  await screen.press('G<', /▸ .* basket 1400/, '1,400 of 2,000');
  await screen.press('T10:05<enter>', /▸ 10:05:00 info +cache hit for key 300\n/, ' 300 of 2,000');
  await screen.press('T+10m<enter>', '900 of 2,000');
  await screen.press('Tsoon<enter>', 'Write a time like');
  await screen.press('<ctrl+u>05-02 9:00<enter>', 'The rows end before', '2,000 of 2,000');
  await screen.press('sT10:30<enter>', /▸ 10:30:00 /, ' 201 of 2,000');
});

test('among lines that have no error, the keys and the strip take the warnings', async t => {
  const screen = openLines(t, '--where', 'level != error');
  await screen.press('>', /▸ 10:00:04 warn/, 'No errors here', /warnings ▲[▁-▇]{58}/);
});

test('a trace unfolds in place, scrolls when it is taller than the screen, and shows a match while folded', async t => {
  const screen = openLines(t);
  await screen.press('>l', /▸ 10:11:40 error basket 700 was lost\n.* at shop\.Frame1\.run/);
  assert.doesNotMatch(screen.text, /Frame40/);
  await screen.press('<pagedown><pagedown>', 'Frame40', '700 of 2,000');
  await screen.press('j', /▸ 10:11:41 /);
  await screen.press('kh', /basket 700 was lost \+40 lines\n +10:11:41 /);
  await screen.press('/frame33<enter>', /▸ .* basket 1400 was lost.*Frame33.* \+40 lines/);
  assert.match(screen.highlighted, /Frame33/);
  await screen.press('v', /_time +level/, '1,400 of 2,000');
  await screen.press('v', /▸ 10:23:20 error/);
});

test("a JSON record's stack unfolds like a trace, and its text cannot act on the terminal", async t => {
  const stack = 'Error: no basket\n    at pay (pay.js:3)\n    at main (main.js:9)';
  const record = {
    time: '2024-05-01T10:00:00Z',
    level: 'error',
    msg: '\u001B]52;c;aGk=\u0007해외 paid',
    order: 7,
    stack,
  };
  const screen = explorer(t, workspace({'app.jsonl': jsonLines([record])}), ['app.jsonl', '--analysis', 'rows']);
  await screen.sees(String.raw`error \x1b]52;c;aGk=\x07해외 paid  order=7 +3 lines`);
  await screen.press('l', /stack: Error: no basket\n.* at pay \(pay\.js:3\)\n.* at main .*\n.*order=7/);
  assert.deepEqual(screen.copied, []);
});

test('a page down shows the lines that follow, and wrapping leaves out no word', async t => {
  const words = Array.from({length: 40}, (_, at) => `w${at}`).join(' ');
  const text = Array.from({length: 50}, (_, at) => `2024-05-01 10:00:${10 + at},000 INFO n${at} ${words}\n`).join('');
  const screen = explorer(t, workspace({'app.log': text}), ['app.log', '--analysis', 'rows'], size);
  const shown = () => [...screen.text.matchAll(/ n(\d+) /g)].map(match => Number(match[1]));
  await screen.sees('n0 w0');
  const last = shown().at(-1);
  await screen.press('<pagedown>', new RegExp(`▸ .* n${last + 1} `));
  assert.equal(shown()[0], last + 1);
  await screen.press('W', 'w39');
  assert.ok(screen.text.replaceAll(/[\s│]+/g, ' ').includes(`n${last + 1} ${words}`));
  await screen.press('G', /▸ .* n49 .*\n.*\n.*w39/);
});

test('hiding patterns leaves what matters, keeps the place, and is a filter that Y prints', async t => {
  const screen = openLines(t);
  await screen.press('T10:05<enter>-', '1 pattern hidden', /▸ 10:05:01 warn +lease 301/, '201 of 1,334');
  await screen.press('--', '3 patterns hidden', '1 of 2', /basket 700 .*\n.* basket 1400 /);
  await screen.press('Y', 'Copied the command');
  assert.match(screen.copied[0], /--where 'pattern != "cache hit for key <\*>"' --where .*lease.* --where .*priced/);
  await screen.press('j<esc>', '2 patterns hidden');
  await screen.press('=', /666 of 2,000 rows/);
});

test('a line leads to what all sources said around it, and to the rows of its request', async t => {
  const time = second => new Date(Date.UTC(2024, 4, 1, 10, 0, second)).toISOString();
  const web = Array.from({length: 600}, (_, at) => ({time: time(at >> 1), level: 'info', msg: `served ${at}`}));
  web[100].request_id = 'req-12345678';
  const db = [
    {time: time(52), level: 'error', msg: 'deadlock', request_id: 'req-12345678', table: 'baskets'},
    {time: time(200), level: 'warn', msg: 'gave up on req-12345678'},
  ];
  const folder = workspace({'logs/web.log': jsonLines(web), 'logs/db.log': jsonLines(db)});
  const screen = explorer(t, folder, ['logs', '--analysis', 'rows', '--where', 'level = error'], {columns: 110});
  await screen.sees(/▸ 10:00:52 error db\.log +deadlock .*table=baskets/);
  // Two lines a second for eleven seconds, and the error itself.
  await screen.press('a', '23 rows', /served 103\n▸ .* deadlock.*\n.* served 104\n/);
  await screen.press('R', '2 of 3', /served 100 .*\n▸ .* deadlock .*\n.* gave up on/);
});

test('the rows around a line go on past their ends, and their dates are their own', async t => {
  const screen = openLines(t, '--where', 'level = error');
  await screen.sees('1 of 2');
  // Line 700 has a minute on either side: lines 640 to 760.
  await screen.press('a', /▸ 10:11:40 /, '10:10:40..10:12:40', '121 rows');
  await screen.press('gk', /▸ 10:10:39 /);
  await screen.press('Gj', /▸ 10:12:41 /);
  await screen.press('[', /▸ 10:00:01 /);
  await screen.press('<esc>', 'all dates', '1 of 2');
});

test('from the oldest line, a time of day is the latest such time, and from any other it is on the same day', async t => {
  const days = ['01', '02', '03'].flatMap(day =>
    ['09', '14', '15'].map(hour => `2024-05-${day} ${hour}:00:00,000 INFO up\n`),
  );
  const screen = explorer(t, workspace({'app.log': days.slice(0, -2).join('')}), ['app.log', '--analysis', 'rows']);
  await screen.sees('1 of 7');
  await screen.press('T14:00<enter>', /▸ 05-02 14:00:00/);
  await screen.press('gT9<enter>', /▸ 05-03 09:00:00/);
  await screen.press('gjT15:00<enter>', /▸ 05-01 15:00:00/);
});

test('followed lines stay at the tail, or with an unfolded line, and the strip grows', async t => {
  const growing = workspace({'app.log': appLines(690, 705)});
  const screen = explorer(t, growing, ['app.log', '--analysis', 'rows', '-f', '--refresh', '50ms'], {rows: 70});
  await screen.sees(/▸ 10:11:45 /);
  appendFileSync(growing.path('app.log'), appLines(706, 707));
  await screen.sees(/▸ 10:11:47 /, /▇ 10:11:47\n/);
  await screen.press('<l', 'Frame40');
  appendFileSync(growing.path('app.log'), appLines(708, 709));
  await screen.sees('11 of 20', 'Frame40', 'lease 709');
});

test('following a folder stays on the newest line, although lines without a time are listed after it', async t => {
  const folder = workspace({'logs/app.log': appLines(1, 3), 'logs/other.log': 'INFO: started\nINFO: ready\n'});
  const screen = explorer(t, folder, ['logs', '--analysis', 'rows', '-f', '--refresh', '50ms']);
  await screen.sees(/▸ 10:00:03 /, '3 of 5');
  appendFileSync(folder.path('logs/app.log'), appLines(4, 4));
  await screen.sees(/▸ 10:00:04 /, '4 of 6');
});

test('a pattern is previewed as it is typed, and its groups become fields', async t => {
  const screen = openLines(t);
  await screen.press('jjj+in (?<took', 'Extract fields', 'does not compile');
  await screen.press('>\\d+) ms', 'Matches 67 of 200 rows', /took=5 +.*priced in 5 ms/);
  await screen.press('<enter>', 'Added took', / 4 of 2,000/);
  await screen.press('ftook > 1990<enter>', '4 of 2,000 rows');
  await screen.press('Y', '--extract');
});

test('the header counts the lines that were not understood, and ! lists them', async t => {
  const good = jsonLines([1, 2, 3].map(n => ({time: `2024-05-01T10:00:0${n}Z`, level: 'info', msg: 'fine'})));
  const screen = explorer(t, workspace({'app.jsonl': `${good}{broken\n`}), ['app.jsonl']);
  await screen.sees(/! 1 not understood +3 rows/);
  await screen.press('!', 'Lines not understood', /app\.jsonl +4 .*\{broken/);
});

test('a move among lines at 120×40 in colour sends under 1,500 bytes, wrapped or not', async t => {
  const noise = n => Array.from({length: 20}, (_, at) => (Math.imul(n + at, 2654435761) >>> 0).toString(36)).join(' ');
  const text = appLines(1, 300).replaceAll(
    /(\d+)( ms| renewed late)?$/gm,
    (end, n) => `${end} ${noise(Number(n) * 31)}`,
  );
  const options = {columns: 120, rows: 40, color: true};
  const screen = explorer(t, workspace({'app.log': text}), ['app.log', '--analysis', 'rows'], options);
  const assertCheap = async (key, row) => {
    const before = screen.output.length;
    await screen.press(key, ` ${row} of 300`);
    const bytes = Buffer.byteLength(screen.output.slice(before));
    assert.ok(bytes < 1500, `${key} to row ${row} sent ${bytes} bytes`);
  };
  await screen.press('j'.repeat(50), ' 51 of 300', '▲');
  for (let row = 52; row < 56; row++) await assertCheap('j', row);
  await screen.press(`W${'j'.repeat(20)}`, ' 75 of 300');
  for (let row = 76; row < 80; row++) await assertCheap('j', row);
  await screen.press('k'.repeat(30), ' 49 of 300');
  await assertCheap('k', 48);
});

test('jumps land on the row and the index that a sorted list gives, with ties and missing times', async () => {
  const records = Array.from({length: 60}, (_, n) => ({
    time: n % 13 === 5 ? undefined : new Date(Date.UTC(2024, 4, 1, 10, 0, (n * 7) % 20)).toISOString(),
    level: n % 9 === 4 ? 'error' : 'info',
    msg: `m${n}`,
  }));
  const {ask} = await openText(jsonLines(records), {name: 'app.jsonl'});
  const timed = records.filter(({time}) => time).toSorted((a, b) => a.time.localeCompare(b.time));
  const untimed = records.filter(({time}) => !time);
  for (const sort of ['_time', '-_time']) {
    const wanted = sort === '_time' ? [...timed, ...untimed] : [...timed.toReversed(), ...untimed.toReversed()];
    const {pager} = await ask('rows', {}, {sort});
    const rows = await pager.after(undefined, 60);
    const assertAt = (found, index) =>
      assert.deepEqual(found && [found.index, found.row.line.body], index < 0 ? undefined : [index, wanted[index].msg]);
    for (const index of [0, 7, 30, 54, 57, 59]) {
      const from = {row: rows[index], index};
      const isError = ({level}) => level === 'error';
      assertAt(
        await pager.findError(from, 'after'),
        wanted.findIndex((each, at) => at > index && isError(each)),
      );
      assertAt(
        await pager.findError(from, 'before'),
        wanted.findLastIndex((each, at) => at < index && isError(each)),
      );
      assertAt(await pager.findRow(rows[index]), index);
      const tenth = wanted.findIndex(({time}) => time === '2024-05-01T10:00:10.000Z');
      assertAt(await pager.findTime(Date.UTC(2024, 4, 1, 10, 0, 10) * 1000, from), tenth);
    }
    let volume;
    for await (volume of pager.volume({buckets: 20, maxRowsPerQuery: 20}));
    const perSecond = test =>
      Array.from(
        {length: 20},
        (_, at) => timed.filter(each => Number(each.time.slice(17, 19)) === at && test(each)).length,
      );
    assert.deepEqual([volume.rows, volume.errors], [perSecond(() => true), perSecond(({level}) => level === 'error')]);
  }
});
