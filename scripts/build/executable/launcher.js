// The first script of the executable, in every process and worker thread.
//
// It runs the same bundles as dist/ has, straight from the executable's assets, so no JavaScript is unpacked and none
// can go missing. A bundle gets its `require` from here. That finds packages among the assets, and its `fork` and
// `Worker` start this script again, with the path of the wanted entry point as the first argument.
import {existsSync} from 'node:fs';
import {getRawAsset} from 'node:sea';
import {Script} from 'node:vm';

/** Where the entry points seem to be. No real file can be there, so a user's argument is never taken for one. */
const entryFolder = '/dev/null/logdrill/';

function asset(name) {
  try {
    return Buffer.from(getRawAsset(name));
  } catch (error) {
    if (error.code === 'ERR_SINGLE_EXECUTABLE_APPLICATION_ASSET_NOT_FOUND') return undefined;
    throw error;
  }
}

function withEmbeddedWorkers(threads) {
  class Worker extends threads.Worker {
    constructor(entry, options = {}) {
      if (options.eval) super(entry, options);
      else super(asset('launcher').toString(), {...options, eval: true, argv: [entry.pathname ?? entry]});
    }
  }
  return {...threads, Worker};
}

function withEmbeddedChildren(processes) {
  // On Linux this is the running executable even after an upgrade has replaced its file.
  const execPath = existsSync('/proc/self/exe') ? '/proc/self/exe' : process.execPath;
  const fork = (entry, args, options) => processes.fork(entry, args, {...options, execPath, execArgv: []});
  return {...processes, fork};
}

const adapters = {
  'node:worker_threads': withEmbeddedWorkers,
  'node:child_process': withEmbeddedChildren,
  'node:module': modules => ({...modules, createRequire: () => requireEmbedded}),
};

function load(name) {
  const source = asset(`packages/${name}`);
  if (source) {
    const loaded = {exports: {}};
    new Script(source.toString(), {filename: name}).runInThisContext()(loaded, requireEmbedded);
    return loaded.exports;
  }
  if (!name.startsWith('node:') && !require('node:module').isBuiltin(name)) {
    throw Object.assign(new Error(`${name} is not part of this executable.`), {code: 'MODULE_NOT_FOUND'});
  }
  return adapters[name]?.(require(name)) ?? require(name);
}

const modules = new Map();

function requireEmbedded(name) {
  if (!modules.has(name)) modules.set(name, load(name));
  return modules.get(name);
}

const isStartedByUs = process.argv[2]?.startsWith(entryFolder);
// Leaves the arguments as they would be for a script of that path.
if (isStartedByUs) process.argv.splice(1, 1);
const entry = isStartedByUs ? process.argv[1].slice(entryFolder.length) : 'logdrill.js';
// `ps` would call the child `exe`.
if (process.send) process.title = 'logdrill';

// As in ../launcher.cjs, commands and the explorer each have their own bytecode.
const use = /^[a-z]+$/.test(process.argv[2] ?? '') ? 'command' : 'plain';
const cachedData = asset(`bundles/${entry}.${use}.bytecode`);
const script = new Script(asset(`bundles/${entry}`).toString('latin1'), {filename: entry, cachedData});
script.runInThisContext()(requireEmbedded, {url: `file://${entryFolder}${entry}`});
