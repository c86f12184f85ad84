// Bundles the program. Ink starts three times faster bundled, and ink-table loads only that way.
import {copyFileSync, readFileSync, rmSync, writeFileSync} from 'node:fs';
import {build} from 'esbuild';
import {codeHash} from './code-hash.js';
import {patches} from './patches.js';
import {unbundled} from './unbundled.js';

/** Each process and thread has its own entry, found at run time beside the one that starts it. */
const entryPoints = {
  logdrill: 'src/cli/main.ts',
  'engine-child': 'src/engines/child.ts',
  'read-worker': 'src/ingest/read/worker.ts',
};

/**
 * The launcher reads ASCII three times as fast as UTF-8. esbuild escapes all but patterns and tagged templates, so a
 * `String.raw` with other characters must be a pattern's source, in which an escape means the same.
 */
function escapeToAscii(path) {
  const escape = character => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(path, readFileSync(path, 'utf8').replaceAll(/[\u0080-\uffff]/g, escape));
}

/** Writes a bundle and a launcher for each entry point. */
export async function buildProgram(folder, {minify = true} = {}) {
  rmSync(folder, {recursive: true, force: true});
  await build({
    entryPoints,
    outdir: `${folder}/bundles`,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    minify,
    define: {'process.env.NODE_ENV': '"production"', 'import.meta': 'importMeta'},
    // Node 20 takes saved bytecode for a script but not for a module, so a bundle is one function that the launcher calls.
    banner: {js: '(async (require, importMeta) => {"use strict";'},
    footer: {js: '})'},
    plugins: [codeHash, unbundled, ...patches],
    logLevel: 'warning',
  });
  for (const name of Object.keys(entryPoints)) {
    escapeToAscii(`${folder}/bundles/${name}.js`);
    copyFileSync('scripts/build/launcher.cjs', `${folder}/${name}.js`);
  }
  writeFileSync(`${folder}/package.json`, '{"type": "commonjs"}\n');
}
