#!/usr/bin/env node
// Runs the bundle of the same name with V8's saved bytecode, since compiling takes longer than a quick question does.
// The build copies this file into dist/ once for each entry point.
const {readFileSync, renameSync, writeFileSync} = require('node:fs');
const {basename, join} = require('node:path');
const {pathToFileURL} = require('node:url');
const {Script} = require('node:vm');

const bundle = join(__dirname, 'bundles', basename(__filename));
// A command such as `run` would only be slowed by the explorer's bytecode.
const use = /^[a-z]+$/.test(process.argv[2] ?? '') ? 'command' : 'plain';
// V8 alone cannot tell all releases of Node apart, and the bytecode of another could crash it.
const bytecode = `${bundle}.${use}-${process.version}-${process.platform}-${process.arch}.bytecode`;

function savedBytecode() {
  try {
    return readFileSync(bytecode);
  } catch {
    return undefined;
  }
}

/** Holds the functions that have run so far, in this process or in those whose bytecode it started from. */
function saveBytecode(script) {
  const draft = `${bytecode}.${process.pid}`;
  try {
    writeFileSync(draft, script.createCachedData(), {flush: true});
    renameSync(draft, bytecode);
  } catch {
    // Where the program is installed read-only, it only starts more slowly.
  }
}

const cachedData = savedBytecode();
// Bytecode holds the script's name, and goes into the executable, so the name has no folder.
const script = new Script(readFileSync(bundle, 'latin1'), {filename: basename(bundle), cachedData});
if (!cachedData || process.env.LOGDRILL_WARM_UP) process.on('exit', () => saveBytecode(script));
script.runInThisContext()(require, {url: pathToFileURL(__filename).href});
