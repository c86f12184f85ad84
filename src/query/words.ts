/** By hand, because the first `Intl.NumberFormat` of a process is slow to make. */
export function withSeparators(digits: string): string {
  return digits.replace(/\d+/, whole => whole.replaceAll(/\B(?=(\d{3})+$)/g, ','));
}

export function formatCount(count: number | bigint): string {
  return withSeparators(String(count));
}

/** `1 row`, `1,204 rows`. */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** The items of a flag's value that has commas between them. */
export function commaList(text: string): string[] {
  return text
    .split(',')
    .map(item => item.trim())
    .filter(item => item !== '');
}

const maxNamed = 10;

/** The first few of some items with commas between, and how many follow. */
export function abridged(items: readonly unknown[]): string {
  const rest = items.length - maxNamed;
  return items.slice(0, maxNamed).join(', ') + (rest > 0 ? ` and ${formatCount(rest)} more` : '');
}
