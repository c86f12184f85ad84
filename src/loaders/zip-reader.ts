import type {Content, OpenFile, FileMember} from './content.ts';
import {NotALogError, UnsupportedError} from './errors.ts';
import {emptyReader, openContent} from './content-reader.ts';
import type {ContentReader} from './content-reader.ts';
import {withoutTotalRow} from './formats/csv/total-row.ts';
import type {Batch, Cell, Position, ReadOptions} from './records.ts';

/** What an entry looks like, or why it is no log. */
type InspectedMember = {member: FileMember; format?: string; firstRow?: string[]; hasHeader?: boolean; refusal?: Error};

/** Moves a batch of one entry to its place among all, with its cells under the fields of all. */
function shiftBatch(batch: Batch, fields: string[], before: Position): Batch {
  const columns = batch.fields.map(field => (fields.includes(field) ? fields.indexOf(field) : fields.push(field) - 1));
  const rearranged = (record: Cell[]) => {
    const cells = fields.map((): Cell => null);
    record.forEach((cell, at) => (cells[columns[at]!] = cell));
    return cells;
  };
  const shift = ({offset, line}: Position) => ({offset: offset + before.offset, line: line + before.line});
  return {
    ...batch,
    fields: [...fields],
    records: columns.every((column, at) => column === at) ? batch.records : batch.records.map(rearranged),
    lines: batch.lines.map(line => line + before.line),
    offsets: batch.offsets.map(offset => offset + before.offset),
    rejects: batch.rejects.map(reject => ({...reject, ...shift(reject)})),
    settled: shift(batch.settled),
  };
}

async function lengthOf(content: Content): Promise<number> {
  let length = 0;
  for await (const chunk of content.chunks(0)) length += chunk.length;
  return length;
}

async function inspectMembers(file: OpenFile, options: ReadOptions): Promise<InspectedMember[]> {
  const inspected: InspectedMember[] = [];
  for (const member of file.members) inspected.push(await inspectMember(file, member, options));
  return inspected;
}

async function inspectMember(file: OpenFile, member: FileMember, options: ReadOptions): Promise<InspectedMember> {
  try {
    const {plan, firstRow} = await openContent(file, await member.open(), options);
    return {member, format: plan.format, firstRow, hasHeader: plan.layout?.headerLine !== undefined};
  } catch (error) {
    if (error instanceof NotALogError || error instanceof UnsupportedError) return {member, refusal: error};
    throw error;
  }
}

/** Tables are alike if they share most names, or without names their width. */
function areAlike(a: InspectedMember, b: InspectedMember): boolean {
  if (a.format !== b.format) return false;
  const {firstRow: left = []} = a;
  const {firstRow: right = []} = b;
  if (!a.hasHeader || !b.hasHeader) return left.length === right.length;
  return left.filter(name => right.includes(name)).length > Math.min(left.length, right.length) / 2;
}

function largestGroup(inspectedMembers: InspectedMember[]): InspectedMember[] {
  const groups: InspectedMember[][] = [];
  for (const inspected of inspectedMembers.filter(({format}) => format !== undefined)) {
    const group = groups.find(([first]) => areAlike(first!, inspected));
    if (group) group.push(inspected);
    else groups.push([inspected]);
  }
  const bytes = (group: InspectedMember[]) => group.reduce((sum, {member}) => sum + member.size, 0);
  return groups.sort((a, b) => bytes(b) - bytes(a))[0] ?? [];
}

/** Other tables and prose are usual beside a dataset. */
function mayBeLog({member, format = 'empty', refusal}: InspectedMember): boolean {
  if (refusal) return refusal instanceof UnsupportedError;
  return /\.log\b/i.test(member.name) || !['csv', 'parquet', 'text', 'json', 'empty'].includes(format);
}

/** The names of the entries that are passed over although they may be logs. */
export async function unreadLogsIn(file: OpenFile, options: ReadOptions): Promise<string[]> {
  if (file.members.length <= 1) return [];
  const inspected = await inspectMembers(file, options);
  const chosen = new Set(largestGroup(inspected));
  return inspected
    .filter(each => chosen.size > 0 && !chosen.has(each) && mayBeLog(each))
    .map(({member}) => member.name);
}

/**
 * The entries of a zip file read as one file, with lines and offsets running on. Each has its own header and encoding.
 * Those unlike most of the bytes, such as a readme, are passed over.
 */
export async function openZip(file: OpenFile, options: ReadOptions): Promise<ContentReader> {
  if (file.workbook) {
    const asCsv = {...options, inputFormat: 'csv', delimiter: ',', encoding: 'utf-8'};
    const sheet = withoutTotalRow(await openContent(file, await file.members[0]!.open(), asCsv));
    return {...sheet, notes: [...file.workbook.notes, ...sheet.notes]};
  }
  const open = async (member: FileMember) => withoutTotalRow(await openContent(file, await member.open(), options));
  if (file.members.length <= 1) return file.members[0] ? open(file.members[0]) : emptyReader;

  const inspectedMembers = await inspectMembers(file, options);
  const chosen = new Set(largestGroup(inspectedMembers));
  const [firstChosen] = chosen;
  if (firstChosen === undefined) {
    const unread = inspectedMembers.find(({refusal}) => refusal instanceof UnsupportedError);
    if (unread) throw new UnsupportedError(`its entry ${unread.member.name}: ${unread.refusal?.message}`);
    throw new NotALogError('the zip file holds no log');
  }
  const first = await open(firstChosen.member);
  const skipNotes = inspectedMembers
    .filter(inspected => !chosen.has(inspected))
    .map(
      ({member, refusal}) =>
        `Its entry ${member.name} was passed over: ${refusal?.message ?? `it is unlike ${firstChosen.member.name}`}.`,
    );

  async function* batches(): AsyncIterable<Batch> {
    const fields: string[] = [];
    const before = {offset: 0, line: 0};
    for (const inspected of inspectedMembers) {
      const content = await inspected.member.open();
      let lastLine = 0;
      if (chosen.has(inspected)) {
        for await (const batch of withoutTotalRow(await openContent(file, content, options)).batches()) {
          const lines = [batch.settled.line - 1, batch.lines.at(-1) ?? 0, batch.rejects.at(-1)?.line ?? 0];
          lastLine = Math.max(lastLine, ...lines);
          yield shiftBatch(batch, fields, before);
        }
      }
      before.line += lastLine;
      // Measuring an entry that was passed over also shows whether damage made it unlike the rest.
      const isSizeKnown = chosen.has(inspected) && content.compression === 'zip';
      before.offset += isSizeKnown ? inspected.member.size : await lengthOf(content);
    }
  }

  return {...first, notes: [...first.notes, ...skipNotes], batches};
}
