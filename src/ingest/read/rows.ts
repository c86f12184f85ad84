import {maxFields} from '../../loaders/limits.ts';
import type {Batch, Cell, Position} from '../../loaders/records.ts';
import type {Micros} from '../../query/dataset.ts';
import {badLinesOf, lastTimeOf} from './bad-lines.ts';
import type {BadLine, RowTime} from './bad-lines.ts';
import {typeMaskOf} from './value-types.ts';
import {unreadableTimes} from './record-time.ts';
import type {TimeReader} from './record-time.ts';
import {CellPacker} from './packing.ts';
import type {PackedCells} from './packing.ts';
import {severityFields} from './tally.ts';
import type {Tally} from './tally.ts';

/** The columns that come before the fields in every row. */
export const ownColumns = ['_time', '_local', '_line', '_offset', '_length'];

export const quarterMicros = 15 * 60 * 1_000_000;

const maxCellsInPart = 200_000;

/** Records made ready to insert. */
export type PackedRows = {
  count: number;
  firstLine: number;
  /** Those of `ownColumns` that the cells have. */
  own: string[];
  /** Only the fields that some row has a value for, since wide logs are mostly sparse. */
  fields: string[];
  /** Row after row: `own`, then `fields`. */
  cells: PackedCells;
  /** How many rows each quarter hour has, by its start. */
  quarters: Map<Micros, number>;
};

type Context = {
  timeReader: TimeReader | undefined;
  partition: Record<string, Cell>;
  lastTime: RowTime | undefined;
  /** If given, other fields are not stored, and a row's `_offset` is null to show that. */
  keptFields?: readonly string[];
};

function typeMasksOf({fields, records}: Batch, columns: readonly number[]): Uint8Array {
  const typeMasks = new Uint8Array(fields.length);
  for (const record of records) {
    for (const at of columns) {
      const cell = record[at] ?? null;
      if (cell !== null) typeMasks[at] = (typeMasks[at] ?? 0) | typeMaskOf(cell);
    }
  }
  return typeMasks;
}

function countTimes(times: readonly (Micros | null)[]) {
  const quarters = new Map<Micros, number>();
  let [first, last, timed] = [Infinity, -Infinity, 0];
  for (const time of times) {
    if (time === null) continue;
    const quarter = Math.floor(time / quarterMicros);
    quarters.set(quarter, (quarters.get(quarter) ?? 0) + 1);
    if (time < first) first = time;
    if (time > last) last = time;
    timed++;
  }
  return {
    quarters: new Map([...quarters].map(([quarter, rows]) => [quarter * quarterMicros, rows])),
    span: timed > 0 ? {first, last} : undefined,
    untimed: times.length - timed,
  };
}

/** Cuts up a batch of very wide records. Where they are sparse, each part then has values for few of the fields. */
export function splitBatch(batch: Batch): Batch[] {
  const size = Math.ceil(maxCellsInPart / batch.fields.length);
  if (batch.records.length <= size) return [batch];
  return Array.from({length: Math.ceil(batch.records.length / size)}, (_, at) => {
    const cut = <Item>(items: Item[]) => items.slice(at * size, (at + 1) * size);
    const {records, lines, offsets, lengths} = batch;
    const part = {...batch, records: cut(records), lines: cut(lines), offsets: cut(offsets), lengths: cut(lengths)};
    const [first, next] = [at === 0 ? 0 : lines[at * size]!, lines[(at + 1) * size] ?? Infinity];
    const isInPart = ({line}: Position) => line >= first && line < next;
    const [rejects, misread] = [batch.rejects.filter(isInPart), batch.misread?.filter(isInPart)];
    return {...part, rejects, misread, oddities: at === 0 ? batch.oddities : {}};
  });
}

function isAlwaysFilled({fields, records}: Batch, field: string): boolean {
  const at = fields.indexOf(field);
  return at >= 0 && records.every(record => (record[at] ?? null) !== null);
}

type ConvertedBatch = {rows: PackedRows; badLines: BadLine[]; tally: Tally; lastTime: RowTime | undefined};

/** Gives each record its time, and packs the records as rows. */
export function toRows(batch: Batch, {timeReader, partition, lastTime, keptFields}: Context): ConvertedBatch {
  const {fields, records, lines, offsets, lengths} = batch;
  const kept = [...fields.keys()].filter(at => keptFields?.includes(fields[at]!) ?? true);
  const typeMasks = typeMasksOf(batch, kept);
  const filled = kept.filter(at => typeMasks[at] !== 0);
  const constants = Object.entries(partition).filter(([name]) => !fields.includes(name));
  const localFlags = new Uint8Array(records.length);
  let [local, unreadable] = [0, 0];
  const times = records.map((record, at) => {
    const time = timeReader ? timeReader.timeOf(record) : null;
    local += localFlags[at] = Number(time !== null && !timeReader?.zoned());
    if (time === null && timeReader?.hasTime(record)) unreadable++;
    return time;
  });

  const own = ['_time', '_line', ...(local > 0 ? ['_local'] : []), ...(keptFields ? [] : ['_offset', '_length'])];
  const packer = new CellPacker(records.length * (own.length + filled.length + constants.length));
  for (let at = 0; at < records.length; at++) {
    const record = records[at]!;
    packer.addReal(times[at] ?? null);
    packer.addReal(lines[at] ?? null);
    if (local > 0) packer.addReal(localFlags[at] ? 1 : null);
    if (!keptFields) {
      packer.addReal(offsets[at] ?? null);
      packer.addReal(lengths[at] ?? null);
    }
    for (const column of filled) packer.add(record[column] ?? null);
    for (const [, cell] of constants) packer.add(cell);
  }

  const {quarters, span, untimed} = countTimes(times);
  const firstLine = lines[0] ?? batch.settled.line;
  const rankOf = (column: number) => firstLine * 2 * maxFields + column;
  const recordTimes = timeReader && {times, isLocal: localFlags};
  const badLines = badLinesOf(batch, recordTimes, lastTime);
  return {
    badLines,
    lastTime: lastTimeOf(recordTimes) ?? lastTime,
    rows: {
      count: records.length,
      firstLine,
      own,
      fields: [...filled.map(at => fields[at]!), ...constants.map(([name]) => name)],
      cells: packer.finish(),
      quarters,
    },
    tally: {
      rows: records.length,
      rejected: batch.rejects.length,
      badLines: badLines.length,
      untimed,
      local,
      alwaysFilled: severityFields.filter(field => isAlwaysFilled(batch, field)),
      span,
      fields: [
        ...fields.map((name, at): Tally['fields'][number] => [name, typeMasks[at] ?? 0, rankOf(at)]),
        ...constants.map(([name, cell]): Tally['fields'][number] => [
          name,
          cell === null ? 0 : typeMaskOf(cell),
          rankOf(fields.length),
        ]),
      ],
      oddities: unreadable > 0 ? {...batch.oddities, [unreadableTimes]: unreadable} : batch.oddities,
    },
  };
}
