import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import {readFileSync} from 'node:fs';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import {keySections, labelsOf} from '../../../src/ui/keys.ts';
import {program, workspace} from '../../support/cli.ts';
import {explorer} from '../in-process.ts';
import {flights, shop} from '../logs.ts';

test('Enter leads from a ranking to its rows and to one record, and Esc back to where the cursor was', async t => {
  const space = workspace({'flights.csv.gz': gzipSync(flights)});
  const screen = explorer(t, space, ['flights.csv.gz', '--analysis', 'busiest-airports']);
  await screen.sees(/▸ PHX +1,500 +75\.0%/, / {2}LAX {8}500 /);
  await screen.press('<enter>', 'flights to PHX', '1 of 1,500');
  await screen.press('jjj<enter>', 'flights.csv.gz, line 7', /FlightNum +6\n/, '2008-01-03,1200,WN,6,SFO,PHX,651');
  await screen.press('l', 'flights.csv.gz, line 8');
  await screen.press('<esc>', '5 of 1,500', /▸ .* WN +7 /);
  await screen.press('<esc>', /▸ PHX/);
  await screen.press('<esc>', /▸ Overview/, 'Rows by hour');
  await screen.press('q');
  assert.equal((await screen.ended()).exitCode, 0);
});

test('the overview, the menu and a chart all lead to rows', async t => {
  const screen = explorer(t, workspace({'shop.csv': shop}), ['shop.csv']);
  await screen.sees(/rows +users +sessions\n.* 12 +5 +7\n/, /view +7 +58\.3%/);
  assert.equal(screen.highlighted, '2');
  await screen.press('lll', 'enter: 12 rows');
  assert.equal(screen.highlighted, '12');
  await screen.press('l', 'enter: 5 users');
  assert.equal(screen.highlighted, '5');
  await screen.press('<enter>', '5 users', '1 of 5');
  await screen.press('<esc>', 'enter: 5 users');
  await screen.press('j<enter>', '5 rows from 2019-11-17 14:00', '1 of 5');
  await screen.press('<esc>', 'enter: 5 rows from 2019-11-17 14:00');
  await screen.press('jj<enter>', '3 rows with event_type = cart');

  await screen.press(`<tab>g${'j'.repeat(9)}`, /▸ Hourly/, 'busiest hour 14');
  await screen.press('<esc>', '3 rows with event_type = cart');
  await screen.press(`<tab>g${'j'.repeat(9)}<enter>`, 'enter: 5 rows in hour 14', / 0 +1 +2 .* 23/);
  await screen.press('hhhh', 'enter: 3 rows in hour 10');
  await screen.press('<enter>', '1 of 3', '2019-11-17 10:02:00');
});

test('a funnel opens those who reached a step and those who dropped out, and w says what sets them apart', async t => {
  const screen = explorer(t, workspace({'shop.csv': shop}), ['shop.csv', '--analysis', 'funnel']);
  await screen.press('j', /> cart +█+.* 3 +42\.9% +-4/, 'x: 4 sessions that did not reach cart');
  await screen.press('<enter>', '1 of 3', /s1 .*\n.*s3 .*\n.*s4 /);
  await screen.press('j<enter>', 'session s3', /view.*\n.*cart.*\n.*purchase/);
  await screen.press('<esc>', '2 of 3');
  await screen.press('<esc>', /> cart/);
  await screen.press('x', '1 of 4', /s2 .*\n.*s5 .*\n.*s6 .*\n.*s7 /);
  await screen.press('w', 'What sets apart: 4 sessions', 'No notable difference');
});

test('a retention cell opens its users, and sessions show their length in a narrow window', async t => {
  const screen = explorer(t, workspace({'shop.csv': shop}), ['shop.csv', '--analysis', 'retention'], {columns: 80});
  await screen.press('l', 'Retention per day', /2019-11-16 +100\.0%. *\[ 50\.0%\]/);
  await screen.press('<enter>', '1 of 1', /▸ +1 +2019-11-16 09:00:00/);
  await screen.press(':sessions all<enter>', /session +seconds +events/, /▸ s3 +2m 00s +3 /);
  await screen.press('<enter>', 'session s3', '1 of 3');
});

test('a model asks for what it lacks, and its figures lead to rows', async t => {
  const space = workspace({'log.csv': 'x,y\n1,5\n2,7\n3,9\n4,11\n5,13\n6,15\n'});
  const screen = explorer(t, space, ['log.csv']);
  await screen.press(':regression<enter>', 'First choose the target', /enter +lists the choices/);
  await screen.press('<enter>y<enter>', 'First choose the features');
  await screen.press('<enter>x<enter>', /intercept +3(\.0+)? /, / x +2(\.0+)? /);
  await screen.press('<enter>', '1 of 6');
});

