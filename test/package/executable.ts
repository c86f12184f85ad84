// Builds the single executable, and uses a copy of it with no Node and an empty environment. Run by
// `npm run test:package`.
import assert from 'node:assert/strict';
import {execFile, execFileSync, spawnSync} from 'node:child_process';
import * as fs from 'node:fs';
import {join} from 'node:path';
import {buffer} from 'node:stream/consumers';
import {test} from 'node:test';
import {promisify} from 'node:util';
import {gzipSync} from 'node:zlib';
import {status} from '@grpc/grpc-js';
import {pack} from 'tar-stream';
import {writeDemo} from '../../src/demos/index.ts';
import {mmdb} from '../computed/mmdb.ts';
import {rowXml, workbookOf, zipOf} from '../files/support.ts';
import {mockServer} from '../spark/mock-server.ts';
import {root, workspace} from '../support/cli.ts';
import {TestTerminal} from '../support/terminal.ts';
import {openDemoAndQuit} from './start-screen.ts';

execFileSync(process.execPath, ['scripts/package.js'], {cwd: root, stdio: 'inherit'});
const installed = workspace();
const executable = installed.path('logdrill');
fs.copyFileSync(join(root, 'release/logdrill'), executable);

const csv = 'time,user,n\n2025-01-01 10:00:00,ann,1\n2025-01-01 11:00:00,bob,2\n2025-01-02 10:00:00,ann,3\n';
const byUser = [
  ['ann', 2],
  ['bob', 1],
];
const topUsers = path => ['run', 'top', path, '--by', 'user', '--format', 'json'];
const firstTwoColumns = stdout => JSON.parse(stdout).rows.map(row => Object.values(row).slice(0, 2));

/** A new user, whose environment has only a home and a PATH on which there is nothing. */
function newUser(files = {}) {
  const space = workspace({'log.csv': csv, ...files});
  const env = {HOME: space.path('../home'), PATH: space.path('bin')};
  fs.mkdirSync(env.HOME);
  const options = extra => ({cwd: space.folder, env: {...env, ...extra}, encoding: 'utf8', timeout: 120_000});
  const run = (args, extra) => spawnSync(executable, args, {...options(extra), stdio: ['ignore', 'pipe', 'pipe']});
  const printed = (args, extra) => {
    const {status, stdout, stderr} = run(args, extra);
    assert.equal(status, 0, stderr);
    return stdout;
  };
  const cache = join(env.HOME, process.platform === 'darwin' ? 'Library/Caches/logdrill' : '.cache/logdrill');
  return {
    ...space,
    env,
    options,
    run,
    printed,
    cache,
    addon: join(cache, 'program/sqlite.node'),
    json: args => JSON.parse(printed([...args, '--format', 'json'])),
    start: args => promisify(execFile)(executable, args, options()),
    answers: (path = 'log.csv', extra) => assert.deepEqual(firstTwoColumns(printed(topUsers(path), extra)), byUser),
  };
}

test('it is called logdrill, takes the flags that Node has too as its own, and names no path of the build', () => {
  const {run, printed} = newUser();
  assert.equal(printed(['--version']).trim(), JSON.parse(fs.readFileSync(join(root, 'package.json'))).version);
  assert.match(printed(['--help']), /logdrill/);
  assert.match(printed([]), /shop\.csv/);
  for (const args of [['--help'], [], ['--eval', '1'], ['--inspect'], ['absent.log'], ['run', 'top', 'log.csv']]) {
    const {stdout, stderr} = run(args);
    assert.doesNotMatch(stdout + stderr, /\bnode\b|logdrill\.js|experimental|not expected/i, args.join(' '));
  }
  assert.equal(run(['--eval', '1']).status, 2);
  assert.equal(fs.readFileSync(executable).indexOf(join(root, 'release')), -1);
});

test('it reads compressed files, archives and workbooks', async () => {
  const tar = pack();
  tar.entry({name: 'log.csv'}, csv);
  tar.finalize();
  const compressed = tool => execFileSync(tool, ['-c'], {input: csv});
  const files = {
    'log.csv.gz': gzipSync(csv),
    'log.csv.bz2': compressed('bzip2'),
    'log.csv.xz': compressed('xz'),
    'log.zip': zipOf({'log.csv': csv}),
    'log.tar': await buffer(tar),
    'log.xlsx': workbookOf({Log: csv.match(/.+/g).map(line => rowXml(line.split(',')))}),
  };
  const {answers} = newUser(files);
  for (const name of Object.keys(files)) answers(name);
});

