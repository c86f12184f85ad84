// Brings the copies of a server's files up to date. A file goes on from the copy that has its inode, so a rename costs
// nothing. Each transfer starts with some bytes that the copy already has, and if they differ the file was truncated or
// replaced and gets a new copy. A new file may start as another of its log does, as after `copytruncate`, and those
// bytes are then taken from that file's copy.
import {createHash, randomBytes} from 'node:crypto';
import {closeSync, openSync, readdirSync, readFileSync, readSync, rmSync, utimesSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {hashOf} from '../../cache/hash.ts';
import {fileChunks} from '../../loaders/bytes/chunks.ts';
import {mayBeReadable} from '../../loaders/content.ts';
import {sourceOf} from '../../query/sources.ts';
import {sizeOnDisk} from './mirror.ts';
import type {MirroredFile, MirrorState} from './mirror.ts';
import {isSameFile, listServerFiles} from './remote-files.ts';
import type {Problem, ServerFile} from './remote-files.ts';
import type {Shell} from './shell.ts';

export type FetchContext = {
  shell: Shell;
  folder: string;
  earlier: MirrorState | undefined;
  /** The files were checked in full a moment ago, and are expected only to have grown since. */
  watched: boolean;
  onProgress(change: {file: string; bytes?: number; expected?: number}): void;
};

/** `moved`: the file was rotated since it was listed. `differs`: it does not start with the copy. */
type Transfer = 'done' | 'moved' | 'differs' | {reason: string};

/** How much of each end of a copy is sent again. */
const overlapBytes = 256;
/** A file that has only grown is checked in full up to this size, since the server must read it all for that. */
const maxHashedBytes = 64 * 2 ** 20;
/** Enough to tell that a file is no log, and so need not be fetched. */
const headBytes = 64 * 1024;
const minPreviewedBytes = 2 ** 20;
const maxListings = 3;
/** The shell answers in order, so this many only spares the round trips. */
const maxWaitingTransfers = 16;

const status = {moved: 75, differs: 76, unreadable: 77};
const compressedName = /\.(t?gz|bz2|zst|xz|zip|xlsx|parquet)$/i;
const copyName = /^[\da-f]{24}-[\da-f]{8}$/;

/** `dd` seeks, which BusyBox's `tail` does not. */
function rangeCommand(from: number, to: number): string {
  const block = 65_536;
  return `dd bs=${block} skip=${Math.floor(from / block)} 2>/dev/null | tail -c +${(from % block) + 1} | head -c ${to - from}`;
}

function rangeOf(path: string, from: number, to: number): Buffer {
  const [descriptor, bytes] = [openSync(path, 'r'), Buffer.alloc(to - from)];
  readSync(descriptor, bytes, 0, bytes.length, from);
  closeSync(descriptor);
  return bytes;
}

const hashTool = ({tools}: Shell) => ['sha1sum', 'shasum', 'sha1'].find(tool => tools.has(tool));

async function hashCheck(shell: Shell, {word}: ServerFile, copy: string, length: number): Promise<string> {
  const hash = createHash('sha1');
  for await (const chunk of fileChunks(copy, 0, length)) hash.update(chunk);
  const theirs = `$(head -c ${length} <${word} | ${hashTool(shell)})`;
  return `expected=${hash.digest('hex')}; actual=${theirs}; [ "\${actual%% *}" = $expected ] || exit ${status.differs}`;
}

/** Checks that a file starts with a copy's first `from` bytes, and appends those up to `to`. */
async function transfer(
  {shell, onProgress}: FetchContext,
  file: ServerFile,
  copy: string,
  {from, to, checksAll = false}: {from: number; to: number; checksAll?: boolean},
): Promise<Transfer> {
  const overlap = Math.min(from, overlapBytes);
  let expected = Buffer.concat([rangeOf(copy, 0, overlap), rangeOf(copy, from - overlap, from)]);
  const command = [
    `[ -e ${file.word} ] || exit ${status.moved}; [ -r ${file.word} ] || exit ${status.unreadable}`,
    // Once it is open, a rename no longer matters.
    `exec <${file.word}; ${isSameFile(shell, file)} || exit ${status.moved}`,
    checksAll && from > 0 ? await hashCheck(shell, file, copy, from) : '',
    overlap > 0 ? `head -c ${overlap} <${file.word}` : '',
    to > 0 ? rangeCommand(from - overlap, to) : '',
  ].join('\n');

  let [length, isDifferent] = [from, false];
  onProgress({file: file.path, expected: to - from});
  const outcome = await shell.run(command, {
    compress: !compressedName.test(file.path),
    onData(chunk) {
      const known = chunk.subarray(0, expected.length);
      isDifferent ||= !known.equals(expected.subarray(0, known.length));
      expected = expected.subarray(known.length);
      const fresh = chunk.subarray(known.length);
      if (isDifferent || fresh.length === 0) return;
      writeFileSync(copy, fresh, {flag: 'a'});
      length += fresh.length;
      onProgress({file: file.path, bytes: fresh.length});
    },
  });
  onProgress({file: file.path, expected: length - to});
  if (outcome.status === status.unreadable) return {reason: 'permission denied'};
  if (isDifferent || outcome.status === status.differs) return 'differs';
  if (outcome.status !== 0 && outcome.status !== status.moved)
    return {reason: outcome.errors[0] ?? 'it could not be read'};
  return outcome.status === 0 && length === to && expected.length === 0 ? 'done' : 'moved';
}

/** Fills a new copy with as much as the copy of another rotation shares with its file. */
async function startFromRotation(context: FetchContext, file: ServerFile, copy: string): Promise<void> {
  const {shell, folder, earlier} = context;
  if (!hashTool(shell) || compressedName.test(file.path)) return;
  const source = sourceOf(file.path, '');
  // Only the live file is ever copied.
  const live = earlier?.files.find(({path}) => path === source);
  const other = live && join(folder, live.copy);
  const length = Math.min(file.size, (other && sizeOnDisk(other)) || 0);
  if (!other || length <= 4 * overlapBytes) return;
  for (const checksAll of [false, true]) {
    if ((await transfer(context, file, other, {from: length, to: length, checksAll})) !== 'done') return;
  }
  for await (const chunk of fileChunks(other, 0, length)) writeFileSync(copy, chunk, {flag: 'a'});
}

/** Of a large file in a folder that is no log, such as a core dump, the start is enough to say so. */
async function fetchRest(context: FetchContext, file: ServerFile, copy: string, checksAll: boolean): Promise<Transfer> {
  const length = () => sizeOnDisk(copy) ?? 0;
  if (!file.named && file.size >= minPreviewedBytes && length() <= headBytes) {
    const result = await transfer(context, file, copy, {from: length(), to: headBytes});
    if (result !== 'done' || !mayBeReadable(readFileSync(copy), file.path)) return result;
  }
  return transfer(context, file, copy, {from: length(), to: file.size, checksAll});
}

/** `copies` are the names of those that have this file's inode. */
async function fetchFile(context: FetchContext, file: ServerFile, copies: string[]): Promise<[Transfer, string]> {
  const {shell, folder, watched} = context;
  const lengthOf = (name: string) => sizeOnDisk(join(folder, name)) ?? 0;
  const [own] = copies.filter(name => lengthOf(name) <= file.size).sort((a, b) => lengthOf(b) - lengthOf(a));
  if (own !== undefined) {
    const hasGrown = lengthOf(own) < file.size;
    const checksAll = hashTool(shell) !== undefined && (!hasGrown || (!watched && lengthOf(own) <= maxHashedBytes));
    copies.splice(copies.indexOf(own), 1);
    const result = hasGrown || checksAll ? await fetchRest(context, file, join(folder, own), checksAll) : 'differs';
    if (result !== 'differs') return [result, own];
  }
  const name = `${hashOf(file.inode)}-${randomBytes(4).toString('hex')}`;
  writeFileSync(join(folder, name), '', {mode: 0o600});
  await startFromRotation(context, file, join(folder, name));
  return [await fetchRest(context, file, join(folder, name), false), name];
}

async function fetchListed(context: FetchContext, listed: readonly ServerFile[], done: Map<string, string>) {
  const {folder} = context;
  const unchanged = new Set(listed.map(({stamp}) => done.get(stamp)));
  const copies = new Map<string, string[]>();
  for (const name of readdirSync(folder).filter(each => copyName.test(each) && !unchanged.has(each))) {
    const [inode = ''] = name.split('-');
    copies.set(inode, [...(copies.get(inode) ?? []), name]);
  }
  const problems: Problem[] = [];
  let hasMoved = false;
  const waiting = listed.filter(({stamp}) => !done.has(stamp));
  const work = async () => {
    for (let file = waiting.shift(); file; file = waiting.shift()) {
      const [result, copy] = await fetchFile(context, file, copies.get(hashOf(file.inode)) ?? []);
      // syslog's year is taken from the file's date.
      utimesSync(join(folder, copy), new Date(), new Date(file.modifiedMs));
      if (result === 'done') done.set(file.stamp, copy);
      else
        problems.push({
          path: file.path,
          reason: typeof result === 'string' ? 'it kept changing while it was read' : result.reason,
        });
      hasMoved ||= result === 'moved' || result === 'differs';
    }
  };
  // Nothing may still be writing when a failure lets the next update begin.
  const results = await Promise.allSettled(Array.from({length: maxWaitingTransfers}, work));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
  return {problems, hasMoved};
}

export async function fetchFiles(context: FetchContext, path: string): Promise<MirrorState> {
  const {shell, folder, earlier} = context;
  const present = (earlier?.files ?? []).filter(({copy}) => sizeOnDisk(join(folder, copy)) !== undefined);
  const done = new Map(present.map(({stamp, copy}) => [stamp, copy]));
  for (let listings = 1; ; listings++) {
    const listing = await listServerFiles(shell, path);
    if (!listing) return {files: [], problems: [], isMissing: true};
    const {problems, hasMoved} = await fetchListed(context, listing.files, done);
    if (hasMoved && listings < maxListings) continue;
    const files = listing.files.flatMap(({path: filePath, named, stamp}): MirroredFile[] => {
      const copy = done.get(stamp);
      return copy === undefined ? [] : [{path: filePath, copy, named, stamp}];
    });
    return {files, problems: [...listing.problems, ...problems].sort((a, b) => a.path.localeCompare(b.path))};
  }
}

/** Removes the copies of files that the server no longer has. */
export function removeOtherCopies(folder: string, {files}: MirrorState): void {
  const needed = new Set(files.map(({copy}) => copy));
  for (const name of readdirSync(folder)) {
    if (copyName.test(name) && !needed.has(name)) rmSync(join(folder, name), {force: true});
  }
}
