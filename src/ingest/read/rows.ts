import {maxFields} from '../../loaders/limits.ts';
import type {Batch, Cell, Position} from '../../loaders/records.ts';
import type {Micros} from '../../query/dataset.ts';
import {quarterHour} from '../../query/time/duration.ts';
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

const maxCellsInPart = 200_000;

/** Records made ready to insert. */
export type PackedRows = {
  count: number;
  firstLine: number;
  /** Those of `ownColumns` that the cells have, or `_weight` alone. */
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

function countQuarters(times: readonly (Micros | null)[]): Map<Micros, number> {
  const quarters = new Map<Micros, number>();
  const quarterAt = (at: number) => Math.floor((times[at] ?? NaN) / quarterHour);
  // Neighbours mostly share a quarter, and are counted together.
  for (let start = 0, end = 1; start < times.length; start = end++) {
    const quarter = quarterAt(start);
    if (Number.isNaN(quarter)) continue;
    while (end < times.length && quarterAt(end) === quarter) end++;
    quarters.set(quarter * quarterHour, (quarters.get(quarter * quarterHour) ?? 0) + end - start);
  }
  return quarters;
}

function spanOf(times: readonly (Micros | null)[]): Tally['span'] {
  let first = Infinity;
  let last = -Infinity;
  for (const time of times) {
    if (time === null) continue;
    if (time < first) first = time;
    if (time > last) last = time;
  }
  return first <= last ? {first, last} : undefined;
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

/** Whether some line holds several records, as an exporter's batch does, or was rejected more than once. */
export function hasSharedLines({lines, rejects}: Batch): boolean {
  return (
    lines.some((line, at) => line === lines[at + 1]) || rejects.some(({line}, at) => line === rejects[at + 1]?.line)
  );
}

function isAlwaysFilled({fields, records}: Batch, field: string): boolean {
  const at = fields.indexOf(field);
  return at >= 0 && records.every(record => (record[at] ?? null) !== null);
}

// Each loop over the records has a small function to itself. Inside `timeRecords`, V8 would compile all of that again and again.

function timesOf(records: Batch['records'], timeReader: TimeReader | undefined) {
  const found = {times: [] as (Micros | null)[], isLocal: new Uint8Array(records.length), local: 0, unreadable: 0};
  for (let at = 0; at < records.length; at++) {
    const time = timeReader ? timeReader.timeOf(records[at]!) : null;
    found.times.push(time);
    if (time === null) found.unreadable += Number(timeReader?.hasTime(records[at]!) ?? false);
    else if (!timeReader?.zoned()) found.local += found.isLocal[at] = 1;
  }
  return found;
}

/** `numbers` are the values of each own column. */
function pack(records: Batch['records'], numbers: (number | null)[][], columns: number[], constants: Cell[]) {
  const packer = new CellPacker(records.length * (numbers.length + columns.length + constants.length));
  for (let at = 0; at < records.length; at++) {
    const record = records[at]!;
    for (const values of numbers) packer.addReal(values[at] ?? null);
    for (const column of columns) packer.add(record[column] ?? null);
    for (const cell of constants) packer.add(cell);
  }
  return packer;
}

type TalliedBatch = {badLines: BadLine[]; tally: Tally; lastTime: RowTime | undefined};

/** Gives each record its time, and counts what the batch holds. `toRows` packs the records as rows. */
export function timeRecords(
  batch: Batch,
  {timeReader, partition, lastTime, keptFields}: Context,
): TalliedBatch & {toRows(): PackedRows} {
  const {fields, records, lines, offsets, lengths} = batch;
  const kept = [...fields.keys()].filter(at => keptFields?.includes(fields[at]!) ?? true);
  const typeMasks = typeMasksOf(batch, kept);
  const constants = Object.entries(partition).filter(([name]) => !fields.includes(name));
  const {times, isLocal, local, unreadable} = timesOf(records, timeReader);
  const quarters = countQuarters(times);
  const firstLine = lines[0] ?? batch.settled.line;
  const rankOf = (column: number) => firstLine * 2 * maxFields + column;
  const recordTimes = timeReader && {times, isLocal};
  const badLines = badLinesOf(batch, recordTimes, lastTime);
  return {
    badLines,
    lastTime: lastTimeOf(recordTimes) ?? lastTime,
    toRows() {
      const filled = kept.filter(at => typeMasks[at] !== 0);
      const own = {
        _time: times,
        _line: lines,
        ...(local > 0 && {_local: times.map((_, at) => isLocal[at] || null)}),
        ...(!keptFields && {_offset: offsets, _length: lengths}),
      };
      const constantCells = constants.map(([, cell]) => cell);
      return {
        count: records.length,
        firstLine,
        own: Object.keys(own),
        fields: [...filled.map(at => fields[at]!), ...constants.map(([name]) => name)],
        cells: pack(records, Object.values(own), filled, constantCells).finish(),
        quarters,
      };
    },
    tally: {
      rows: records.length,
      rejected: batch.rejects.length,
      badLines: badLines.length,
      addedFields: batch.addedFields,
      untimed: [...quarters.values()].reduce((rest, rows) => rest - rows, records.length),
      local,
      alwaysFilled: severityFields.filter(field => isAlwaysFilled(batch, field)),
      span: spanOf(times),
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
