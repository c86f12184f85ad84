import type {Cell} from '../../loaders/records.ts';
import {guessTime, planTimes, timeParser} from '../../loaders/time.ts';
import type {DatedInput, TimeGuess, TimePlan} from '../../loaders/time.ts';
import type {Layout, Spellings, TimeSource} from '../../profiles/profile.ts';
import {spelledAs} from '../../profiles/spellings.ts';
import type {Micros} from '../../query/dataset.ts';
import type {ReadFlags} from '../request.ts';

/** How the times of one file are read, as plain data. */
export type TimeRule = {
  source: TimeSource;
  /** A field with the time of day, where `source` has only the date. */
  clockField?: string;
  plan: TimePlan;
};

export type TimeReader = {
  timeOf(record: readonly Cell[]): Micros | null;
  /** Whether the time last given was written with a zone. */
  zoned(): boolean;
  /** Whether a record has anything where its time should be. */
  hasTime(record: readonly Cell[]): boolean;
};

/** A file's Hive fields. */
type Partition = Record<string, Cell>;

export const unreadableTimes = 'rows have a time that could not be read, and are kept without one';

const minuteMicros = 60_000_000;
const dayMinutes = 24 * 60;
const dayMicros = dayMinutes * minuteMicros;

/** Where a file's kind names the field with its times, no other is considered. It has none if that holds only a clock. */
function guessInFile({sample, plan}: DatedInput): TimeGuess | undefined {
  const field = plan?.time?.field;
  if (field === undefined) return guessTime(sample);
  const column = sample.fields.indexOf(field);
  return guessTime({fields: ['time'], records: sample.records.map(record => [record[column] ?? null])}) && {field};
}

function guess(input: DatedInput, partition: Partition): Omit<TimeRule, 'plan'> | undefined {
  const found = guessInFile(input) ?? guessTime({fields: Object.keys(partition), records: [Object.values(partition)]});
  return found && {source: {fields: [found.field]}, clockField: found.clockField};
}

function pickSource(input: DatedInput, time: Layout['time'], flags: ReadFlags, partition: Partition) {
  if (flags.time === undefined && time !== undefined) return time === 'none' ? undefined : {source: time};
  const guessed = guess(input, partition);
  if (flags.time === undefined) return guessed;
  const known = typeof time === 'object' ? {source: time} : guessed;
  const namesKnown = known && 'fields' in known.source && spelledAs([flags.time], known.source.fields).length > 0;
  const format = namesKnown && 'format' in known.source ? known.source.format : undefined;
  return {...(namesKnown ? known : {}), source: {fields: [flags.time], format}};
}

/** Decides where a file's times are: where `--time` says, else the layout, else where they seem to be. */
export async function timeRuleOf(
  input: DatedInput,
  {time, flags, partition}: {time: Layout['time']; flags: ReadFlags; partition: Partition},
): Promise<TimeRule | undefined> {
  const picked = pickSource(input, time, flags, partition);
  if (!picked) return undefined;
  const {source} = picked;
  const fields = spelledAs('fields' in source ? source.fields : source.date, input.sample.fields);
  const format = 'fields' in source ? source.format : undefined;
  const plan = await planTimes(input, {fields, format, dateOrder: flags.dateOrder});
  return {...picked, plan: input.plan?.time?.isUtc ? {...plan, isUtc: true} : plan};
}

/** The field that a rule reads, if it reads just one. */
export function timeFieldOf({source, clockField}: TimeRule, fields: readonly string[]): string | undefined {
  const found = 'fields' in source && clockField === undefined ? namesFor(source.fields, fields) : [];
  return found.length === 1 ? found[0] : undefined;
}

/** Looser spellings count only when the exact ones are absent, since `time` and `Time` may be two fields. */
export function namesFor(spellings: Spellings, fields: readonly string[]): string[] {
  return spellings.flatMap(spelling => (fields.includes(spelling) ? [spelling] : spelledAs([spelling], fields)));
}

/** Reads the first cell that a record has under any of the spellings. */
function cellReader(spellings: Spellings, fields: readonly string[], partition: Partition) {
  const indexes = namesFor(spellings, fields).map(name => fields.indexOf(name));
  const constant = namesFor(spellings, Object.keys(partition)).map(name => partition[name])[0] ?? null;
  return (record: readonly Cell[]): Cell => {
    for (const at of indexes) {
      const cell = record[at] ?? null;
      if (cell !== null) return cell;
    }
    return constant;
  };
}

function dayFromParts(year: Cell, month: Cell, day: Cell): Micros | null {
  if (year === null || month === null || day === null) return null;
  const date = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
  const isReal = date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
  return isReal ? date.getTime() * 1000 : null;
}

function clockMicros(cell: Cell): number {
  const hhmm = Math.trunc(Number(typeof cell === 'string' ? cell.slice(0, 5).replace(':', '') : cell));
  if (!(hhmm > 0)) return 0;
  return Math.min(Math.floor(hhmm / 100) * 60 + (hhmm % 100), dayMinutes - 1) * minuteMicros;
}

/** Applies a rule to records whose cells are in the order of `fields`. */
export function timeReader(rule: TimeRule, fields: readonly string[], partition: Partition): TimeReader {
  const {source, clockField} = rule;
  const parser = timeParser(rule.plan);
  const reader = (spellings: Spellings) => cellReader(spellings, fields, partition);

  if ('fields' in source) {
    const written = reader(source.fields);
    const isTooSmall = (cell: Cell) => rule.plan.hasRealTimes === true && typeof cell === 'number' && cell < 1e7;
    const clock = reader(clockField === undefined ? [] : [clockField]);
    return {
      timeOf(record) {
        const [cell, clockCell] = [written(record), clock(record)];
        if (cell === null) return null;
        if (isTooSmall(cell)) return null;
        return parser.parse(clockCell === null ? cell : `${cell} ${clockCell}`);
      },
      zoned: () => parser.zoned,
      hasTime: record => written(record) !== null,
    };
  }

  const [date, clock] = [reader(source.date), reader(source.clock)];
  const [year, month, day] = [reader(source.year), reader(source.month), reader(source.day)];
  return {
    timeOf(record) {
      const written = date(record);
      const time =
        (written === null ? null : parser.parse(written)) ?? dayFromParts(year(record), month(record), day(record));
      return time === null ? null : Math.floor(time / dayMicros) * dayMicros + clockMicros(clock(record));
    },
    zoned: () => false,
    hasTime: record => (date(record) ?? day(record)) !== null,
  };
}
