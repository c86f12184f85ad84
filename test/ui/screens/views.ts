import assert from 'node:assert/strict';
import {appendFileSync} from 'node:fs';
import {test} from 'node:test';
import {workspace} from '../../support/cli.ts';
import {explorer} from '../in-process.ts';
import {appLines, shop} from '../logs.ts';

const request = (ip, path, agent) =>
  `${ip} - - [01/May/2024:10:00:00 +0000] "GET ${path} HTTP/1.1" 200 5 "-" "${agent}"\n`;
const firefox = 'Mozilla/5.0 (X11; Linux x86_64; rv:125.0) Gecko/20100101 Firefox/125.0';

test('a split funnel stands side by side, and X shows where its drop-outs went as a tree', async t => {
  const screen = explorer(t, workspace({'shop.csv': shop}), ['shop.csv', '--analysis', 'funnel', '--by', 'brand']);
  await screen.sees(/nokia +apple +sony/);
  await screen.press('ljj', 'enter: 1 session that reached purchase, brand = apple');
  await screen.press('X', 'Paths after cart', /▸ +\(end\) +1 +100/);
  await screen.press(':paths all<enter>', /▸ - view +7 .*\n.* \(end\) +4 .*\n.* \+ cart +3 /);
  await screen.press('jjl', /▸ +- cart +3 .*\n.* purchase +2 .*\n.* \(end\) +1 /);
  await screen.press('j<enter>', '1 of 2', /s3 .*\n.*s4 /);
  await screen.press('<esc>hhhh', /▸ \+ view +7 /, '1 of 1');
  await screen.press('oafter<enter>cart<enter>', 'Paths after cart');
  await screen.press('obefore<enter>purchase<enter>', 'Paths before purchase');
});

test('b leaves out bots and static files, says how, and lets them back in', async t => {
  const lines = [
    request('10.0.0.1', '/', firefox),
    request('10.0.0.1', '/a.css', firefox),
    request('10.0.0.2', '/', 'Googlebot/2.1'),
  ];
  const screen = explorer(t, workspace({'access.log': lines.join('')}), ['access.log', '--analysis', 'rows']);
  await screen.press('b', '1 of 3 rows', 'no bots or static files', 'bot != true and path !~');
  await screen.press('b', 'count again', /UTC +3 rows/);
  await screen.press('fbrows<tab><tab>', /Firefox +2/);
});

test('patterns have sparklines, and lead to their lines and to the values of their slots', async t => {
  const screen = explorer(t, workspace({'app.log': appLines(1, 2000)}), ['app.log', '--analysis', 'patterns']);
  // Twelve columns of 167 seconds, of which the fifth holds second 700 and the ninth second 1,400.
  await screen.sees(/666 +33\.3% ▇{12} info +priced in <\*> ms/, / 2 +0\.1% {5}▇ {3}▇ {4}error basket <\*> was lost/);
  await screen.press('G<enter>t', /▸ slot1 +700\n/);
  assert.doesNotMatch(screen.text, /slot2/);
  await screen.press('<enter>', /700 +1 +50.*\n +1400 +1 +50/);
});

test('a folder of several kinds opens on its sources, unless an analysis is named', async t => {
  const space = workspace({
    'logs/app.log': appLines(699, 701),
    'logs/db.jsonl': '{"time":"2024-05-01T10:00:00Z","level":"info","msg":"ready"}\n',
  });
  const screen = explorer(t, space, ['logs']);
  await screen.sees(/▸ Sources/, /▸ app\.log +3 +1 /);
  await screen.press('<esc>', /▸ Overview/);
  await screen.close();
  await explorer(t, space, ['logs', '--analysis', 'overview']).sees(/▸ Overview/, '4 rows');
});

test('a large log shows its newest rows at once, marked as partial, and an export waits for the whole', async t => {
  const padding = 'x'.repeat(1500);
  const time = n => new Date(Date.UTC(2024, 4, 1, 0, 0, n)).toISOString();
  const lines = Array.from(
    {length: 9000},
    (_, n) => `{"time":"${time(n)}","level":"info","msg":"line ${n}","pad":"${padding}"}\n`,
  );
  const space = workspace({'big.jsonl': lines.join('')});
  // Reading on in the background, which is what has no progress callback, waits until the test allows it.
  let allow;
  const allowed = new Promise(resolve => (allow = resolve));
  const engine = inner => {
    const load = inner.load.bind(inner);
    inner.load = async request => {
      if (!request.onProgress) await allowed;
      return load(request);
    };
    return inner;
  };
  const screen = explorer(t, space, ['big.jsonl'], {engine});
  await screen.sees(/partial: \d+% of 14 MB read/, 'rows so far', /Newest rows.*\n.* line 8999 .*\n.* line 8998 /);
  assert.doesNotMatch(screen.text, /unusual/i);
  await screen.press('kj', /▸ .* line 8998 /, 'partial');
  await screen.press('ejsonl<enter><enter>', 'Wrote 9,000 rows');
  allow();
  await screen.sees(/ 9,000 rows\n/, /▸ .* line 8998 /, /─ Rows ─+\n/);
  await screen.press('<esc>', / 9,000 rows\n/, /─ Overview ─+\n.*(Nothing unusual|finding)/);
});

test('findings head the overview, lead to their rows, and arrive while following', async t => {
  const line = (day, hour, minute, text) =>
    `2024-05-${day} ${String(hour).padStart(2, '0')}:${minute}:00,000 ${text}\n`;
  const day = number =>
    Array.from({length: 23}, (_, hour) => [10, 25, 40, 55].map(minute => line(number, hour, minute, 'INFO served')));
  const space = workspace({'app.log': [10, 11, 12, 13, 14, 15, 16, 17].map(day).flat(2).join('')});
  const screen = explorer(t, space, ['app.log', '-f', '--refresh', '150ms']);
  await screen.sees('2024-05-17 · Nothing unusual');
  appendFileSync(
    space.path('app.log'),
    [56, 57, 58].map(minute => line(17, 22, minute, 'ERROR disk is full')).join(''),
  );
  await screen.sees(/\+ 22:56 +New error: "disk is full", 3 times/);
  await screen.press('k', /▸ . 22:/);
  await screen.press('<enter>', '1 of 3', /▸ .*22:56:00 error disk is full/);
  await screen.press('<esc>', /▸ . 22:/);
});

test('funnels that do not fit side by side go on below, and so does the cursor', async t => {
  const args = ['shop.csv', '--analysis', 'funnel', '--by', 'brand'];
  const screen = explorer(t, workspace({'shop.csv': shop}), args, {columns: 80, rows: 24});
  await screen.sees(/nokia +apple\n(.*\n){4}.* sony\n/, 'o options');
  await screen.press('ljjj', 'enter: 1 session that reached view, brand = sony');
  await screen.press('k', 'reached purchase, brand = nokia');
});
