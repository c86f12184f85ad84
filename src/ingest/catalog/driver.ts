import {createRequire} from 'node:module';
import type Sqlite from 'better-sqlite3';
import {codeOf} from '../../loaders/errors.ts';

// better-sqlite3 has no other switch for the `file:` names that can carry options.
process.env['SQLITE_USE_URI'] = '1';

/** Required, not imported: that spares Node a scan of the package for its exports, on every start. */
const require = createRequire(import.meta.url);

/** Version 13 needs Node 22, and version 12 aborts during garbage collection if it is compiled for Node 24.19 or later. */
function loadDriver(): typeof Sqlite {
  try {
    if (Number.parseInt(process.versions.node) >= 22) return require('better-sqlite3-napi');
  } catch (error) {
    if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error;
  }
  return require('better-sqlite3');
}

export const Connection = loadDriver();
