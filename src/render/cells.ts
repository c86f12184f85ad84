import type {Kind} from '../query/result.ts';
import {isNumeric, type Value} from '../query/value.ts';
import {formatCount, withSeparators} from '../query/words.ts';
import {visible, type Alignment} from './text.ts';

const missingCell = '-';

function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size > Number.MAX_SAFE_INTEGER || (size > 0 && size < 1e-4)) return value.toExponential(1);
  if (Number.isInteger(value)) return formatCount(value);
  return size < 1 ? value.toPrecision(3) : withSeparators(value.toFixed(2));
}

/** A share that is neither nothing nor all never reads as 0.0% or 100.0%. */
function formatPercent(value: number): string {
  if (value > 0 && value < 0.005) return '<0.01%';
  if (value > 0 && value < 0.095) return `${value.toFixed(2)}%`;
  if (value >= 99.95 && value < 100) return '>99.9%';
  return `${withSeparators(value.toFixed(1))}%`;
}

const durationUnits = [
  {size: 86_400, name: 'd', part: 3600, partName: 'h'},
  {size: 3600, name: 'h', part: 60, partName: 'm'},
  {size: 60, name: 'm', part: 1, partName: 's'},
];

/** The two largest units: `5h 46m`, `3m 07s`, `2.5s`. */
function formatDuration(seconds: number): string {
  if (seconds < 0) return `-${formatDuration(-seconds)}`;
  if (seconds > 0 && seconds < 0.9995) return `${Number((seconds * 1000).toPrecision(3))}ms`;
  const tenths = Number(seconds.toFixed(1));
  const whole = Math.round(seconds);
  const unit = durationUnits.find(({size}) => tenths >= 60 && whole >= size);
  if (unit === undefined) return `${tenths}s`;
  const parts = String(Math.floor((whole % unit.size) / unit.part)).padStart(2, '0');
  return `${formatCount(Math.floor(whole / unit.size))}${unit.name} ${parts}${unit.partName}`;
}

/** Response times differ by less than a tenth of a second, so they keep three digits. */
function formatMilliseconds(ms: number): string {
  if (ms === 0) return '0ms';
  return ms >= 999.5 && ms < 10_000 ? `${(ms / 1000).toFixed(2)}s` : formatDuration(ms / 1000);
}

/** The zone is named once in the heading, not in every cell. */
function formatTime(text: string): string {
  const instant = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d(?::\d\d)?(?:\.\d{1,3})?)\d*(?:Z|[+-][\d:]+)?$/.exec(text);
  return instant ? `${instant[1]} ${instant[2]}` : visible(text);
}

/** A value as people read it, on one line and safe to print. */
export function formatCell(value: Value, kind: Kind): string {
  if (value === null) return missingCell;
  if (typeof value === 'string') return kind === 'time' ? formatTime(value) : visible(value);
  if (typeof value === 'boolean' || kind === 'value' || kind === 'time') return String(value);
  if (typeof value === 'bigint') return formatCount(value);
  if (!Number.isFinite(value)) return String(value);
  if (kind === 'percent') return formatPercent(value);
  if (kind === 'bytes') return formatBytes(value);
  if (kind === 'ms') return formatMilliseconds(value);
  return kind === 'seconds' ? formatDuration(value) : formatNumber(value);
}

/** A change in percent, with its sign: `+12.5%`. */
export function formatChange(change: Value): string {
  if (!isNumeric(change)) return missingCell;
  const size = `${withSeparators(Math.abs(Number(change)).toFixed(1))}%`;
  if (size === '0.0%') return size;
  return change > 0 ? `+${size}` : `-${size}`;
}

/** Figures go right. A column of a log's own values goes right if those given are all numbers. */
export function alignment(kind: Kind, values: readonly Value[] = []): Alignment {
  if (kind === 'time') return 'left';
  if (kind !== 'value') return 'right';
  return values.some(isNumeric) && values.every(value => value === null || isNumeric(value)) ? 'right' : 'left';
}

const byteUnits = ['B', 'kB', 'MB', 'GB', 'TB'];

/** `812 B`, `2.1 MB`, `340 MB`. */
export function formatBytes(bytes: number): string {
  let [size, unit] = [bytes, 0];
  for (; size >= 999.5 && unit < byteUnits.length - 1; unit++) size /= 1000;
  return `${size.toFixed(unit > 0 && size < 9.95 ? 1 : 0)} ${byteUnits[unit]}`;
}
