import assert from 'node:assert/strict';
import {execFileSync, spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {test} from 'node:test';
import {writeWhole} from '../../src/render/write-file.ts';

function scratch(t) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'logdrill-write-'));
  t.after(() => fs.rmSync(folder, {recursive: true}));
  return {folder, path: join(folder, 'out.csv')};
}

const read = path => fs.readFileSync(path, 'utf8');

/** Node's arguments for a program of its own that can call `writeWhole`. */
const program = code => [
  '--import=tsx',
  '--input-type=module',
  '-e',
  `import {writeWhole} from '${new URL('../../src/render/write-file.ts', import.meta.url)}'; ${code}`,
];

test('the old file stays until the new one is whole, and hands on its permissions', async t => {
  const {folder, path} = scratch(t);
  fs.writeFileSync(path, 'old', {mode: 0o600});
  function* chunks() {
    yield 'new ';
    assert.equal(read(path), 'old');
    yield 'text';
  }
  await writeWhole(path, chunks());
  assert.equal(read(path), 'new text');
  assert.equal(fs.statSync(path).mode & 0o777, 0o600);
  assert.deepEqual(fs.readdirSync(folder), ['out.csv']);
});

test('a failure of the source leaves nothing behind, and is not blamed on the file', async t => {
  const {folder, path} = scratch(t);
  function* chunks() {
    yield 'half';
    fs.readFileSync(join(folder, 'gone.log'));
  }
  await assert.rejects(writeWhole(path, chunks()), {name: 'Error', message: /gone\.log/});
  assert.deepEqual(fs.readdirSync(folder), []);
});

test('a path that cannot be written is named, with the reason', async t => {
  const {folder, path} = scratch(t);
  fs.symlinkSync(path, path);
  const refusals = [
    [join(folder, 'no/out.csv'), 'its folder does not exist'],
    [folder, 'it is a folder; name a file inside it'],
    [path, 'its symbolic links form a loop'],
  ];
  for (const [target, reason] of refusals) {
    await assert.rejects(writeWhole(target, ['x']), {name: 'DataError', message: `Cannot write ${target}: ${reason}.`});
  }
});

test('a file that outgrows its limit half way leaves the old one', t => {
  const {folder, path} = scratch(t);
  fs.writeFileSync(path, 'old');
  const code = `await writeWhole('${path}', Array(100).fill('x'.repeat(1e5))).catch(error => console.log(error.message))`;
  const said = execFileSync('sh', ['-c', 'ulimit -f 2000; exec "$@"', 'sh', process.execPath, ...program(code)]);
  assert.equal(String(said), `Cannot write ${path}: the file would be larger than is allowed.\n`);
  assert.deepEqual([read(path), fs.readdirSync(folder)], ['old', ['out.csv']]);
});

test('a symbolic link stays one, even if its target is new', async t => {
  const {folder, path} = scratch(t);
  fs.symlinkSync('target.csv', path);
  for (const text of ['first', 'second']) {
    await writeWhole(path, [text]);
    assert.equal(read(join(folder, 'target.csv')), text);
  }
  assert.ok(fs.lstatSync(path).isSymbolicLink());
});

test('a named pipe is written to, not replaced', async t => {
  const {path} = scratch(t);
  execFileSync('mkfifo', [path]);
  const [text] = await Promise.all([fs.promises.readFile(path, 'utf8'), writeWhole(path, ['a', 'b'])]);
  assert.equal(text, 'ab');
  assert.ok(fs.statSync(path).isFIFO());
});

test('/dev/stdout adds to a file that the shell is appending to', t => {
  const {path} = scratch(t);
  fs.writeFileSync(path, 'before ');
  const appended = fs.openSync(path, 'a');
  execFileSync(process.execPath, program(`await writeWhole('/dev/stdout', ['after'])`), {stdio: ['ignore', appended]});
  fs.closeSync(appended);
  assert.equal(read(path), 'before after');
});

test('Ctrl+C half way leaves no draft, and still ends the program', async t => {
  const {folder, path} = scratch(t);
  const code = `await writeWhole('${path}', (async function* () {
    yield 'x'.repeat(1e6);
    console.log('writing');
    await new Promise(() => setInterval(() => {}, 1000));
  })())`;
  const child = spawn(process.execPath, program(code));
  await once(child.stdout, 'data');
  assert.equal(fs.readdirSync(folder).length, 1);
  child.kill('SIGINT');
  assert.deepEqual(await once(child, 'exit'), [null, 'SIGINT']);
  assert.deepEqual(fs.readdirSync(folder), []);
});
