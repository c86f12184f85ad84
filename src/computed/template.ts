import {unitMark, valueEnd, valueStart} from './shapes.ts';

export const placeholder = '<*>';

/** Some shapes and what they share: words, punctuation, spaces and placeholders. */
export type Template = {
  tokens: string[];
  /** Indexes of shapes. */
  members: number[];
  /** Whether a placeholder stands for more tokens in some shapes than in others. */
  isRagged?: boolean;
};

const delimiters = '=,;:()[\\]{}<>"\'`|\\u2e80-\\uffff';
const tokenSyntax = new RegExp(
  `${valueStart}[^${valueEnd}]*${valueEnd}|[^ ${valueStart}${delimiters}]*[^ .!?${valueStart}${delimiters}]|[^]`,
  'g',
);

export function tokensOf(shape: string): string[] {
  return shape.match(tokenSyntax) ?? [];
}

export function templateOf(shape: string, index: number): Template {
  return {tokens: tokensOf(shape).map(token => (token.startsWith(valueStart) ? placeholder : token)), members: [index]};
}

export function isWord(token: string): boolean {
  return /[A-Za-z\xc0-\u2e7f]/.test(token);
}

/** Joins the templates that have become equal. */
export function distinct(templates: readonly Template[]): Template[] {
  const byText = new Map<string, Template>();
  for (const template of templates) {
    const text = template.tokens.join('');
    const same = byText.get(text);
    if (same) for (const member of template.members) same.members.push(member);
    else byText.set(text, template);
  }
  return [...byText.values()];
}

/** A template as people read it. A unit or numbered word that all its shapes have in one place is put back. */
export function patternText({tokens, members, isRagged}: Template, shapes: readonly string[]): string {
  if (isRagged || !tokens.includes(placeholder)) return tokens.join('');
  let shared: string[] | undefined;
  for (const member of members) {
    const own = tokensOf(shapes[member]!);
    if (own.length !== tokens.length) return tokens.join('');
    shared = shared ? shared.map((token, at) => (token === own[at] ? token : '')) : own;
  }
  const shown = tokens.map((token, at) => {
    const agreed = token === placeholder && shared?.[at]?.startsWith(valueStart) ? shared[at].slice(1, -1) : '';
    return agreed === '' ? token : agreed.replace(unitMark, placeholder);
  });
  return shown.join('');
}