for (const name of ['two-frames.zst', 'pages.parquet', 'checksums.parquet', 'windows-1251.csv', 'shift-jis.csv']) {
  test(`it reads ${name}`, () => {
    const path = join(root, 'fixtures/formats', name);
    const {fields, records} = JSON.parse(fs.readFileSync(`${path}.expected.json`));
    const {rows} = newUser().json(['run', 'rows', path, '--fields', fields.join()]);
    assert.deepEqual(rows.map(Object.values), records);
  });
}

test('it has the libraries for regular expressions, models, browsers and places', () => {
  const agent = 'Mozilla/5.0 (X11; Linux x86_64; rv:125.0) Gecko/20100101 Firefox/125.0';
  const {json} = newUser({
    'access.log': `192.0.2.7 - - [01/May/2024:10:00:00 +0000] "GET /a HTTP/1.1" 200 5 "-" "${agent}"\n`,
    'city.mmdb': mmdb({'192.0.2.0/24': {country: {names: {en: 'Norway'}}}}),
    'line.csv': 'x,y\n' + Array.from({length: 40}, (_, x) => `${x},${3 * x + (x % 2) / 100}\n`).join(''),
    // A backtracking engine would not finish with the first.
    'words.csv': `word,n\n${'a'.repeat(60)}b,1\naaa,2\n`,
  });
  const visitor = json(['run', 'rows', 'access.log', '--geo', 'city.mmdb', '--fields', 'browser,bot,country']);
  assert.deepEqual(visitor.rows, [{browser: 'Firefox', bot: false, country: 'Norway'}]);
  const {rows: terms} = json(['run', 'regress', 'line.csv', '--target', 'y', '--features', 'x']);
  assert.equal(terms.find(({term}) => term === 'x').coefficient.toFixed(2), '3.00');
  assert.deepEqual(json(['run', 'rows', 'words.csv', '--where', 'word ~ "^(a+)+$"', '--fields', 'n']).rows, [{n: 2}]);
});

test('it reads a pipe', () => {
  const {stdout} = spawnSync(executable, topUsers('-'), {...newUser().options(), input: csv});
  assert.deepEqual(firstTwoColumns(stdout), byUser);
});

test('it parses a large log on a worker thread', async () => {
  const {folder, run} = newUser();
  const log = await writeDemo('access', folder, {rows: 50_000});
  const {stdout, stderr} = run(['load', log, '--format', 'json'], {NODE_DEBUG: 'worker'});
  assert.equal(JSON.parse(stdout).summary.rows, 50_000);
  assert.match(stderr, /created Worker/);
});

test('it reads a server and the journal', () => {
  const entries = ['ann', 'bob', 'ann'].map((user, n) =>
    JSON.stringify({__CURSOR: `c${n}`, __REALTIME_TIMESTAMP: `171456000${n}000000`, MESSAGE: 'm', user}),
  );
  // The stand-ins play the other machine and the system, which have the usual tools.
  const script = body => `#!/bin/sh\nexport PATH=/usr/bin:/bin\n${body}\n`;
  const {path, answers} = newUser({
    'bin/ssh': script('[ "$1" = -G ] && exit\nwhile [ "$1" != -- ]; do shift; done\ncd server && exec sh -c "$3"'),
    'bin/journalctl': script('cat entries'),
    'server/remote.csv': csv,
    entries: `${entries.join('\n')}\n`,
  });
  for (const tool of ['ssh', 'journalctl']) fs.chmodSync(path(`bin/${tool}`), 0o755);
  answers('web1:remote.csv');
  answers('journal:');
});

test('asking for DuckDB says what to do', () => {
  const {status, stderr} = newUser().run([...topUsers('log.csv'), '--engine', 'duckdb']);
  assert.equal(status, 2);
  assert.match(stderr, /^logdrill: DuckDB is not part of .* Leave --engine out .* install logdrill with npm/);
});

test('it talks to Spark', async t => {
  const refuse = call => call.emit('error', {code: status.INTERNAL, details: 'The cluster is resting.'});
  const {remote} = await mockServer(t, {ExecutePlan: refuse});
  const asked = newUser().start([...topUsers('log.csv'), '--engine', 'spark', '--remote', remote]);
  await assert.rejects(asked, {code: 1, stderr: /The cluster is resting/});
});

