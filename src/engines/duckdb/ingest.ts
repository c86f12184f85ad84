import {makeRoom} from '../../cache/eviction.ts';
import {expandedBytes, jobOf} from '../../store/ingest.ts';
import type {Ingest} from '../../store/ingest.ts';
import {Connection, openInstance} from './driver.ts';
import {EntryWriter} from './writer.ts';
import {makeFolders, partsOf, removeUnusedParts} from './parts.ts';
import {readFile} from './read-file.ts';

/** About what parts take of the room that their text does. */
const shrinkage = 0.4;

type Context = {
  scratch: string;
  /** The parts that this engine's queries may still be reading. */
  partsInUse: readonly string[];
};

/** Reads the tasks' files into parts, while the catalog's lock keeps other loads waiting. */
export async function ingest(
  {scratch, partsInUse}: Context,
  ...[writer, tasks, {place: location, load}]: Parameters<Ingest>
) {
  makeRoom(location, shrinkage * tasks.reduce((bytes, task) => bytes + expandedBytes(task), 0));
  makeFolders(location, scratch);
  const totalBytes = tasks.reduce((bytes, {newBytes}) => bytes + newBytes, 0);
  const done = {bytes: 0, rows: 0};
  let moved = false;

  const instance = await openInstance(scratch);
  const connection = await Connection.to(instance, load.signal);
  try {
    for (const task of tasks) {
      const {entry: file, newBytes, wanted} = task;
      const out = new EntryWriter({location, scratch, connection}, writer, file);
      const rowsBefore = file.reading?.tally.rows ?? 0;
      const newRows = () => Math.max(0, (out.reading?.tally.rows ?? 0) - rowsBefore);
      const onProgress = (bytesRead: number) => {
        load.signal?.throwIfAborted();
        const bytes = done.bytes + Math.max(0, newBytes - Math.max(0, wanted.file.size - bytesRead));
        load.onProgress?.({file: wanted.file.name, bytes, totalBytes, rows: done.rows + newRows()});
      };
      const end = await readFile(out, {
        job: jobOf(task, location),
        format: wanted.format,
        bytes: expandedBytes(task),
        onProgress,
      });
      await out.commit(end === 'read' ? {stamp: wanted.file.stamp} : {});
      moved ||= end === 'moved';
      done.bytes += newBytes;
      done.rows += newRows();
    }
  } finally {
    connection.close();
    instance.closeSync();
  }

  writer.checkpoint();
  const listed = writer.catalog.files.flatMap(file => Object.values(partsOf(file)).flat());
  removeUnusedParts(location, scratch, new Set([...partsInUse, ...listed.map(({name}) => name)]));
  return {moved};
}
