import {readFileSync} from 'node:fs';
import {pathToFileURL} from 'node:url';
import {transformSync} from 'esbuild';

/** Runs src/ingest/code-hash.ts during the build, and bundles its values in its place. */
export const codeHash = {
  name: 'code-hash',
  setup(bundler) {
    bundler.onLoad({filter: /src[\\/]ingest[\\/]code-hash\.ts$/}, async ({path}) => {
      const define = {'import.meta.url': JSON.stringify(pathToFileURL(path).href)};
      const {code} = transformSync(readFileSync(path, 'utf8'), {loader: 'ts', define});
      const hashes = await import(`data:text/javascript,${encodeURIComponent(code)}`);
      const lines = Object.entries(hashes).map(([name, hash]) => `export const ${name} = '${hash}';`);
      return {contents: lines.join('\n')};
    });
  },
};
