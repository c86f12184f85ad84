import type {Style} from '../style.ts';

/** A full block would merge with the line above. */
const heights = {unicode: ' ▁▂▃▄▅▆▇', ascii: ' _.-=+*#'};

/** The mean of the values under each of so many columns. */
export function resampled(values: readonly number[], columns: number): number[] {
  return Array.from({length: columns}, (_, column) => {
    const from = Math.floor((column * values.length) / columns);
    const covered = values.slice(from, Math.max(from + 1, Math.floor(((column + 1) * values.length) / columns)));
    return covered.reduce((sum, value) => sum + value, 0) / Math.max(1, covered.length);
  });
}

/** A character for each value, as high as its share of the largest. Anything above zero leaves a mark. */
export function sparkline(values: readonly number[], {style}: {style: Style}): string {
  const scale = style.ascii ? heights.ascii : heights.unicode;
  const max = Math.max(...values);
  return values.map(value => scale.charAt(value > 0 ? Math.ceil((value / max) * (scale.length - 1)) : 0)).join('');
}