test('notes name keys instead of flags, and a panel out of sight is announced', async t => {
  const lines = ['09', '15'].map(hour =>
    JSON.stringify({time: `2024-05-01T${hour}:00:00Z`, user: 'a', host: hour + 'x'}),
  );
  const space = workspace({'log.jsonl': `${lines.join('\n')}\n{broken\n`});
  const screen = explorer(t, space, ['log.jsonl'], {columns: 100, rows: 17});
  await screen.sees('o or --time changes that', '1 line could not be read; ! says why', '↓ 1 more');
  await screen.press('jj', 'Top host', 'enter: 1 row with host = 09x');
  assert.doesNotMatch(screen.text, /1 more/);
});

test('the command that Y copies prints the figures on the screen', async t => {
  const space = workspace({'my shop.csv': shop});
  const screen = explorer(t, space, ['my shop.csv']);
  await screen.press(':funnel<enter>d3', 'Sun 2019-11-17');
  await screen.press("fprice < 30 and brand != 'no such'<enter>", '6 of 8 rows');
  await screen.press('j<enter>j<enter>ltY', 'Copied the command', 'Top event_type');
  const onScreen = [...screen.text.matchAll(/(view|cart|purchase) +(\d+) +([\d.]+)%/g)].map(match => match.slice(1));
  assert.deepEqual(onScreen, [
    ['cart', '1', '50.0'],
    ['view', '1', '50.0'],
  ]);

  const script = `logdrill() { "${process.execPath}" "${program}" "$@"; }; ${screen.copied[0]} --format json`;
  const {stdout, stderr} = spawnSync('bash', ['-c', script], {cwd: space.folder, env: space.env, encoding: 'utf8'});
  assert.ok(stdout, stderr);
  const printed = JSON.parse(stdout).rows.map(row => [row.event_type, String(row.count), row.percent.toFixed(1)]);
  assert.deepEqual(printed, onScreen);
});

test('the finder runs an analysis on the drilled rows, or on all', async t => {
  const screen = explorer(t, workspace({'shop.csv': shop}), ['shop.csv', '--analysis', 'top']);
  await screen.press('j<enter>:hourly<enter>', 'of the day · within 3 rows with event_type = cart', 'busiest hour 9');
  await screen.press('<esc>', '1 of 3');
  await screen.press(':hourly all<enter>', 'busiest hour 14');
  await screen.press(':overview<enter>lllw', 'no others to compare them with', /esc +goes back; w works on a part/);
});

test('Y pins moving dates under a drill, and says that a record is copied with its rows', async t => {
  const screen = explorer(t, workspace({'shop.csv': shop}), ['shop.csv', '--analysis', 'hourly', '--date', 'latest']);
  await screen.press('Y', '--date latest');
  await screen.press('<enter>Y', '--date 2019-11-18 --drill hour=8');
  await screen.press('<enter>Y', 'not only this record');
});

test('a view can be copied, exported and saved, and the start screen then offers it', async t => {
  const space = workspace({'shop.csv': shop, 'logs/other.csv': flights});
  const first = explorer(t, space, ['shop.csv', '--analysis', 'top']);
  await first.press('yy', 'Copied the row');
  assert.deepEqual(first.copied, ['view', `view\t7\t${700 / 12}`]);
  await first.press('e<enter><enter>', 'Wrote 3 rows to shop-top.csv');
  assert.match(readFileSync(space.path('shop-top.csv'), 'utf8'), /^event_type,count,percent\r?\nview,7,58\.3/);
  await first.press('e<enter><enter>', 'shop-top.csv exists');
  await first.press('<ctrl+u>nowhere/top.md<enter>', 'Cannot write');
  await first.press('<ctrl+u>top.md<enter>', 'Wrote 3 rows to top.md');
  assert.match(readFileSync(space.path('top.md'), 'utf8'), /\| view +\| +7 \|/);
  await first.press('e<enter><left><left><left><left>2<enter>', 'Wrote 3 rows to shop-top2.csv');
  await first.press('Sdaily<enter>', 'logdrill @daily opens it');
  await first.close();

  const screen = explorer(t, space, []);
  await screen.sees(/Saved views\n +▸ @daily/, /Recent\n +shop\.csv/, /Demos\n +Online store/);
  await screen.press('<enter>', /▸ view +7/);
  await screen.press('<esc>', 'Rows per');
  await screen.press('<esc>', 'Pick a log');
  await screen.press('Ologs<enter>oth<enter>', 'other.csv · flights', '2,000 rows');
  await screen.press('Omissing.csv<enter>', 'missing.csv', 'opens another file');
  await screen.press('<esc>', 'Pick a log');
  await screen.press('Gk<enter>', 'music', 'Rows per');
});

test('help shows every key of the table', async t => {
  const screen = explorer(t, workspace(), [], {columns: 90, rows: 110});
  await screen.press('?', 'Keys');
  for (const binding of keySections.flatMap(({bindings}) => bindings)) {
    const labels = labelsOf(binding);
    const line = screen.lines.find(each => each.trim().startsWith(`${labels[0]} `) && each.includes(binding.help));
    assert.ok(line, binding.help);
  }
});
