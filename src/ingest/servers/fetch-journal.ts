// Appends new journal entries to a file of JSON lines. Each entry has its cursor, so the last whole line says where to go
// on, and there is no second place that a kill could leave out of step with it.
import {appendFileSync, closeSync, fstatSync, ftruncateSync, openSync, readSync} from 'node:fs';
import {join} from 'node:path';
import {ReadError} from '../../loaders/errors.ts';
import type {FetchContext} from './fetch-files.ts';
import {sizeOnDisk} from './mirror.ts';
import type {MirrorState} from './mirror.ts';
import {asBytes, quoted} from './shell.ts';

const copy = 'journal.json';

const cursorIn = (line: string) => /"__CURSOR" ?: ?"([^"]+)"/.exec(line)?.[1];

/** Takes off a line that was written only in part, and gives the cursor of the last whole one. */
function lastCursor(path: string): string | undefined {
  const descriptor = openSync(path, 'a+', 0o600);
  try {
    const {size} = fstatSync(descriptor);
    for (let length = Math.min(size, 2 ** 14); ; length = Math.min(size, 8 * length)) {
      const tail = Buffer.alloc(length);
      readSync(descriptor, tail, 0, length, size - length);
      const lines = tail.toString('latin1').split('\n');
      if (lines.length < 3 && length < size) continue;
      const partial = lines.pop()?.length ?? 0;
      if (partial > 0) ftruncateSync(descriptor, size - partial);
      return cursorIn(lines.at(-1) ?? '');
    }
  } finally {
    closeSync(descriptor);
  }
}

/** journalctl exits with 0 when it sees only a part of the journal, or none. It says so on stderr, unless asked for JSON. */
function limitIn(errors: readonly string[]): string | undefined {
  if (errors.some(line => /not seeing messages|insufficient permissions/.test(line))) {
    return 'this user may read only their own entries; the groups systemd-journal and adm may read all';
  }
  return errors.find(line => /No journal files|corrupt|truncated|ignoring file/i.test(line));
}

export async function fetchJournal(context: FetchContext, unit: string): Promise<MirrorState> {
  const {shell, folder, earlier, watched, onProgress} = context;
  if (!shell.tools.has('journalctl')) {
    throw new ReadError('reading it needs the `journalctl` command, which is not on the PATH');
  }
  const [path, file] = [`journal:${unit}`, join(folder, copy)];
  const cursor = lastCursor(file);
  // Without --all, a field of more than 4,096 bytes is null.
  const args = ['--no-pager', '--all', '--output=json'];
  if (unit !== '') args.push(`--unit=${asBytes(unit)}`);
  if (cursor !== undefined) args.push(`--after-cursor=${cursor}`);

  let partial = '';
  const {status, errors} = await shell.run(`SYSTEMD_COLORS=0 journalctl ${args.map(quoted).join(' ')}`, {
    onData(chunk) {
      const lines = (partial + chunk.toString('latin1')).split('\n');
      partial = lines.pop() ?? '';
      // Some versions print "-- No entries --", or the cursor's own entry if none follows it.
      const entries = lines.filter(line => line.startsWith('{') && !(cursor && line.includes(`"${cursor}"`)));
      if (entries.length > 0) appendFileSync(file, `${entries.join('\n')}\n`, 'latin1');
      onProgress({file: path, bytes: chunk.length});
    },
  });
  if (status !== 0) throw new ReadError(limitIn(errors) ?? `journalctl failed: ${errors.at(-1) ?? `status ${status}`}`);
  // root may read all, so for root only an empty journal needs explaining.
  const unlessRoot = sizeOnDisk(file) === 0 ? '' : '[ "$(id -u)" = 0 ] || ';
  const hints =
    watched && earlier ? undefined : await shell.run(`${unlessRoot}journalctl --no-pager --lines=0 >/dev/null`);
  const limit = limitIn([...errors, ...(hints?.errors ?? [])]) ?? (hints ? undefined : earlier?.problems[0]?.reason);
  const isEmpty = sizeOnDisk(file) === 0 && unit !== '' && limit === undefined;
  return {
    files: [{path, copy, named: true, stamp: ''}],
    problems: limit === undefined ? [] : [{path, reason: limit}],
    notes: isEmpty
      ? [`The journal has no entries of the unit ${unit}; \`journalctl --field _SYSTEMD_UNIT\` lists its units.`]
      : [],
  };
}
