// Bundles the program into dist/. Ink starts three times faster bundled, and ink-table loads only that way.
import {copyFileSync, readFileSync, rmSync, writeFileSync} from 'node:fs';
import {build} from 'esbuild';
import {codeHash} from './build/code-hash.js';
import {patches} from './build/patches.js';
import {unbundled} from './build/unbundled.js';
import {warmUp} from './build/warm-up.js';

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

rmSync('dist', {recursive: true, force: true});
await build({
  entryPoints,
  outdir: 'dist/bundles',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // A profile of the program is easier to read with its names kept.
  minify: !process.argv.includes('--readable'),
  define: {'process.env.NODE_ENV': '"production"', 'import.meta': 'importMeta'},
  // Node 20 takes saved bytecode for a script but not for a module, so a bundle is one function that the launcher calls.
  banner: {js: '(async (require, importMeta) => {"use strict";'},
  footer: {js: '})'},
  plugins: [codeHash, unbundled, ...patches],
  logLevel: 'warning',
});
for (const name of Object.keys(entryPoints)) {
  escapeToAscii(`dist/bundles/${name}.js`);
  copyFileSync('scripts/build/launcher.cjs', `dist/${name}.js`);
}
writeFileSync('dist/package.json', '{"type": "commonjs"}\n');
if (!process.env.LOGDRILL_NO_WARM_UP) await warmUp('dist/logdrill.js');
