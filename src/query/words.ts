/** Avoids `Intl.NumberFormat`, which is slow to construct the first time. */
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

const maxListed = 10;

/** Joins the first items with commas, and says how many more there are. */
export function truncatedList(items: readonly unknown[]): string {
  const rest = items.length - maxListed;
  return items.slice(0, maxListed).join(', ') + (rest > 0 ? ` and ${formatCount(rest)} more` : '');
}
