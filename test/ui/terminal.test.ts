import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import {chmodSync, existsSync, readFileSync, truncateSync} from 'node:fs';
import {test} from 'node:test';
import {setTimeout as sleep} from 'node:timers/promises';
import {workspace} from '../support/cli.ts';
import {explorer, shell} from '../support/terminal.ts';
import {endlessQuery, numbered, shop} from './logs.ts';

const inColour = {env: {NO_COLOR: undefined}};

/** The processes that have not ended, with their parents. */
function processes() {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], {encoding: 'utf8'}).trim().split('\n');
  return rows
    .map(row => row.trim().split(/\s+/))
    .flatMap(([pid, parent, state]) => (state.startsWith('Z') ? [] : {pid: Number(pid), parent: Number(parent)}));
}

const childrenOf = pid => processes().flatMap(each => (each.parent === pid ? each.pid : []));

async function eventually(condition) {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 600, `never: ${condition}`);
    await sleep(100);
  }
}

const allEnd = pids => eventually(() => !processes().some(({pid}) => pids.includes(pid)));

function assertScreenRestored({emulator, output}) {
  assert.equal(emulator.buffer.active.type, 'normal');
  assert.ok(emulator.modes.wraparoundMode);
  assert.ok(output.lastIndexOf('\u001B[?25h') > output.lastIndexOf('\u001B[?25l'), 'the cursor is hidden');
}

test('a cursor move at 120×40 sends under 1,500 bytes and clears nothing, and an idle screen sends none', async t => {
  const space = workspace({'log.csv': numbered(3000)});
  const screen = explorer(t, space, ['log.csv', '--analysis', 'rows'], {columns: 120, rows: 40, ...inColour});
  const assertCheap = async (key, expected) => {
    const before = screen.output.length;
    await screen.press(key, expected);
    const sent = screen.output.slice(before);
    assert.ok(Buffer.byteLength(sent) < 1500, `${key} sent ${Buffer.byteLength(sent)} bytes`);
    assert.ok(!sent.includes('\u001B[2J'));
  };
  await screen.sees('1 of 3,000');
  await assertCheap('j', '2 of 3,000');
  await screen.press('j'.repeat(60), '62 of 3,000');
  await assertCheap('j', '63 of 3,000');
  await screen.press('k'.repeat(50), '13 of 3,000');
  await assertCheap('k', '12 of 3,000');
  await screen.press(':hourly<enter>', '1 of 24');
  await assertCheap('l', '2 of 24');

  const sent = screen.output.length;
  await sleep(600);
  assert.equal(screen.output.length, sent);
});

test('keys count when joined, split or typed before the log is read, also where CI is set', async t => {
  const screen = explorer(t, workspace({'shop.csv': shop}), ['shop.csv'], {env: {CI: 'true'}});
  await screen.sees('shop.csv');
  await screen.press('lll<enter>jj<down>\u001B[1;5P', '4 of 12');
  // The frame for the first key shows that the half sequence after it has been read.
  await screen.press('j\u001B[', '5 of 12');
  await screen.press('B<enter>', 'shop.csv, line 7');
});

test('Esc stops a query that would never end, and the explorer goes on', async t => {
  const screen = explorer(t, workspace({'shop.csv': shop}), ['shop.csv']);
  await screen.sees('12 rows');
  const engines = childrenOf(screen.pty.pid);
  assert.equal(engines.length, 1);
  await screen.press(`;${endlessQuery}<enter>`, /Working \d+s/, 'esc cancel');
  await screen.press('<esc>', 'Cancelled');
  await allEnd(engines);
  await screen.press('<ctrl+u>select 6 * 7<enter>', /▸ +42/);
});

test('a long load shows its progress, offers DuckDB, and stops without harm', async t => {
  const space = workspace({'log.csv': numbered(20_000)});
  // A hole makes the file too large to finish, without filling the disk.
  truncateSync(space.path('log.csv'), 2 ** 36);
  const screen = explorer(t, space, ['log.csv']);
  await screen.sees(/ of 69 GB · .* left/, /rows a second/, /D +switches to DuckDB/);
  await screen.press('<esc>', 'Reading was stopped', /r +reads again/);
  truncateSync(space.path('log.csv'), numbered(20_000).length);
  await screen.press('r', '20,000 rows', 'Rows by hour');
});

