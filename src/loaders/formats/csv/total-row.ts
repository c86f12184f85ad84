// A spreadsheet's last row often adds up the others, and would double every sum. A last row with a label such as "Total"
// is held back until another follows or the file ends. Only then is the file read again to check its sums, so that other
// files pay nothing, and a read that resumed half-way needs nothing from the one before.
import type {ContentReader} from '../../content-reader.ts';
import type {Batch, Cell} from '../../records.ts';

const english = String.raw`(?:(?:grand|overall|sub)[ -]?)?(?:totals?|sum)`;
const translated =
  'summe|gesamt(?:summe|ergebnis)?|insgesamt|totale|totaal|totalt|somme|suma|summa|soma|razem|celkem|toplam|yhteensä|' +
  'итого|всего|합계|총계|총합계|合計|総計|合计|总计|總計';
/** How a label starts, in either case. JavaScript and Java read it alike. */
export const totalLabelSource = String.raw`^[\s"*=(-]*(?:${english}|${translated})(?![\p{L}\p{N}_@.-])`;
const label = new RegExp(totalLabelSource, 'iu');

export function isTotalLabel(cell: Cell): boolean {
  return typeof cell === 'string' && cell.length <= 60 && label.test(cell);
}

const amountPattern =
  /^[-−(]?\s*(?:\p{Sc}|[A-Z]{3}|[A-Z]{1,2}\$)?\s*[-−]?(\d[\d.,'\s]*)(?:\p{Sc}|[A-Z]{3}|%|원)?\s*[-)]?$/u;

/** A number, or money as it is written. The last separator is the decimal one, unless three digits follow it. */
function amountOf(cell: Cell): number | undefined {
  if (typeof cell === 'number' || typeof cell === 'bigint') return Number(cell);
  const digits = typeof cell === 'string' ? amountPattern.exec(cell)?.[1] : undefined;
  if (digits === undefined || /^\d\d?\.\d\d?\.\d\d/.test(digits)) return undefined;
  const [, whole = digits, decimals = ''] = /^(.*)[.,](\d{1,2}|\d{4,})\s*$/.exec(digits) ?? [];
  return Number(`${whole.replaceAll(/\D/g, '')}.${decimals}`) * (/[-−(]/.test(String(cell)) ? -1 : 1);
}

/** What the rows above hold in one column. */
class ColumnSummary {
  #sum = 0;
  #count = 0;
  #min = Infinity;
  #max = -Infinity;
  #hasFractions = false;
  readonly #texts = new Set<Cell>();

  add(cell: Cell): void {
    const amount = amountOf(cell);
    if (amount === undefined) {
      if (this.#texts.size < 2) this.#texts.add(cell);
      return;
    }
    this.#sum += amount;
    this.#count++;
    this.#min = Math.min(this.#min, amount);
    this.#max = Math.max(this.#max, amount);
    this.#hasFractions ||= !Number.isInteger(amount);
  }

  /** A sheet adds up its exact values and shows them rounded, so each may be half a cent off. */
  addsUpTo(amount: number): boolean {
    const rounding = this.#hasFractions ? Math.min(0.005 * (this.#count + 1), Math.abs(amount) / 1000) : 0;
    return this.#count > 0 && Math.abs(this.#sum - amount) <= rounding + Math.abs(amount) / 1e12;
  }

  spans(amount: number): boolean {
    return amount >= this.#min && amount <= this.#max;
  }

  /** As a currency is. A date is the same in all of one day's rows too, but it marks a record. */
  isAlways(cell: Cell): boolean {
    return this.#texts.size === 1 && this.#texts.has(cell) && !/\d/.test(String(cell));
  }
}

/** Beside sums, a total may hold means and the count of rows. A record of a customer named Total holds other things. */
async function isTotal(row: Cell[], line: number, reader: ContentReader): Promise<boolean> {
  const columns = row.map(() => new ColumnSummary());
  let rows = 0;
  for await (const {records, lines} of reader.batches()) {
    for (const record of records.filter((_, at) => lines[at]! < line)) {
      rows++;
      columns.forEach((column, at) => column.add(record[at] ?? null));
    }
  }
  const labelAt = row.findIndex(isTotalLabel);
  const isEmpty = (cell: Cell) => cell === null || /^[-–—]*$/.test(String(cell));
  const hasGaps = row.some(isEmpty);
  const isSum = (cell: Cell, at: number) => columns[at]!.addsUpTo(amountOf(cell) || NaN);
  const fits = (cell: Cell, at: number) => {
    if (at === labelAt || isEmpty(cell)) return true;
    const [column, amount] = [columns[at]!, amountOf(cell)];
    if (amount === undefined)
      return column.isAlways(cell) || new RegExp(String.raw`^${rows} \p{L}+$`, 'u').test(String(cell));
    if (column.addsUpTo(amount)) return true;
    return (hasGaps || labelAt === 0) && (column.spans(amount) || amount === rows);
  };
  return row.every(fits) && row.some(isSum) && (rows > 1 || hasGaps);
}

/** A batch's records before its last, and the last. The first part is settled only up to where the second starts. */
function splitLast(batch: Batch): [Batch, Batch] {
  const part = (start: number, end?: number) => ({
    ...batch,
    records: batch.records.slice(start, end),
    lines: batch.lines.slice(start, end),
    offsets: batch.offsets.slice(start, end),
    lengths: batch.lengths.slice(start, end),
  });
  const start = {offset: batch.offsets.at(-1)!, line: batch.lines.at(-1)!};
  const settled = start.offset < batch.settled.offset ? start : batch.settled;
  return [
    {...part(0, -1), settled},
    {...part(-1), rejects: [], oddities: {}},
  ];
}

function endsInLabel({records, lines, rejects}: Batch): boolean {
  return (records.at(-1)?.some(isTotalLabel) ?? false) && (rejects.at(-1)?.line ?? 0) < lines.at(-1)!;
}

const leftOut = 'rows are the total of the rows above and were left out';

/** The same reader, without a table's total row. */
export function withoutTotalRow(reader: ContentReader): ContentReader {
  if (reader.plan.format !== 'csv') return reader;
  return {
    ...reader,
    async *batches(from) {
      /** The labelled row, and the batches without rows that came after it. */
      let held: Batch[] = [];
      let settled = from ?? {offset: 0, line: 1};
      try {
        for await (const batch of reader.batches(from)) {
          if (held.length > 0 && batch.records.length + batch.rejects.length === 0) {
            held.push(batch);
            continue;
          }
          yield* held.splice(0);
          const [ready, ...last] = endsInLabel(batch) ? splitLast(batch) : [batch];
          [held, settled] = [last, ready.settled];
          yield ready;
        }
      } catch (error) {
        yield* held;
        throw error;
      }
      const [last] = held;
      if (!last || !(await isTotal(last.records[0]!, last.lines[0]!, reader))) return yield* held;
      const none = {records: [], lines: [], offsets: [], lengths: []};
      yield {...last, ...none, settled, oddities: {[leftOut]: 1}, isProvisional: true};
    },
  };
}