test('first starts at once all answer, and leave one private copy of SQLite', async () => {
  const {start, cache, addon} = newUser();
  const results = await Promise.all([1, 2, 3, 4].map(() => start(topUsers('log.csv'))));
  for (const {stdout} of results) assert.deepEqual(firstTwoColumns(stdout), byUser);
  assert.deepEqual(fs.readdirSync(join(cache, 'program')), ['sqlite.node']);
  for (const path of [cache, join(cache, 'program'), addon]) assert.equal(fs.statSync(path).mode & 0o077, 0, path);
});

test('what is unpacked is used again, outlasts clearing and eviction, and is renewed after damage', () => {
  const {answers, printed, addon} = newUser({'other.csv': csv});
  answers();
  const [intact, {ino}] = [fs.readFileSync(addon), fs.statSync(addon)];
  answers('other.csv', {LOGDRILL_CACHE_LIMIT: '1K'});
  printed(['cache', 'clear']);
  assert.equal(fs.statSync(addon).ino, ino);
  const damages = [
    () => fs.truncateSync(addon, 4096),
    () => fs.writeFileSync(addon, Buffer.from(intact).fill(0, 100_000, 900_000)),
    () => fs.chmodSync(addon, 0o666),
    () => fs.rmSync(addon),
  ];
  for (const damage of damages) {
    damage();
    answers();
    assert.ok(fs.readFileSync(addon).equals(intact), String(damage));
    assert.equal(fs.statSync(addon).mode & 0o077, 0);
  }
});

const canMount = spawnSync('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'none', installed.folder]).status === 0;

test('a read-only or noexec home works if it can, and otherwise says what to do', {skip: !canMount}, () => {
  const {options, path} = newUser({'tmp/.keep': ''});
  // The mounts are in a namespace that ends with the command.
  const withMounts = (home, temporary) => {
    const mounts = `mount -t tmpfs -o ${home} none "$HOME" && mount -t tmpfs -o ${temporary} none "$TMPDIR"`;
    const script = `${mounts} && PATH= "$@" && ls -A "$TMPDIR" >&2`;
    const args = ['-rm', 'sh', '-c', script, 'sh', executable, ...topUsers('log.csv')];
    return spawnSync('unshare', args, options({PATH: process.env.PATH, TMPDIR: path('tmp')}));
  };
  const worked = withMounts('noexec', 'exec');
  assert.deepEqual(firstTwoColumns(worked.stdout), byUser);
  assert.doesNotMatch(worked.stderr, /logdrill-/);
  for (const [home, temporary, reason] of [
    ['noexec', 'noexec', /noexec.*noexec/],
    ['ro', 'ro', /read-only.*read-only/],
    ['ro', 'exec', /cannot be written: read-only/],
  ]) {
    const {status, stderr} = withMounts(home, temporary);
    assert.equal(status, 1);
    assert.match(stderr, reason);
    assert.match(stderr, /^logdrill: .*Set LOGDRILL_CACHE to [^(]*$/);
  }
});

function childOf(pid) {
  return Number(execFileSync('pgrep', ['-P', String(pid)], {encoding: 'utf8'}));
}

test('in a terminal, the start screen opens a demo', async t => {
  const terminal = new TestTerminal(executable, [], newUser());
  t.after(() => terminal.close());
  await openDemoAndQuit(terminal);
});

const isLinux = process.platform === 'linux';

test('the explorer outlasts the removal of its files, and its child ends with it', {skip: !isLinux}, async t => {
  const user = newUser();
  fs.linkSync(executable, user.path('renamed'));
  const terminal = new TestTerminal(user.path('renamed'), ['log.csv', '--follow'], user);
  t.after(() => terminal.close());
  await terminal.sees('3 rows');
  fs.rmSync(user.path('renamed'));
  fs.rmSync(join(user.cache, 'program'), {recursive: true});
  fs.appendFileSync(user.path('log.csv'), '2025-01-02 11:00:00,cy,4\n');
  await terminal.sees('4 rows');

  // Another child takes the place of one that dies.
  process.kill(childOf(terminal.pty.pid), 'SIGKILL');
  fs.appendFileSync(user.path('log.csv'), '2025-01-02 12:00:00,cy,5\n');
  await terminal.sees('5 rows');

  const child = childOf(terminal.pty.pid);
  const describe = () => spawnSync('ps', ['-o', 'stat=,comm=', '-p', String(child)], {encoding: 'utf8'}).stdout;
  assert.match(describe(), / logdrill$/m);
  terminal.pty.kill('SIGKILL');
  for (let tries = 0; /^[^Z]/.test(describe()); tries++) {
    assert.ok(tries < 200, 'the child is still running');
    await new Promise(done => setTimeout(done, 100));
  }
});
