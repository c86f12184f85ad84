import {isUtf8} from 'node:buffer';
import type {SchemaElement} from 'hyparquet';
import {exactInteger} from '../../numbers.ts';
import type {Cell} from '../../records.ts';

/** What hyparquet gives for one value that is not null. */
export type PhysicalValue = number | bigint | string | boolean | Uint8Array;

const unitsPerSecond = {MILLIS: 1000n, MICROS: 1_000_000n, NANOS: 1_000_000_000n};
type ParquetTimeUnit = keyof typeof unitsPerSecond;

const msPerDay = 86_400_000;
const julianDayOf1970 = 2_440_588n;

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function dayText(days: number): string {
  const date = new Date(days * msPerDay);
  return Number.isNaN(date.getTime()) ? `day ${days}` : date.toISOString().split('T')[0]!;
}

function clockText(count: bigint, unit: ParquetTimeUnit): string {
  const perSecond = unitsPerSecond[unit];
  const seconds = Number(count / perSecond);
  const twoDigits = (number: number) => String(Math.floor(number)).padStart(2, '0');
  const clock = `${twoDigits(seconds / 3600)}:${twoDigits((seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
  const fraction = count % perSecond;
  return fraction === 0n
    ? clock
    : `${clock}.${String(perSecond + fraction)
        .slice(1)
        .replace(/(000)+$/, '')}`;
}

function timestampFormatter(unit: ParquetTimeUnit, zone: string): (value: PhysicalValue) => string {
  const perDay = unitsPerSecond[unit] * 86_400n;
  let day = {start: 0n, text: dayText(0)};
  return value => {
    const count = value as bigint;
    if (count < day.start || count >= day.start + perDay) {
      const start = count - (((count % perDay) + perDay) % perDay);
      day = {start, text: dayText(Number(start / perDay))};
    }
    return `${day.text}T${clockText(count - day.start, unit)}${zone}`;
  };
}

/** Hive's timestamp: a Julian day above the nanoseconds of that day. */
function int96Formatter(): (value: PhysicalValue) => string {
  const format = timestampFormatter('NANOS', 'Z');
  return value => {
    const packed = value as bigint;
    return format(((packed >> 64n) - julianDayOf1970) * 86_400n * unitsPerSecond.NANOS + BigInt.asUintN(64, packed));
  };
}

/** A whole decimal keeps every digit, since warehouses store ids that way. */
function decimal(value: PhysicalValue, scale: number): Cell {
  const unscaled =
    value instanceof Uint8Array
      ? BigInt.asIntN(8 * value.length, BigInt(`0x0${bufferOf(value).toString('hex')}`))
      : BigInt(value);
  const divisor = 10n ** BigInt(scale);
  return unscaled % divisor === 0n ? exactInteger(unscaled / divisor) : Number(`${unscaled}e-${scale}`);
}

/** The shortest decimal that is the same 32-bit float: 1.1, and not 1.100000023841858. */
function shortFloat(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

function plainCell(value: PhysicalValue): Cell {
  if (typeof value === 'bigint') return exactInteger(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return Number.isNaN(value) ? null : String(value);
  if (!(value instanceof Uint8Array)) return value;
  // Hive and Impala write text as bare bytes.
  return isUtf8(value) ? bufferOf(value).toString() : `0x${bufferOf(value).toString('hex')}`;
}

/** How a column's values become cells, for the types that hyparquet would round or refuse. */
export function customConversion(element: SchemaElement): ((value: PhysicalValue) => Cell) | undefined {
  const {type, converted_type: converted = '', logical_type: logical} = element;
  if (logical?.type === 'TIMESTAMP') return timestampFormatter(logical.unit, logical.isAdjustedToUTC ? 'Z' : '');
  if (logical?.type === 'TIME') return value => clockText(BigInt(value as bigint), logical.unit);
  if (logical?.type === 'DECIMAL') return value => decimal(value, logical.scale);
  if (logical?.type === 'DATE' || converted === 'DATE') return value => dayText(Number(value));
  const unit = converted.endsWith('MILLIS') ? 'MILLIS' : 'MICROS';
  if (converted.startsWith('TIMESTAMP_')) return timestampFormatter(unit, 'Z');
  if (converted.startsWith('TIME_')) return value => clockText(BigInt(value as bigint), unit);
  if (converted === 'DECIMAL') return value => decimal(value, element.scale ?? 0);
  if (type === 'INT96') return int96Formatter();
  if (type === 'FLOAT') return value => plainCell(shortFloat(value as number));
  return ['JSON', 'BSON', 'INTERVAL'].includes(converted) ? plainCell : undefined;
}

/** For values without a schema of their own too, such as those inside a variant. */
export function plainValue(value: unknown): unknown {
  if (typeof value !== 'object' || value instanceof Uint8Array) return plainCell(value as PhysicalValue);
  if (value === null) return null;
  if (value instanceof Date) return value.toJSON();
  if (Array.isArray(value)) return value.map(plainValue);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, plainValue(member)]));
}
