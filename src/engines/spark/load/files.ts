import type {Dataset} from '../../../query/dataset.ts';
import {DataError} from '../../../query/errors.ts';
import type {Sql} from '../../../query/sql.ts';
import {byMostBytes, chooseFiles} from '../../../ingest/plan/choose.ts';
import type {Choice} from '../../../ingest/plan/choose.ts';
import {checkTimeFlag} from '../../../ingest/flag-errors.ts';
import {skippedLogs} from '../../../ingest/dataset/file-summaries.ts';
import {choiceNotes, groupedNotes, oddityNotes} from '../../../ingest/dataset/note-text.ts';
import {timeRuleOf} from '../../../ingest/read/record-time.ts';
import {readFlags} from '../../../ingest/request.ts';
import type {EngineRequest} from '../../../ingest/request.ts';
import {decodeLines} from './decoding.ts';
import {TooManyLinesError} from './deferred.ts';
import {readLines} from './lines.ts';
import type {RawLines} from './lines.ts';
import {openParquet} from './open-parquet.ts';
import {openText} from './open-text.ts';
import type {OpenedFile} from './opened-file.ts';
import type {IndexedFile} from './order.ts';
import type {PlannedFile} from './records.ts';
import {loadTable} from './table.ts';
import type {LoadedTable} from './table.ts';
import type {LoadContext} from './context.ts';

/** What was made of the files of one request. */
export type LoadedFiles = Pick<Dataset, 'profile' | 'layouts' | 'files' | 'skippedLogs' | 'notes'> & {
  tables: Map<string, LoadedTable>;
  /** The lines of the text files, with `_order` and `_text`. */
  lines: Sql;
};

const envelopeLeftOn =
  "too many lines for Spark to read what is inside Docker's records, so they were read as log, stream and time. " +
  '--engine duckdb reads it';

async function openAll(context: LoadContext, files: readonly IndexedFile[], request: EngineRequest) {
  const others = files.filter(({path}) => !path.endsWith('.parquet'));
  const raw = await readLines(context, others);
  const texts = await openText(context, others, raw.from, request);
  const fileIndexes = new Set(texts.map(({file}) => file.fileIndex));
  const parquet = files.filter(({fileIndex}) => !fileIndexes.has(fileIndex));
  const opened = [...texts, ...(await openParquet(context, parquet, request))];
  return {raw, opened: opened.sort((a, b) => a.file.fileIndex - b.file.fileIndex)};
}

/** The files to read, by the table that they fill. */
async function planFiles(opened: readonly OpenedFile[], {assignments}: Choice, {source}: EngineRequest) {
  const assigned = new Map(assignments.map(assignment => [assignment.file, assignment]));
  const tables = new Map<string, PlannedFile[]>();
  for (const {file, reader: open} of opened) {
    const assignment = assigned.get(file);
    if (!assignment) continue;
    const {format, layout} = assignment;
    const reader = await open(assignment);
    // The order of day and month is settled later, by all the file's dates.
    const start = {plan: reader.plan, sample: reader.sample, modifiedMs: file.modifiedMs, async *batches() {}};
    const timeRule = await timeRuleOf(start, {time: layout.time, flags: readFlags(source), partition: file.partition});
    const plannedFile = {file, format, layout, reader, timeRule};
    const {table = 'log'} = layout;
    if (!tables.get(table)?.push(plannedFile)) tables.set(table, [plannedFile]);
  }
  return tables;
}

/** A header alone, or an empty file, is a log without rows. Nothing but rejects and other kinds of file is a fault. */
function checkReadable(tables: readonly LoadedTable[], {empty, failed, skipped}: Choice): void {
  if (tables.some(({files}) => files.some(({rows, rejected}) => rows > 0 || rejected === 0))) return;
  const unreadable = tables.find(({unreadable}) => unreadable)?.unreadable;
  const [firstUnread] = [...failed, ...(empty.length > 0 ? [] : skipped)];
  const message = unreadable ?? (firstUnread && `${firstUnread.file.name}: ${firstUnread.reason}`);
  if (message !== undefined) throw new DataError(message);
}

export async function loadFiles(
  context: LoadContext,
  files: readonly IndexedFile[],
  request: EngineRequest,
): Promise<LoadedFiles> {
  const {raw, opened} = await openAll(context, files, request);
  try {
    return await loadOpened(context, raw, opened, request);
  } catch (error) {
    const planned = error instanceof TooManyLinesError ? error.plannedFiles : [];
    const wrapped = planned.filter(({reader}) => reader.plan?.layout?.container === 'docker').map(({file}) => file);
    if (wrapped.length === 0) throw error;
    // SQL cannot take the envelope off, but it can read the envelope itself.
    const asJson = {...request, source: {...request.source, inputFormat: 'json'}};
    const plain = new Map((await openText(context, wrapped, raw.from, asJson)).map(each => [each.file, each]));
    const reopened = opened.map(each => plain.get(each.file) ?? each);
    const loaded = await loadOpened(context, raw, reopened, request);
    const notes = groupedNotes(wrapped.map(({name}) => ({name, remark: envelopeLeftOn})));
    return {...loaded, notes: [...notes, ...loaded.notes]};
  }
}

async function loadOpened(
  context: LoadContext,
  raw: RawLines,
  opened: readonly OpenedFile[],
  request: EngineRequest,
): Promise<LoadedFiles> {
  const choice = chooseFiles(opened, request);
  const plannedByTable = await planFiles(opened, choice, request);
  const texts = [...plannedByTable.values()]
    .flat()
    .flatMap(({file, reader}) => (reader.plan?.encoding ? [[file, reader.plan.encoding] as const] : []));
  const {lines, oddities} = await decodeLines(context, raw, new Map(texts));
  const tables = new Map<string, LoadedTable>();
  for (const [table, plannedFiles] of plannedByTable) {
    tables.set(table, await loadTable(context, plannedFiles, lines, readFlags(request.source)));
  }
  const loaded = [...tables.values()];
  checkReadable(loaded, choice);
  checkTimeFlag(request.source.time, tables.get('log')?.table.fields.map(({name}) => name) ?? []);

  const unread = {rows: 0, rejected: 0};
  return {
    profile: choice.profile,
    layouts: byMostBytes(choice.assignments.map(({file, layout}) => ({name: layout.id, bytes: file.size}))),
    tables,
    lines,
    skippedLogs: skippedLogs({choice}),
    files: [
      ...loaded.flatMap(table => table.files),
      ...choice.empty.map(({path, size}) => ({path, format: 'empty', bytes: size, ...unread})),
      ...choice.failed.map(({file, reason}) => ({
        path: file.path,
        format: 'unknown',
        bytes: file.size,
        modifiedMs: file.modifiedMs,
        ...unread,
        damage: reason,
      })),
    ],
    notes: [...choiceNotes(choice), ...oddityNotes(oddities), ...loaded.flatMap(table => table.notes)],
  };
}
