// Installs the program as users do, outside the checkout, and uses it. Run by `npm run test:package`.
import assert from 'node:assert/strict';
import {execFileSync, spawnSync} from 'node:child_process';
import {mkdirSync, readFileSync} from 'node:fs';
import {join} from 'node:path';
import {test} from 'node:test';
import {pathToFileURL} from 'node:url';
import {writeDemo} from '../../src/demos/index.ts';
import {root, workspace} from '../support/cli.ts';
import {TestTerminal} from '../support/terminal.ts';
import {openDemoAndQuit} from './start-screen.ts';

const space = workspace();
const versionOf = folder => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).version;

/** Offers the checkout's SQLite binary as a prebuilt one, which spares each install minutes of compiling. */
function prebuilds() {
  const sqlite = join(root, 'node_modules/better-sqlite3');
  const name = `better-sqlite3-v${versionOf(sqlite)}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  mkdirSync(space.path('prebuilds'));
  execFileSync('tar', ['-czf', space.path(`prebuilds/${name}`), '-C', sqlite, 'build/Release/better_sqlite3.node']);
  return space.path('prebuilds');
}

const env = {...space.env, npm_config_better_sqlite3_local_prebuilds: prebuilds()};
// What `npm run` tells its scripts about the checkout must not reach these installs.
for (const name of Object.keys(env))
  if (/^npm_(package|lifecycle|config_(local_|global_)?prefix)/.test(name)) delete env[name];
const npm = (args, cwd = space.folder) =>
  execFileSync('npm', [...args, '--no-audit', '--no-fund'], {cwd, env, encoding: 'utf8'});

const [packed] = JSON.parse(
  npm(['pack', '--json', '--pack-destination', space.folder], root).replace(/^[^]*?^\[/m, '['),
);
// Large enough to be parsed on a worker thread.
const rows = 150_000;
const log = await writeDemo('access', space.folder, {rows});

async function checkInstalled(program, {withEngines}) {
  const run = args =>
    spawnSync(program, args, {cwd: space.folder, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe']});
  assert.equal(run(['cache', 'clear']).status, 0);
  assert.equal(run(['--version']).stdout.trim(), versionOf(root));
  assert.match(run([]).stdout, /shop.csv/);
  assert.equal(JSON.parse(run([log, '--format', 'json']).stdout).summary.rows, rows);

  const duckdb = run([log, '--engine', 'duckdb', '--format', 'json']);
  if (withEngines) assert.equal(JSON.parse(duckdb.stdout).summary.rows, rows);
  else assert.match(duckdb.stderr, /@duckdb\/node-api/);

  // The start screen, a demo, and a query in the child process.
  await openDemoAndQuit(new TestTerminal(program, [], {folder: space.folder, env}));
}

test('the package holds the program and its manual, and nothing else', () => {
  const strays = packed.files
    .map(({path}) => path)
    .filter(path => !/^(dist\/|docs\/|README.md$|LICENSE$|package.json$)/.test(path));
  assert.deepEqual(strays, []);
});

test('from the packed file, globally', async () => {
  npm(['install', '--global', '--prefix', space.path('global'), space.path(packed.filename)]);
  await checkInstalled(space.path('global/bin/logdrill'), {withEngines: true});
});

test('from a git URL, into a project, without the optional engines', async () => {
  space.write('project/package.json', '{}');
  npm(['install', '--omit=optional', `git+${pathToFileURL(root)}`], space.path('project'));
  await checkInstalled(space.path('project/node_modules/.bin/logdrill'), {withEngines: false});
});

test('from a git URL, globally', async () => {
  const install = ['install', '--global', '--prefix', space.path('from-git'), `git+${pathToFileURL(root)}`];
  npm([...install, '--install-links']);
  await checkInstalled(space.path('from-git/bin/logdrill'), {withEngines: true});
});
