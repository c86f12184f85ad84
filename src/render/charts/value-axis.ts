import type {Kind} from '../../query/result.ts';
import {formatCell} from '../cells.ts';
import type {LineData} from './line-data.ts';

/** An axis from `bottom` in equal steps, which always takes in zero. */
export type ValueAxis = {bottom: number; step: number; label(steps: number): string};

const roundNumbers = [1, 1.2, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8];
const roundSeconds = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400];

function* roundSteps(least: number, kind: Kind): Generator<number> {
  if (kind === 'seconds' && least >= 1) yield* roundSeconds.filter(step => step >= least);
  for (let power = Math.floor(Math.log10(least)); power <= 308; power++) {
    yield* roundNumbers
      .map(digits => Number(`${digits}e${power}`))
      .filter(step => step >= least && (kind !== 'count' || Number.isInteger(step)));
  }
}

const magnitudes = [
  {size: 1e12, suffix: 'T'},
  {size: 1e9, suffix: 'G'},
  {size: 1e6, suffix: 'M'},
  {size: 1e3, suffix: 'k'},
];

function shortLabel(value: number, kind: Kind, largest: number): string {
  const tidy = (number: number) => Number(number.toPrecision(6));
  if (kind === 'percent') return `${tidy(value)}%`;
  if (value === 0) return '0';
  if (kind === 'seconds') return formatCell(value, kind).replace(/ 00\w$/, '');
  if (largest >= 1e15) return tidy(value).toExponential();
  const magnitude = largest >= 10_000 ? magnitudes.find(({size}) => largest >= size) : undefined;
  if (magnitude) return `${tidy(value / magnitude.size)}${magnitude.suffix}`;
  return Number.isInteger(tidy(value)) ? formatCell(tidy(value), 'count') : String(tidy(value));
}

/** The tightest axis of round numbers that holds every value within `steps` steps, which must be two or more. */
export function valueAxis({lines, valueKind}: LineData, steps: number): ValueAxis {
  const values = lines
    .flatMap(({values: own, band}) => [own, band?.low ?? [], band?.high ?? []].flat())
    .filter(value => value !== null);
  const least = values.reduce((a, b) => Math.min(a, b), 0);
  const greatest = values.reduce((a, b) => Math.max(a, b), 0);
  // A few events would otherwise lie flat along the bottom. Only whole counts get a label.
  const stepsPerOne = Math.floor(steps / greatest);
  if (valueKind === 'count' && least === 0 && greatest >= 1 && stepsPerOne > 1) {
    return {bottom: 0, step: 1 / stepsPerOne, label: at => (at % stepsPerOne === 0 ? String(at / stepsPerOne) : '')};
  }
  const bottomFor = (step: number) => Math.floor(least / step) * step;
  let step = 1;
  for (step of roundSteps(greatest / steps - least / steps || 1, valueKind)) {
    if (bottomFor(step) + step * steps >= greatest) break;
  }
  const bottom = bottomFor(step);
  const largest = Math.max(greatest, -least);
  return {bottom, step, label: count => shortLabel((Math.floor(least / step) + count) * step, valueKind, largest)};
}
