import assert from 'node:assert/strict';
import {test} from 'node:test';
import {workspace} from '../../support/cli.ts';
import {explorer} from '../in-process.ts';
import {shop} from '../logs.ts';

const open = (t, ...args) => explorer(t, workspace({'shop.csv': shop}), ['shop.csv', ...args]);

test('dates come from a shaded calendar, presets, ranges and the bracket keys', async t => {
  const screen = open(t);
  await screen.press('d', 'November 2019', /15 +16▒ 17█\n.* 18‹/, /2019-11-18 +1 row/);
  await screen.press('h h', /2019-11-16\.\.2019-11-17 +11 rows/);
  await screen.press('<enter>', /^ shop.csv .*2019-11-16.*17.* 11 rows/);
  await screen.press('d3', /Sun 2019-11-17.* 8 rows/);
  await screen.press('p', 'vs 2019-11-16', '+166.7%', '·· 2019-11-16');
  await screen.press('lll', 'enter: 8 rows');
  assert.equal(screen.highlighted, '8');
  await screen.press('d', 'November 2019');
  await screen.press('qp', 'vs usual');
  await screen.press('p[', /Sat 2019-11-16 · UTC +3 rows/);
  await screen.press('zseo', /▸ Asia\/Seoul/);
  await screen.press('<enter>', /Sat 2019-11-16 · Asia\/Seoul +2 rows/);
  await screen.press(']]]', 'Tue 2019-11-19', 'Nothing to show', '2019-11-18', /d +picks other dates/);
  await screen.press('d/someday<enter>', 'someday', 'enter apply');
  await screen.press('<ctrl+u>2019-11<enter>', /2019-11.* 12 rows/);
});

test('a view that fails still names its zone', async t => {
  await open(t, '--analysis', 'top', '--by', 'prise').sees('Did you mean price?', /^ shop.csv .* UTC/);
});

test('a log of many years is picked by month and by year', async t => {
  const days = ['2001-01-05', '2002-01-05', '2003-01-05', '2004-01-05', '2005-01-05', '2006-01-05', '2007-01-05'];
  const screen = explorer(t, workspace({'log.csv': ['time', ...days, '2007-02-05', '2008-01-05', ''].join('\n')}), [
    'log.csv',
  ]);
  await screen.press('d', /2001 Jan.*Dec/, /2008-01 +1 row/);
  await screen.press('kl<enter>', /^ log.csv .* 2007-02 .* 1 row\n/);
  await screen.press('dy', /^ log.csv .* 2007 .* 2 rows\n/);
  await screen.press('[', /^ log.csv .* 2006 .* 1 row\n/);
});

test('new dates hold on the way back, also where the drilled row has gone', async t => {
  const screen = open(t, '--analysis', 'sessions', '--date', '2019-11-17');
  await screen.press('<enter>', 'session s3');
  await screen.press('[', 'Sat 2019-11-16', /▸ s1 /, 'no such row');
  await screen.press('<esc>', /Sat 2019-11-16.* 3 rows/, 'Rows by hour');
});

test('a filter completes, shows an error at its place, and comes off with Esc', async t => {
  const screen = open(t, '--analysis', 'rows');
  await screen.press('fbra<tab><tab>', /brand =\n/, /apple +5\n +nokia +4/);
  await screen.press('<down><down><enter>and prise > 5<enter>', 'Did you mean price?');
  const input = screen.lines.findIndex(line => line.includes('brand = nokia and prise > 5'));
  assert.equal(screen.lines[input + 1].indexOf('^'), screen.lines[input].indexOf('prise'));
  await screen.press('<ctrl+k>price > 10<enter>', 'Nothing to show', /f +edits the filter/);
  await screen.press('<esc>', '1 of 12');
  await screen.press('ll=', 'brand = apple', '5 of 12 rows');
  await screen.press('h-', 'event_type != view', '3 of 12 rows');
  await screen.press('f', 'brand = apple and event_type != view');
  await screen.press('<ctrl+u><enter>', '1 of 12');
});

test('options are menus of the real fields and values', async t => {
  const screen = open(t, '--analysis', 'funnel');
  await screen.press('osteps<enter>', /\[1\] view +7/, /\[2\] cart +3/, /\[3\] purchase +2/);
  await screen.press('<down> <enter>', 'Funnel: view → purchase, per session');
  await screen.press('oper<enter>user<enter>', 'per user', /view .* 5 +100/);
  await screen.press(':top values<enter>o<enter>bra<enter>', /▸ apple +5/);
  await screen.press('omeas<enter>sum<enter>', 'sum of', 'price');
  assert.doesNotMatch(screen.text, /category_code/);
  await screen.press('pri<enter>', /▸ apple +5 +41\.7% +90/);
  await screen.press(':funnel<enter>', 'view → purchase, per user');
  await screen.press(
    'o<down><enter><down> <up> <down> <enter>',
    'First choose the steps: two or more events',
    /o +sets the analysis's options/,
  );
});

test('the SQL prompt keeps a bad statement to mend, and remembers good ones', async t => {
  const screen = open(t);
  await screen.press(';select brand, sum(pri<tab>) total from lg group by 1<enter>', 'no such table: lg');
  await screen.press('<ctrl+w><ctrl+w><ctrl+w><ctrl+w>log group by 1<enter>', /▸ apple +90/, '1 of 3');
  await screen.press(';<ctrl+u>delete from log<enter>', 'read-only', 'delete from log');
  await screen.press('<up>', 'select brand, sum(price) total from log group by 1');
});
