import assert from 'node:assert/strict';
import {appendFileSync} from 'node:fs';
import {test} from 'node:test';
import {workspace} from '../../support/cli.ts';
import {shell} from '../../support/terminal.ts';
import {explorer} from '../in-process.ts';
import {numbered, numberedRows} from '../logs.ts';

const openRows = (t, text, args = [], size = {}) => {
  const space = workspace({'log.csv': text});
  return Object.assign(explorer(t, space, ['log.csv', '--analysis', 'rows', ...args], size), {space});
};

test('the grid pages, scrolls sideways, searches, sorts and hides columns', async t => {
  const screen = openRows(t, numbered(5000));
  await screen.press('G', /▸ .* row-5000 /, '5,000 of 5,000');
  await screen.press('k'.repeat(700), /▸ .* row-4300 /, '4,300 of 5,000');
  await screen.press('/ROW-123<enter>', /▸ .* row-123 /, 'Went on from the top');
  await screen.press('nn', /▸ .* row-1231 /, '1,231 of 5,000');
  await screen.press('N', '1,230 of 5,000');
  await screen.press('/nowhere<enter>', 'No row holds "nowhere"');
  await screen.press('hs', 'n↓', /▸ .* row-5000 /, '1 of 5,000');
  await screen.press('l'.repeat(20), /‹.*tail .*_line/, /▸ .*last-2 .*5001/);
  await screen.press('c<ctrl+a>name <enter>', /\n {2}name\n▸ row-5000\n/);
  await screen.press('j<enter>', 'log.csv, line 5000', /tail +last-1/);
  await screen.press('a', /row-4998 .*\n.*▸ .* row-4999 .*\n.* row-5000 /, 'near line 5000');
});

test('a long computed list is fetched further as the cursor gets there', async t => {
  const screen = explorer(t, workspace({'log.csv': numbered(2500)}), ['log.csv', '--analysis', 'top', '--by', 'n']);
  await screen.press('G', /▸ +2500 +1 /, '2,500 of 2,500');
  await screen.press('gY', /logdrill run top log.csv --by n --limit 2\d\n/);
});

test('wide text is cut by its width, a record wraps and indents, and escape codes stay text', async t => {
  const long = '해외항공 예약을 변경하고 싶습니다 '.repeat(6);
  const records = [
    {text: `a${long}`, n: 11, payload: '{"id":12345678901234567890,"tags":["x"]}'},
    {text: long, n: 22, payload: ''},
    {text: '\u001B]52;c;aGk=\u0007\u001B[2Jgone', n: 33, payload: ''},
    {text: '😀'.repeat(40), n: 44, payload: ''},
    {text: `/${'folder/'.repeat(20)}page-7`, n: 55, payload: ''},
  ];
  const space = workspace({'log.jsonl': records.map(record => `${JSON.stringify(record)}\n`).join('')});
  const screen = explorer(t, space, ['log.jsonl', '--analysis', 'rows', '--fields', 'text,n'], {columns: 70});
  await screen.sees('\\x1b]52;c;aGk=\\x07', /😀… +44/, /\/folder.*….*page-7 +55/);
  assert.deepEqual(screen.copied, []);
  const columnsOfFigures = ['11', '22', '33'].map(figure => {
    const line = screen.emulator.buffer.active.getLine(screen.lines.findIndex(each => each.includes(` ${figure}`)));
    return Array.from({length: 70}, (_, at) => line.getCell(at).getChars()).lastIndexOf(figure[0]);
  });
  assert.equal(new Set(columnsOfFigures).size, 1);
  await screen.press('<enter>', /payload +\{\n +"id": 12345678901234567890,\n +"tags": \[\n +"x"/);
  assert.equal(screen.text.split('original')[0].match(/싶습니다/g).length, 6);
});

test('following keeps the cursor on its row, or on the last one after G', async t => {
  const screen = openRows(t, numbered(10), ['--sort', '-n', '--refresh', '50ms']);
  const append = (from, to) => appendFileSync(screen.space.path('log.csv'), numberedRows(from, to));
  await screen.press('jjF', '● following', /▸ .* row-8 /);
  append(11, 15);
  await screen.sees(/▸ .* row-8 /, 'row-15', '15 rows');
  await screen.press('lsssssG', /▸ .* row-15 /, '15 of 15');
  append(16, 20);
  await screen.sees(/▸ .* row-20 /, '20 of 20');
  await screen.press('F', 'Stopped following');
  append(21, 21);
  await screen.press('r', '21 rows');
});

test('followed rows start at the tail, and at the top after a change of order', async t => {
  const screen = openRows(t, numbered(1000), ['-f', '--refresh', '50ms']);
  await screen.sees(/▸ .* row-1000 /);
  appendFileSync(screen.space.path('log.csv'), numberedRows(1001, 1002));
  await screen.sees(/▸ .* row-1002 /);
  await screen.press('sss', /▸ .* row-1 /, / 1 of 1,002/);
});

test('a long message gets the width, and slides to show what was searched for', async t => {
  const start = 'one two three four five six seven eight nine ten eleven twelve';
  const messages = [`${start} ${'and so on '.repeat(20)}pool exhausted`, 'fine'];
  const text = messages.map((message, at) => `2024-05-01 10:00:0${at},000 ${at ? 'INFO' : 'ERROR'} ${message}\n`);
  const screen = explorer(t, workspace({'app.log': text.join('')}), ['app.log'], {columns: 120, rows: 40});
  await screen.sees(new RegExp(`Patterns, errors first\\n.*${start}`));
  await screen.press(':rows<enter>', new RegExp(`▸ .* error +${start}`));
  await screen.press('/pool exh<enter>', /▸ .* error one two .*….*pool exhausted/);
});

test('a log on stdin leaves the keyboard working, and F shows a pipe that has not ended', async t => {
  const space = workspace({'log.csv': numbered(10)});
  const screen = await shell(t, space);
  await screen.press(
    'tail -n +1 -f log.csv | logdrill - --analysis rows --refresh 50ms<enter>',
    /F +shows what has come/,
  );
  await screen.press('F', '10 of 10');
  appendFileSync(space.path('log.csv'), numberedRows(11, 12));
  await screen.sees('12 of 12');
  await screen.press('gjj<enter>', 'stdin, line 4');
});
