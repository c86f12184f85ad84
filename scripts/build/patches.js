// Small edits to packages, made as they are bundled.
import {readFileSync} from 'node:fs';

/** A package's source with pieces replaced. The build fails if a new version no longer has one of them. */
function patchedSource(path, replacements) {
  let source = readFileSync(path, 'utf8');
  for (const [piece, replacement] of Object.entries(replacements)) {
    if (!source.includes(piece)) throw new Error(`${path} no longer contains ${piece}`);
    source = source.replace(piece, replacement);
  }
  return source;
}

/**
 * ink-table is CommonJS and requires Ink, which has a top-level await and so can only be imported.
 * Drop this when ink-table ships an ES module (3.1.0 has none), or when we no longer use it.
 */
const inkTableAsModule = {
  name: 'ink-table-as-module',
  setup(bundler) {
    bundler.onLoad({filter: /ink-table[\\/]dist[\\/]index\.js$/}, ({path}) => ({
      contents: `import * as ink from 'ink';
        const exports = {};
        ${patchedSource(path, {'require("ink")': 'ink'})}
        export default exports.default;`,
    }));
  },
};

/**
 * Ink caches every text that it has measured or wrapped, so scrolling through a log would fill the memory.
 * Drop this when Ink limits the size of the caches in measure-text.js and wrap-text.js (6.6.0 never evicts).
 */
const withoutTextCaches = {
  name: 'without-text-caches',
  setup(bundler) {
    bundler.onLoad({filter: /ink[\\/]build[\\/]measure-text\.js$/}, ({path}) => ({
      contents: patchedSource(path, {'cache.set(text, dimensions);': ''}),
    }));
    bundler.onLoad({filter: /ink[\\/]build[\\/]wrap-text\.js$/}, ({path}) => ({
      contents: patchedSource(path, {'cache[cacheKey] = wrappedText;': ''}),
    }));
  },
};

/**
 * Most of Ink's time for a frame goes on colours: parsing them in each line, though a key changes few lines, and
 * working out how they change from each character to the next, though they seldom do.
 * Drop the first edit when Ink's output.js caches parsed lines between frames, and the second when ansi-tokenize
 * skips `diffAnsiCodes` for equal styles or returns early from it.
 */
const withFasterColours = {
  name: 'with-faster-colours',
  setup(bundler) {
    bundler.onLoad({filter: /ink[\\/]build[\\/]output\.js$/}, ({path}) => ({
      contents: `const recent = new Map();
        function parsed(line) {
          if (recent.size > 300) recent.clear();
          if (!recent.has(line)) recent.set(line, styledCharsFromTokens(tokenize(line)));
          return recent.get(line);
        }
        ${patchedSource(path, {'styledCharsFromTokens(tokenize(line))': 'parsed(line)'})}`,
    }));
    bundler.onLoad({filter: /ansi-tokenize[\\/]build[\\/]diff\.js$/}, ({path}) => {
      const start = 'function diffAnsiCodes(from, to) {';
      const shortcut = 'if (from.length === to.length && from.every(({code}, at) => code === to[at].code)) return [];';
      return {contents: patchedSource(path, {[start]: start + shortcut})};
    });
  },
};

/**
 * Ink measures each character of each frame with string-width, whose patterns are slow to compile and to run.
 * Our `width` has a fast path for common text, and sharing it makes Ink agree with us on what fits.
 * Drop this when Ink and its text packages accept a width function, or when string-width is as fast and all of them
 * use the version that we do.
 */
const withOurWidths = {
  name: 'with-our-widths',
  setup(bundler) {
    bundler.onResolve({filter: /^string-width$/}, ({importer}) =>
      /node_modules[\\/](ink|widest-line|wrap-ansi|cli-truncate)[\\/]/.test(importer)
        ? {path: 'width', namespace: 'ours'}
        : undefined,
    );
    bundler.onLoad({filter: /^width$/, namespace: 'ours'}, () => ({
      contents: "export {width as default} from './src/render/text.ts';",
      resolveDir: '.',
    }));
  },
};

/**
 * Yoga, Ink's layout engine, reads its WebAssembly from a data URL with `fetch`, which loads Node's HTTP client.
 * Drop this when yoga-layout decodes the URL without trying `fetch` first (3.2.1 does so only as a fallback).
 */
const withoutFetch = {
  name: 'without-fetch',
  setup(bundler) {
    bundler.onLoad({filter: /yoga-wasm-base64-esm\.js$/}, ({path}) => ({
      contents: patchedSource(path, {'return w||"function"!=typeof fetch?': 'return true?'}),
    }));
  },
};

/**
 * Ink imports react-devtools-core when DEV is `true`. It is not installed, so esbuild cannot resolve the import.
 * Drop this when Ink's reconciler.js no longer imports devtools.js by a path that a bundler follows.
 */
const withoutDevtools = {
  name: 'without-devtools',
  setup(bundler) {
    bundler.onLoad({filter: /ink[\\/]build[\\/]devtools\.js$/}, () => ({contents: ''}));
  },
};

export const patches = [
  inkTableAsModule,
  withoutTextCaches,
  withFasterColours,
  withOurWidths,
  withoutFetch,
  withoutDevtools,
];
