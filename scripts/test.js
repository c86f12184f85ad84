// Runs the tests. They are bundled first, since loading the source module by module takes longer than most of them run.
// For stack traces that point into the source, run one file with: node --import tsx --test FILE
import {spawnSync} from 'node:child_process';
import {readFileSync, rmSync} from 'node:fs';
import {join} from 'node:path';
import {pathToFileURL} from 'node:url';
import {build} from 'esbuild';
import {globSync} from 'tinyglobby';

const outdir = '.test-bundles';
const files = globSync('test/*/*.test.ts').sort();

/** Code finds fixtures and other files from where its source is. */
const sourceUrls = {
  name: 'source-urls',
  setup({onLoad}) {
    onLoad({filter: /\.tsx?$/}, ({path}) => ({
      contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path))),
      loader: 'default',
    }));
  },
};

// The engine's child process runs from its source, with the flags of its parent.
const banner = `globalThis.process.execArgv = ['--import=tsx'];
import {createRequire as requireFrom} from 'node:module';
const require = requireFrom(import.meta.url);`;

rmSync(outdir, {recursive: true, force: true});
await build({
  entryPoints: files,
  outdir,
  outbase: '.',
  outExtension: {'.js': '.mjs'},
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  banner: {js: banner},
  plugins: [sourceUrls],
  logLevel: 'error',
});

const flags = ['--test', '--test-concurrency=2', '--test-reporter=spec'];
const bundles = files.map(file => join(outdir, file.replace(/\.ts$/, '.mjs')));
process.exitCode = spawnSync(process.execPath, [...flags, ...bundles], {stdio: 'inherit'}).status ?? 1;
