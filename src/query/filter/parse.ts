// Parses a filter by recursive descent: `or` binds loosest, then `and`, then `not`. There is no separate lexer, because
// what ends a bare word depends on where it is: a value may contain brackets and operators, and a field name may not. A
// word with no operator after it is a text search. `!=`, `in` and `5xx` are rewritten into the few node types of
// `Filter`, so the compiler and the evaluator need no cases for them. Tokens keep their positions, for error messages.

import {messageOf} from '../errors.ts';
import {FilterError} from './syntax.ts';
import type {Operator, Filter, Token} from './syntax.ts';

const maxDepth = 64;

/** Each spelling, its operator, and whether it is negated. Longer spellings come first. */
const operators: [spelling: string, meaning: Operator, opposite?: true][] = [
  ['!=', '=', true],
  ['<>', '=', true],
  ['!~', '~', true],
  ['==', '='],
  ['=~', '~'],
  ['<=', '<='],
  ['>=', '>='],
  ['=', '='],
  ['~', '~'],
  ['<', '<'],
  ['>', '>'],
];

class Parser {
  private readonly text: string;
  private position = 0;

  constructor(text: string) {
    this.text = text;
  }

  parse(): Filter {
    const filter = this.parseOr(0);
    if (this.consume(/$/y) !== undefined) return filter;
    if (this.text[this.position] === ')') throw this.error('This ) closes nothing.');
    throw this.error(`Expected and or or before ${this.text.slice(this.position)}. Put a value with spaces in quotes.`);
  }

  private error(message: string, position = this.position): FilterError {
    return new FilterError(message, position);
  }

  /** Skips whitespace, then consumes the sticky pattern if it matches. */
  private consume(pattern: RegExp): string | undefined {
    while (/\s/.test(this.text[this.position] ?? '')) this.position++;
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text)?.[0];
    this.position += found?.length ?? 0;
    return found;
  }

  private parseOr(depth: number): Filter {
    const parts = [this.parseAnd(depth)];
    while (this.consume(/or(?![^\s('"`])|\|\|/iy)) parts.push(this.parseAnd(depth));
    return parts[0] && parts.length === 1 ? parts[0] : {type: 'or', parts};
  }

  private parseAnd(depth: number): Filter {
    const parts = [this.parseTerm(depth)];
    while (this.consume(/and(?![^\s('"`])|&&/iy)) parts.push(this.parseTerm(depth));
    return parts[0] && parts.length === 1 ? parts[0] : {type: 'and', parts};
  }

  private parseTerm(depth: number): Filter {
    if (depth > maxDepth) throw this.error(`The filter is nested over ${maxDepth} levels deep.`);
    if (this.consume(/not(?=[\s('"`])/iy)) return {type: 'not', part: this.parseTerm(depth + 1)};
    if (!this.consume(/\(/y)) return this.parseCondition();
    const opening = this.position - 1;
    const filter = this.parseOr(depth + 1);
    if (this.consume(/\)/y)) return filter;
    throw this.position === this.text.length
      ? this.error('This ( is never closed.', opening)
      : this.error('Expected and, or, or ).');
  }

  private parseCondition(): Filter {
    const field = this.quoted(/['"`]/y) ?? this.bare(/(?:[^\s()=<>~!]|!(?![=~]))+/y);
    if (!field) throw this.error('Expected a condition here, such as status >= 500, or a word to search for.');
    const isNull = this.consume(/is\s+(not\s+)?null\b/iy);
    if (isNull) return negateIf(/not/i.test(isNull), {type: 'missing', field});
    const isIn = this.consume(/(not\s+)?in\s*\(/iy);
    if (isIn) return negateIf(/not/i.test(isIn), this.parseInList(field));
    const [spelling, operator, negated] = operators.find(([text]) => this.text.startsWith(text, this.position)) ?? [];
    if (!spelling || !operator) return {type: 'search', text: field.text};
    if (/^=[<>]/.test(this.text.slice(this.position)))
      throw this.error(`Did you mean ${this.text[this.position + 1]}=?`);
    this.position += spelling.length;
    const value = this.value(`a value after ${spelling}`, false);
    if (operator === '~') checkPattern(value);
    return negateIf(
      negated === true,
      operator === '=' ? equality(field, value) : {type: 'compare', field, operator, value},
    );
  }

  private parseInList(field: Token): Filter {
    const parts: Filter[] = [];
    do {
      parts.push(equality(field, this.value('a value in the list', true)));
    } while (this.consume(/,/y));
    if (!this.consume(/\)/y)) throw this.error('Expected , or ) in the list. Put a value with spaces in quotes.');
    return {type: 'or', parts};
  }

  /** A bare value may hold brackets of its own, as a regular expression does. */
  private value(expected: string, inList: boolean): Token {
    const pattern = inList ? /(?:[^\s(),]|\([^\s()]*\))+/y : /(?![=<>~])(?:[^\s()]|\([^\s()]*\))+/y;
    const token = this.quoted(/['"]/y) ?? this.bare(pattern);
    if (!token)
      throw this.error(`Expected ${expected}. Put an odd one in quotes, and write is null for a missing one.`);
    return token;
  }

  private bare(pattern: RegExp): Token | undefined {
    const text = this.consume(pattern);
    return text === undefined ? undefined : {text, quoted: false, position: this.position - text.length};
  }

  /** A quote inside is written twice. Backslashes stay, since patterns and Windows paths are full of them. */
  private quoted(quotes: RegExp): Token | undefined {
    const quote = this.consume(quotes);
    if (quote === undefined) return undefined;
    const position = this.position - 1;
    let end = this.text.indexOf(quote, this.position);
    while (end >= 0 && this.text[end + 1] === quote) end = this.text.indexOf(quote, end + 2);
    if (end < 0) throw this.error(`This ${quote} is never closed.`, position);
    this.position = end + 1;
    return {text: this.text.slice(position + 1, end).replaceAll(quote + quote, quote), quoted: true, position};
  }
}

/** A bare `5xx` also stands for that class of HTTP status. */
function equality(field: Token, value: Token): Filter {
  const is = (operator: Operator, text: string): Filter => ({
    type: 'compare',
    field,
    operator,
    value: {...value, text},
  });
  if (value.quoted || !/^[1-5]xx$/i.test(value.text)) return is('=', value.text);
  const range: Filter = {type: 'and', parts: [is('>=', `${value.text[0]}00`), is('<=', `${value.text[0]}99`)]};
  return {type: 'or', parts: [is('=', value.text), range]};
}

function negateIf(negated: boolean, part: Filter): Filter {
  return negated ? {type: 'not', part} : part;
}

function checkPattern({text, position}: Token): void {
  try {
    RegExp(text);
  } catch (error) {
    throw new FilterError(`${messageOf(error)}.`, position);
  }
}

export function parseFilter(text: string): Filter {
  return new Parser(text).parse();
}
