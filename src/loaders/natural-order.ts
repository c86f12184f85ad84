const runs = /\d+|\D/g;
const isNumber = /^\d/;

function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

function compareRuns(a: string, b: string): number {
  if (!isNumber.test(a) || !isNumber.test(b)) return compareText(a, b);
  const width = Math.max(a.length, b.length);
  return compareText(a.padStart(width, '0'), b.padStart(width, '0'));
}

/** How much two names have in common, short of any number that they differ in. Paths mostly differ near their ends. */
function commonPrefixLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  while (length > 0 && isNumber.test(a.charAt(length - 1))) length--;
  return length;
}

/** Orders names with their numbers by value, so `B2` comes before `B10`. It is the same in every locale. */
export function compareNatural(a: string, b: string): number {
  const start = commonPrefixLength(a, b);
  const left = a.slice(start).match(runs) ?? [];
  const right = b.slice(start).match(runs) ?? [];
  for (let at = 0; at < left.length && at < right.length; at++) {
    const order = compareRuns(left[at]!, right[at]!);
    if (order !== 0) return order;
  }
  return left.length - right.length || compareText(a, b);
}
