// Loads SQLite's native add-on, the one thing that must be unpacked, since the system loads code only from a file.
//
// The copy in the cache is compared with the embedded one at every start, and written again if it differs. It is
// renamed into place, so processes that start together see all of it or none, and one that has loaded it is not
// affected by what later happens to its name. If the cache cannot be used, a temporary copy is loaded and removed.
import * as fs from 'node:fs';
import {tmpdir} from 'node:os';
import {dirname, join} from 'node:path';
import {cacheFolder, makeFolder, programFolderName} from '../../../src/cache/folders.ts';
import {DataError, reasonOf} from '../../../src/query/errors.ts';

/** A draft of this age was left by a process that was killed. */
const maxDraftAgeMs = 60_000;

const isOurs = ({uid}) => uid === process.geteuid();

/** Gives nothing unless the file holds exactly these bytes, and no other user can change it. */
function loadIfIntact(path, bytes) {
  let file;
  try {
    file = fs.openSync(path, 'r');
  } catch {
    return undefined;
  }
  try {
    const found = fs.fstatSync(file);
    if (!isOurs(found) || found.mode & 0o022 || found.size !== bytes.length) return undefined;
    if (!fs.readFileSync(file).equals(bytes)) return undefined;
    // On Linux this names the very file that was compared, even if it has been replaced or removed since.
    const opened = `/proc/self/fd/${file}`;
    const addon = {exports: {}};
    process.dlopen(addon, fs.existsSync(opened) ? opened : path);
    return addon.exports;
  } finally {
    fs.closeSync(file);
  }
}

function removeOldDrafts(folder) {
  for (const name of fs.readdirSync(folder).filter(each => each.startsWith('draft-'))) {
    const found = fs.statSync(join(folder, name), {throwIfNoEntry: false});
    if (found && Date.now() - found.mtimeMs > maxDraftAgeMs) remove(join(folder, name));
  }
}

const remove = path => fs.rmSync(path, {recursive: true, force: true});

/** Loads a new copy from a private folder that is made in `parent`, and removed unless `keepAs` takes the copy first. */
function loadNewCopy(bytes, parent, prefix, keepAs) {
  const folder = fs.mkdtempSync(join(parent, prefix));
  try {
    const path = join(folder, 'sqlite.node');
    fs.writeFileSync(path, bytes, {mode: 0o600});
    const addon = loadIfIntact(path, bytes);
    if (!addon) throw new Error('files there cannot be kept private');
    if (keepAs) fs.renameSync(path, keepAs);
    return addon;
  } finally {
    remove(folder);
  }
}

function loadFromCache(bytes) {
  const path = join(cacheFolder(), programFolderName, 'sqlite.node');
  const addon = loadIfIntact(path, bytes);
  if (addon) return addon;
  makeFolder(cacheFolder());
  // Under sudo, a folder of root's would be in its owner's way.
  if (!isOurs(fs.statSync(cacheFolder()))) throw new Error('it belongs to another user');
  makeFolder(dirname(path));
  removeOldDrafts(dirname(path));
  return loadNewCopy(bytes, dirname(path), 'draft-', path);
}

function explain(failures) {
  const missing = /version `(\w+_[\d.]+)' not found/.exec(failures.map(({error}) => error.message).join())?.[1];
  if (missing) {
    return `This executable needs ${missing}, and this system's libraries are older. Build one on a system as old as this.`;
  }
  const reason = error =>
    /failed to map segment/.test(error.message) ? 'programs may not run from there, as under noexec' : reasonOf(error);
  const places = failures.map(({folder, error}) => `${folder} (${reason(error)})`);
  return `SQLite cannot be unpacked and run in ${places.join(' or ')}. Set LOGDRILL_CACHE to a folder where you may write and run programs.`;
}

export function loadAddon(bytes) {
  const temporary = [tmpdir(), process.env.XDG_RUNTIME_DIR].filter(Boolean);
  const attempts = [
    [cacheFolder(), () => loadFromCache(bytes)],
    ...temporary.map(folder => [folder, () => loadNewCopy(bytes, folder, 'logdrill-')]),
  ];
  const failures = [];
  for (const [folder, attempt] of attempts) {
    try {
      return attempt();
    } catch (error) {
      failures.push({folder, error});
    }
  }
  // The program has its own copy of the class, so it is `syscall` that marks this error as an expected one.
  throw Object.assign(new DataError(explain(failures)), {syscall: 'dlopen'});
}
