// Makes the files that the executable embeds.
import {readdirSync} from 'node:fs';
import {createRequire} from 'node:module';
import {join, resolve} from 'node:path';
import {build} from 'esbuild';
import {buildProgram} from '../program.js';
import {unbundledPackages} from '../unbundled.js';
import {warmUp} from '../warm-up.js';

const require = createRequire(import.meta.url);

export const sqliteAddon = require.resolve('better-sqlite3/build/Release/better_sqlite3.node');

/** DuckDB's native library would nearly double the size, and would have to be unpacked. */
const embeddedPackages = unbundledPackages.filter(name => name !== '@duckdb/node-api');

const options = {bundle: true, format: 'cjs', platform: 'node', target: 'node20', minify: true, logLevel: 'warning'};

/** One function that the launcher calls when the package is first required. */
async function bundlePackage(name, outfile) {
  // The add-on is loaded with its package, so that a failure is not taken for that of opening some database.
  const first = name === 'better-sqlite3' ? "require('bindings');" : '';
  await build({
    ...options,
    stdin: {contents: `${first} module.exports = require('${name}');`, resolveDir: '.'},
    outfile,
    alias: {bindings: './scripts/build/executable/bindings.cjs'},
    banner: {js: '((module, require) => {'},
    footer: {js: '})'},
  });
}

/** Gives each asset's path, from `folder`, by the name under which the launcher asks for it. */
export async function writeAssets(folder) {
  await buildProgram(folder);
  await warmUp(join(folder, 'logdrill.js'));
  const assets = {launcher: 'launcher.js', 'sqlite-addon': resolve(sqliteAddon)};
  for (const file of readdirSync(join(folder, 'bundles'))) {
    // The name of saved bytecode ends with a version of Node, and the executable has only one.
    assets[`bundles/${file.replace(/-v\d.*\.bytecode$/, '.bytecode')}`] = `bundles/${file}`;
  }
  for (const name of embeddedPackages) {
    assets[`packages/${name}`] = `packages/${name}.js`;
    await bundlePackage(name, join(folder, `packages/${name}.js`));
  }
  await build({
    ...options,
    entryPoints: ['scripts/build/executable/launcher.js'],
    outfile: join(folder, assets.launcher),
  });
  return assets;
}
