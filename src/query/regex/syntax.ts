// The structure of a JavaScript regular expression without flags. Patterns must have compiled before they come here.

export type Term = {
  /** `character` is anything that matches one: a letter, an escape, a class or the dot. */
  type: 'character' | 'assertion' | 'backreference' | 'group' | 'lookaround';
  /** A group's is only its opening. */
  text: string;
  /** The alternatives inside a group or a lookaround. */
  branches: Term[][];
  /** How often it repeats. */
  min: number;
  max: number;
};

const escape = String.raw`\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[A-Za-z]|k<[^>]+>|[1-9]\d*|[^])`;
const quantifier = String.raw`(?:[*+?]|\{\d+(?:,\d*)?\})\??`;
const token = new RegExp(
  String.raw`${escape}|\[(?:\\[^]|[^\]\\])*\]|\((?:\?(?:<?[=!]|<[^>]+>|[a-z-]*:))?|${quantifier}|[^]`,
  'g',
);

function typeOf(text: string): Term['type'] {
  if (text.startsWith('(')) return /^\(\?<?[=!]/.test(text) ? 'lookaround' : 'group';
  if (/^\\(?:[1-9]|k<)/.test(text)) return 'backreference';
  return /^(?:[$^]|\\[bB])$/.test(text) ? 'assertion' : 'character';
}

function repeatsOf(text: string): Pick<Term, 'min' | 'max'> | undefined {
  if (/^[*+?]/.test(text)) return {min: text.startsWith('+') ? 1 : 0, max: text.startsWith('?') ? 1 : Infinity};
  const [, min, comma, max] = /^\{(\d+)(,)?(\d*)\}/.exec(text) ?? [];
  return min === undefined ? undefined : {min: Number(min), max: comma ? Number(max || Infinity) : Number(min)};
}

/** A pattern's alternatives, each a sequence of terms. */
export function parsePattern(pattern: string): Term[][] {
  const top: Term[][] = [[]];
  const open = [top];
  for (const [text] of pattern.matchAll(token)) {
    const branches = open.at(-1) ?? top;
    const repeats = repeatsOf(text);
    if (text === ')') open.pop();
    else if (text === '|') branches.push([]);
    else if (repeats) Object.assign(branches.at(-1)?.at(-1) ?? {}, repeats);
    else {
      const term: Term = {type: typeOf(text), text, branches: text.startsWith('(') ? [[]] : [], min: 1, max: 1};
      branches.at(-1)?.push(term);
      if (term.branches.length > 0) open.push(term.branches);
    }
  }
  return top;
}

/** The named groups, each with its number among all that capture. */
export function namedGroups(pattern: string): {name: string; number: number}[] {
  const openings = (pattern.match(token) ?? []).filter(text => /^\((?:$|\?<[^=!])/.test(text));
  return openings.flatMap((text, at) => (text === '(' ? [] : [{name: text.slice(3, -1), number: at + 1}]));
}

/** `timeout` for `.*timeout.*`. It matches the same texts, and a backtracking engine finds it far sooner. */
export function withoutOuterWildcards(pattern: string): string {
  const tokens: string[] = pattern.match(token) ?? [];
  const isWildcard = (at: number): boolean => tokens.at(at) === '.' && /^\*\??$/.test(tokens.at(at + 1) ?? '');
  while (isWildcard(0)) tokens.splice(0, 2);
  while (isWildcard(-2)) tokens.splice(-2);
  return tokens.join('');
}
