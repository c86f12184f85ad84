import {OptionError, ReadError} from '../errors.ts';
import type {Sample, TimeHint} from '../records.ts';
import {dateOrders, orderedDayStart, ambiguousDate, defaultOrder} from './dates.ts';
import type {DateOrder} from './dates.ts';
import {areDayNumbers} from './day-numbers.ts';
import type {TimePlan} from './parser.ts';

/** As much of an input as its dates are judged by. */
export type DatedInput = {
  plan?: {time?: TimeHint};
  sample: Sample;
  modifiedMs: number;
  batches(): AsyncIterable<Sample>;
};

const orderNames = {dmy: 'day first', mdy: 'month first', ymd: 'year first'};

/** A lead this large is not the work of a few mistyped dates. */
const minDecisiveLead = 20;

/** Counts, for each order, the dates that are impossible in it. */
class DateOrderTally {
  example: string | undefined;
  readonly #impossible = {dmy: 0, mdy: 0, ymd: 0};
  #last = {date: '', impossible: [] as DateOrder[]};

  add({fields, records}: Sample, timeFields: readonly string[]): void {
    for (const column of timeFields.map(field => fields.indexOf(field))) {
      for (const record of records) {
        const cell = record[column];
        if (typeof cell === 'string') this.#addDate(cell);
      }
    }
  }

  /** The orders with the fewest impossible dates, or within `slack` of them; the usual one first. */
  likeliest(tolerance = 0): DateOrder[] {
    const usual = defaultOrder(this.example ?? '');
    const fewest = Math.min(...Object.values(this.#impossible));
    return [...new Set([usual, ...dateOrders])].filter(order => this.#impossible[order] <= fewest + tolerance);
  }

  #addDate(text: string): void {
    const date = ambiguousDate.exec(text);
    if (date === null) return;
    this.example ??= text;
    if (date[0] !== this.#last.date) {
      this.#last = {date: date[0], impossible: dateOrders.filter(order => orderedDayStart(date, order) === null)};
    }
    for (const order of this.#last.impossible) this.#impossible[order]++;
  }
}

async function tallyFile(input: DatedInput, fields: readonly string[], tally: DateOrderTally): Promise<void> {
  try {
    for await (const batch of input.batches()) {
      tally.add(batch, fields);
      if (tally.likeliest(minDecisiveLead).length === 1) return;
    }
  } catch (error) {
    // The load itself reports damage.
    if (!(error instanceof ReadError)) throw error;
  }
}

type TimeOptions = {fields: readonly string[]; format?: string; dateOrder?: string};

/** Decides how a file's times are read. Only dates such as `03/04/2021` make it look beyond the sample. */
export async function planTimes(input: DatedInput, {fields, format, dateOrder}: TimeOptions): Promise<TimePlan> {
  const fileDateMs = input.modifiedMs;
  const chosen = dateOrders.find(order => order === dateOrder);
  if (dateOrder !== chosen) throw new OptionError(`--date-order ${dateOrder} is not one of ${dateOrders.join(', ')}.`);
  const column = input.sample.fields.indexOf(fields[0] ?? '');
  const cells = input.sample.records.flatMap(record => record[column] ?? []);
  if (format === undefined && areDayNumbers(cells)) {
    const note = `The numbers in ${fields[0]} were read as a spreadsheet's count of days; --time names another field.`;
    return {fileDateMs, dayNumbers: true, note};
  }
  if (format !== undefined || chosen !== undefined) return {fileDateMs, format, dateOrder: chosen};

  const sampleTally = new DateOrderTally();
  sampleTally.add(input.sample, fields);
  const hasRealTimes = cells.filter(cell => typeof cell === 'number' && cell < 1e7).length < cells.length / 2;
  if (sampleTally.example === undefined) return hasRealTimes ? {fileDateMs, hasRealTimes} : {fileDateMs};
  const tally = new DateOrderTally();
  await tallyFile(input, fields, tally);
  const [order = 'dmy', ...others] = tally.likeliest();
  if (others.length === 0) return {fileDateMs, dateOrder: order};
  const note = `Dates such as ${sampleTally.example} were read ${orderNames[order]}, since none shows the order; --date-order dmy|mdy|ymd settles it.`;
  return {fileDateMs, dateOrder: order, note};
}
