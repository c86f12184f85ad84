// Translates JavaScript's regular expressions into RE2's, which DuckDB and re2js take.

const escape = String.raw`\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[A-Za-z]|k<|[^])`;
const piece = new RegExp(String.raw`${escape}|\[(?:\\[^]|[^\]\\])*\]|\(\?<?[=!]|\(\?<[^>]+>|\{\d+(?:,\d*)?\}|\.`, 'g');
const pieceOfClass = new RegExp(String.raw`${escape}|\[`, 'g');

/** What `\s` matches in JavaScript. In RE2 it is ASCII only. */
export const spaces = String.raw`\t-\r\p{Zs}\x{2028}\x{2029}\x{feff}`;
const otherThanSpaces = String.raw`\x00-\x08\x0e-\x1f\x21-\x9f\x{a1}-\x{167f}\x{1681}-\x{1fff}\x{200b}-\x{2027}\x{202a}-\x{202e}\x{2030}-\x{205e}\x{2060}-\x{2fff}\x{3001}-\x{fefe}\x{ff00}-\x{10ffff}`;
const maxRepeats = 1000;

const inClass: Record<string, string> = {
  '\\s': spaces,
  '\\S': otherThanSpaces,
  '\\b': '\\x08',
  '\\B': 'B',
  '[': '\\[',
};
const outsideClass: Record<string, string> = {
  '\\s': `[${spaces}]`,
  '\\S': `[^${spaces}]`,
  '.': String.raw`[^\n\r\x{2028}\x{2029}]`,
  '[^]': '(?s:.)',
  '[]': String.raw`[^\x00-\x{10ffff}]`,
};

/** JavaScript takes a letter that it knows no escape for as itself, where RE2 may have a meaning for it. */
function inRe2Spelling(escaped: string): string {
  if (/^\\u.{4}/.test(escaped)) return `\\x{${escaped.slice(2)}}`;
  if (/^\\c./.test(escaped)) return `\\x{${(escaped.charCodeAt(2) % 32).toString(16)}}`;
  return /^\\(?:x..|[bBdDfnrtvwW!-@[-`{-~])$/.test(escaped) ? escaped : escaped.slice(1);
}

function unsupportedIn(text: string): string | undefined {
  if (/^\(\?<?[=!]/.test(text)) return 'lookahead or lookbehind';
  if (/^\\(?:[1-9]|k<)/.test(text)) return 'backreferences';
  const counts = text.startsWith('{') ? (text.match(/\d+/g) ?? []) : [];
  return counts.some(count => Number(count) > maxRepeats) ? `counts over ${maxRepeats}` : undefined;
}

/** The first thing in a pattern that RE2 lacks, and its text. */
export function beyondRe2(pattern: string): {feature: string; text: string} | undefined {
  for (const [text] of pattern.matchAll(piece)) {
    const feature = unsupportedIn(text);
    if (feature) return {feature, text};
  }
  return undefined;
}

/** A JavaScript regular expression, as RE2 must be given it to match the same text. Groups keep their numbers. */
export function re2Pattern(pattern: string): string {
  return pattern.replaceAll(piece, text => {
    if (text in outsideClass) return outsideClass[text] ?? text;
    if (text.startsWith('['))
      return `[${text.slice(1).replaceAll(pieceOfClass, own => inClass[own] ?? inRe2Spelling(own))}`;
    if (text.startsWith('(')) return '(';
    return text.startsWith('\\') ? inRe2Spelling(text) : text;
  });
}
