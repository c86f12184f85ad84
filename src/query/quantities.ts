// Numbers that a log keeps as text: plain ones, amounts of money and lengths of time. The patterns here define them for
// every engine, so they keep to the syntax that JavaScript, RE2 and Java share. Each is to match a whole text.

/** An exponent needs a point, a sign or a single digit before it, since `12e456` is more often a hash. */
export const numberPattern = String.raw`-?(?:(?:0|[1-9]\d*)(?:\.\d+)?|(?:[1-9][eE]|\d\.\d+[eE][+-]?|(?:0|[1-9]\d*)(?:\.\d+)?[eE][+-])[0-2]?\d?\d)`;

const gap = '[ \u00a0\u202f]';
const minus = '[-−]';
const codes = 'USD|EUR|GBP|JPY|CNY|KRW|INR|CHF|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|MXN|SGD|HKD|ZAR|TRY|RUB';
const currency = `(?:[A-Z]{0,2}[$¥]|[€£₩₹₽₺₪₫₱₴₦฿￥￦円元원]|${codes})`;
const whole = String.raw`0|[1-9]\d*`;
/** `1,200.50`, and in India `1,20,000`. */
const withPoint = String.raw`(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|${whole})(?:\.\d+)?`;
/** `1.200,50` and `2,50`. */
const withComma = String.raw`(?:[1-9]\d{0,2}(?:\.\d{3})+|${whole}),\d\d?`;
/** Without a currency these could be telephone numbers or addresses. */
const otherwiseGrouped = String.raw`[1-9]\d{0,2}(?:(?:(?:${gap}|['’])\d{3})+(?:\.\d+|,\d\d?)?|(?:\.\d{3}){2,})|\.\d+|0,\d+`;
const digits = `(?:${withPoint}|${withComma}|${otherwiseGrouped})`;
const priced = `(?:${currency}${gap}?${digits}|${digits}${gap}?${currency})`;

export const moneyPattern = [
  `(?:[-−+]${gap}?)?${priced}`,
  `${currency}${gap}?(?:${minus}${digits}|\\(${digits}\\))`,
  `${minus}?${withPoint}`,
  `\\((?:${priced}|${withPoint}|${withComma})\\)`,
  `(?:${priced}|${withPoint}|${withComma})${minus}`,
  `${digits}${minus}${gap}?${currency}`,
].join('|');

/** How an amount is read once it matches: which marks make it negative, what to drop, and whether a point groups. */
export const moneyParts = {
  negative: '[-−(]',
  notDigits: String.raw`[^\d.,]`,
  pointsGroup: String.raw`,\d\d?$|^0,|\.\d+\.`,
};

const count = String.raw`\d+(?:\.\d+)?`;

/** Each unit's spellings and nanoseconds, longest unit first. */
export const durationUnits: [spellings: string, nanos: number][] = [
  ['days?|d', 86_400e9],
  ['hours?|hrs?|h', 3600e9],
  ['minutes?|mins?|m', 60e9],
  ['seconds?|secs?|s', 1e9],
  ['milliseconds?|millis|msecs?|ms', 1e6],
  ['microseconds?|micros|usecs?|us|µs|μs', 1e3],
  ['nanoseconds?|nanos|nsecs?|ns', 1],
];

/** Each unit at most once, as in `1m3s` or `900 ms`. It also matches no text at all, and a lone minus. */
export const durationPattern = `-?${durationUnits.map(([unit]) => `(?:(${count}) ?(?:${unit}) ?)?`).join('')}`;

const wholly = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`);
const [plainNumber, money, duration] = [wholly(numberPattern), wholly(moneyPattern), wholly(durationPattern)];
const negative = new RegExp(moneyParts.negative);
const notDigits = new RegExp(moneyParts.notDigits, 'g');
const pointsGroup = new RegExp(moneyParts.pointsGroup);

export const maxQuantityLength = 40;

export function readNumber(text: string): number | undefined {
  return plainNumber.test(text) ? Number(text) : undefined;
}

/** Reads `$1,200.50`, `2,50 €`, `($2.50)` or `4.00-`. The currency is dropped. */
export function readMoney(text: string): number | undefined {
  if (text.length > maxQuantityLength || !money.test(text)) return undefined;
  const kept = text.replaceAll(notDigits, '');
  const amount = Number(pointsGroup.test(kept) ? kept.replaceAll('.', '').replace(',', '.') : kept.replaceAll(',', ''));
  return negative.test(text) ? 0 - amount : amount;
}

/** Reads `850µs`, `900ms` or `1m3s`, as whole nanoseconds. */
export function readNanos(text: string): number | undefined {
  const match = text.length > 1 && text.length <= maxQuantityLength ? duration.exec(text) : null;
  if (!match) return undefined;
  const nanos = durationUnits.reduce((sum, [, unit], at) => sum + Number(match[at + 1] ?? 0) * unit, 0);
  return text.startsWith('-') ? 0 - Math.round(nanos) : Math.round(nanos);
}

/** The nanoseconds in the unit that a field's name ends with, as in `duration_ms` or `elapsedSeconds`. */
export function unitInName(name: string): number | undefined {
  const word =
    name
      .replaceAll(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
      .toLowerCase()
      .match(/\p{L}+/gu)
      ?.at(-1) ?? '';
  // `min` is as often a minimum, and a lone letter anything.
  if (word === 'min' || /^[dhm]$/.test(word)) return undefined;
  return durationUnits.find(([spellings]) => wholly(spellings).test(word))?.[1];
}
