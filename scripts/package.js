// Builds release/logdrill: a copy of the Node that runs this script, with the program embedded in it.
// scripts/build/executable/launcher.js says how that runs.
import {execFileSync} from 'node:child_process';
import {chmodSync, copyFileSync, readFileSync, renameSync, rmSync, statSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {sqliteAddon, writeAssets} from './build/executable/assets.js';

const executable = 'release/logdrill';
/** Inside the checkout, since the warm-up runs the program and needs node_modules. */
const staging = `release/staging-${process.pid}`;
const isMac = process.platform === 'darwin';

/** Node has this text in its binary, followed by a flag that says whether a program is embedded. */
const sentinelFuse = 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2';

function checkThisNode() {
  if (process.platform === 'win32') throw new Error('The executable can be built on Linux and macOS only.');
  // src/ingest/catalog/driver.ts says why the embedded SQLite driver does not suit later versions.
  if (Number.parseInt(process.versions.node) > 22) throw new Error('Build the executable with Node 20 or 22.');
  if (!readFileSync(process.execPath).includes(sentinelFuse)) {
    throw new Error(`${process.execPath} cannot embed a program. Use one of the Node project's own builds.`);
  }
}

function makeBlob(assets) {
  const config = {main: assets.launcher, output: 'blob', assets, disableExperimentalSEAWarning: true};
  writeFileSync(join(staging, 'config.json'), JSON.stringify(config));
  execFileSync(process.execPath, ['--experimental-sea-config', 'config.json'], {cwd: staging, stdio: 'pipe'});
  return join(staging, 'blob');
}

/** Must come before the injection, whose result `strip` would damage. */
function removeDebugSymbols(path) {
  try {
    execFileSync('strip', [path], {stdio: 'pipe'});
  } catch (error) {
    console.warn(`The executable will be larger, since strip did not run: ${error.message}`);
  }
}

function embed(blob, path) {
  copyFileSync(process.execPath, path);
  chmodSync(path, 0o755);
  if (isMac) execFileSync('codesign', ['--remove-signature', path]);
  else removeDebugSymbols(path);
  // Run as a command, whose output shows only if it fails: it warns about each of the notes in Node's binary.
  const postject = fileURLToPath(import.meta.resolve('postject/dist/cli.js'));
  const flags = ['--sentinel-fuse', sentinelFuse, '--macho-segment-name', 'NODE_SEA'];
  execFileSync(process.execPath, [postject, path, 'NODE_SEA_BLOB', blob, ...flags], {stdio: 'pipe'});
  if (isMac) execFileSync('codesign', ['--sign', '-', path]);
}

/** The newest versions of the C and C++ libraries that Node or the add-on asks for, if objdump can tell. */
function neededLibraries() {
  try {
    const headers = execFileSync('objdump', ['-p', process.execPath, sqliteAddon], {encoding: 'utf8', stdio: 'pipe'});
    const versions = headers.match(/\bGLIBC(XX)?_[\d.]+/g).sort(new Intl.Collator('en', {numeric: true}).compare);
    return ['GLIBC_', 'GLIBCXX_'].flatMap(prefix => versions.findLast(name => name.startsWith(prefix)) ?? []);
  } catch {
    return [];
  }
}

try {
  checkThisNode();
  const draft = join(staging, 'logdrill');
  embed(makeBlob(await writeAssets(staging)), draft);
  execFileSync(draft, ['--version'], {stdio: 'pipe'});
  renameSync(draft, executable);
  const facts = [`${Math.round(statSync(executable).size / 1e6)} MB`, `${process.platform}-${process.arch}`];
  console.log(`${executable}: ${[...facts, ...neededLibraries().map(name => `needs ${name}`)].join(', ')}`);
} catch (error) {
  console.error(`${error.message}\n${error.stdout ?? ''}`.trim());
  process.exitCode = 1;
} finally {
  rmSync(staging, {recursive: true, force: true});
}
