import {createRequire, isBuiltin} from 'node:module';

const require = createRequire(import.meta.url);

const nativeOrOptional = ['better-sqlite3', '@duckdb/node-api', '@grpc/grpc-js', '@uwdata/flechette', 'protobufjs'];
/** Every start reads the whole bundle. */
const largeAndSeldomUsed = ['iconv-lite', 'chardet', 'ml-matrix', 're2js', 'yauzl'];

/** Each must be a dependency of the npm package. The executable embeds them. */
export const unbundledPackages = [...nativeOrOptional, ...largeAndSeldomUsed];

function isLeftOut(name) {
  return isBuiltin(name) || unbundledPackages.includes(name);
}

/** Node's own modules get named exports, or each file that imports one would copy all its members at start-up. */
function standInFor(name) {
  if (!isBuiltin(name)) return `module.exports = require('${name}');`;
  const members = Object.keys(require(name)).map(key => `export const ${key} = /* @__PURE__ */ member('${key}');`);
  return `const whole = require('${name}');
    const member = key => whole[key];
    export default whole;
    ${members.join('\n')}`;
}

/** Requires what is left out of a bundle when the code that needs it first runs. An import would be hoisted. */
export const unbundled = {
  name: 'unbundled',
  setup(bundler) {
    bundler.onResolve({filter: /^[^.]/}, ({path, kind}) => {
      if (!isLeftOut(path)) return undefined;
      return kind === 'require-call' ? {path, external: true} : {path, namespace: 'unbundled'};
    });
    bundler.onLoad({filter: /./, namespace: 'unbundled'}, ({path}) => ({contents: standInFor(path)}));
  },
};