test('the window can shrink to 60×16, and below that says so', async t => {
  const screen = explorer(t, workspace({'shop.csv': shop}), ['shop.csv', '--analysis', 'funnel']);
  await screen.sees('1 of 3');
  screen.resize(59, 16);
  await screen.sees('too small', '60×16');
  screen.resize(60, 16);
  await screen.press('j', /^ shop.csv .* 12 rows\n/, /> cart .* 42\.9%/, /2 of 3 ─\n.*q quit$/);
  await screen.press('d', 'November 2019', 'Last hour', /esc close$/);
  screen.resize(130, 45);
  await screen.sees('Analyses', /^─{130}$/m, /esc close$/);
});

test('colour is used unless NO_COLOR is set, and a locale without UTF-8 gets only ASCII', async t => {
  const space = workspace({'shop.csv': shop});
  const colours = /\u001B\[[\d;]*[34]8;5;/;
  const coloured = explorer(t, space, ['shop.csv'], inColour);
  await coloured.sees('12 rows');
  assert.match(coloured.output, colours);

  const plain = explorer(t, space, [], {rows: 40, env: {LC_ALL: 'C'}});
  await plain.press('<enter>', '12 rows');
  await plain.press('d', 'November');
  await plain.press('<enter>[:funnel<enter>Y', 'view -> cart', 'Copied');
  await plain.press(':retention<enter>:rows<enter>slllllllllll<enter>', 'original');
  assert.doesNotMatch(plain.output, colours);
  assert.doesNotMatch(plain.output, /[^\0-~]/);
});

test('inside tmux a copy is passed through and handed to tmux as well', async t => {
  const space = workspace({'shop.csv': shop, 'bin/tmux': '#!/bin/sh\n(echo "$@"; cat) > draft && mv draft told\n'});
  chmodSync(space.path('bin/tmux'), 0o755);
  const env = {TMUX: 'here', PATH: `${space.path('bin')}:${process.env.PATH}`};
  const screen = explorer(t, space, ['shop.csv'], {env});
  await screen.press('llly', 'Copied');
  assert.ok(screen.output.includes(`\u001BPtmux;\u001B\u001B]52;c;${btoa('12')}\u0007\u001B\\`));
  await eventually(() => existsSync(space.path('told')));
  assert.equal(readFileSync(space.path('told'), 'utf8'), 'load-buffer -w -\n12');
});

test('Ctrl+Z gives the shell a clean terminal, and fg brings the screen back at its new size', async t => {
  const screen = await shell(t, workspace({'shop.csv': shop}));
  await screen.press('logdrill shop.csv --analysis rows<enter>', '1 of 12');
  await screen.press('<ctrl+z>', /Stopped.*\nready\$/);
  assertScreenRestored(screen);
  screen.resize(80, 24);
  await screen.press('fg<enter>', /1 of 12 ─\n.*q quit$/);
  await screen.press('j', '2 of 12');
  await screen.press('<ctrl+c>', /ready\$ *\n*$/);
  await screen.press('stty -a<enter>', / icanon/, / echo /);
  assertScreenRestored(screen);
});

for (const [ending, signal, status] of [
  ['a hang-up', 'SIGHUP', 129],
  ['a request to end', 'SIGTERM', 143],
  ['a crash', 'SIGUSR2', 1],
]) {
  test(`${ending} in the middle of a query leaves a clean terminal and no process`, async t => {
    const space = workspace({
      'shop.csv': shop,
      'crash.cjs': "process.on('SIGUSR2', () => { throw new Error('boom'); });",
    });
    const screen = explorer(t, space, ['shop.csv'], {env: {NODE_OPTIONS: '--require ./crash.cjs'}});
    await screen.press(`;${endlessQuery}<enter>`, 'recursive', 'esc cancel');
    const engines = childrenOf(screen.pty.pid);
    assert.equal(engines.length, 1);
    process.kill(screen.pty.pid, signal);
    assert.equal((await screen.ended()).exitCode, status);
    await allEnd(engines);
    assertScreenRestored(screen);
    assert.doesNotMatch(screen.text, /\n +at /);
    if (status === 1) assert.match(screen.text, /boom/);
  });
}

test('a terminal that goes away ends the explorer and its engine', async t => {
  const screen = explorer(t, workspace({'shop.csv': shop}), ['shop.csv']);
  await screen.sees('12 rows');
  const pids = [screen.pty.pid, ...childrenOf(screen.pty.pid)];
  screen.pty.destroy();
  await allEnd(pids);
});

test('a file that cannot be read is an error on the normal screen', async t => {
  const screen = explorer(t, workspace(), ['missing.csv']);
  assert.equal((await screen.ended()).exitCode, 1);
  assert.match(screen.text, /missing\.csv/);
  assert.equal(screen.emulator.buffer.active.type, 'normal');
});
