import {UsageError} from '../query/errors.ts';
import {answeringTo, findNamed} from '../query/fields.ts';
import {holds} from '../query/filter/evaluate.ts';
import {parseFilter} from '../query/filter/parse.ts';
import {FilterError, fieldsNamedIn, inFlag} from '../query/filter/syntax.ts';
import type {Filter, Word} from '../query/filter/syntax.ts';
import type {Figure, Kind, Result} from '../query/result.ts';
import type {Clock} from '../query/time/clock.ts';
import type {Row, Value} from '../query/value.ts';
import {withPlainThresholds} from './thresholds.ts';

/** Something that a check can name: a column, or else one value for the whole result. */
type Term = {name: string; kind: Kind; isColumn: boolean; valueIn(row: Row, at: number): Value};

const maxMatchesNamed = 3;

function termsOf({columns, summary, comparison}: Result): Term[] {
  const ofFigures = (prefix: string, figures: Figure[] = []): Term[] =>
    figures.map(({name, kind, value}) => ({name: prefix + name, kind, isColumn: false, valueIn: () => value}));
  const figures = [
    ...ofFigures('', summary),
    ...ofFigures('previous.', comparison?.summary),
    ...ofFigures('change.', comparison?.change),
  ];
  const compared = columns.find(({name}) => name === comparison?.column);
  const ofCells = (['previous', 'change'] as const).flatMap((name): Term[] => {
    const valueIn = (_: Row, at: number) => comparison?.cells[at]?.[name] ?? null;
    return compared ? [{name, kind: name === 'change' ? 'percent' : compared.kind, isColumn: true, valueIn}] : [];
  });
  return [
    ...columns.map(({name, kind}, at) => ({name, kind, isColumn: true, valueIn: (row: Row) => row[at] ?? null})),
    ...[...ofCells, ...figures].filter(({name}) => !columns.some(column => column.name === name)),
  ];
}

function termFor({text, position}: Word, terms: Term[]): Term {
  const advice =
    /^(previous|change)\b/.test(text) && !terms.some(({name}) => name.startsWith('change'))
      ? ' It needs --compare.'
      : '';
  return findNamed(text, terms, message => new FilterError(message + advice, position), 'figure or column');
}

function shown(value: Value): string {
  return typeof value === 'number' && !Number.isInteger(value) ? String(Number(value.toPrecision(6))) : String(value);
}

function searches(filter: Filter): boolean {
  if ('parts' in filter) return filter.parts.some(searches);
  return 'part' in filter ? searches(filter.part) : filter.type === 'search';
}

/** What matches in one result: the values that the check names, for the summary or for each of the first such rows. */
async function matchesIn(result: Result, filter: Filter): Promise<string[]> {
  const terms = termsOf(result);
  const named = new Map(fieldsNamedIn(filter).map(word => [word, termFor(word, terms)]));
  const perRow = searches(filter) || [...named.values()].some(({isColumn}) => isColumn);
  const keys = perRow ? terms.filter((_, at) => result.columns[at]?.key) : [];
  const told = [...new Set([...keys, ...named.values()])];
  const found: string[] = [];
  let at = -1;
  for await (const batch of perRow ? (result.stream?.() ?? [result.rows]) : [[[]]]) {
    for (const row of batch) {
      at++;
      if (!holds(filter, {valueOf: word => named.get(word)?.valueIn(row, at) ?? null, values: row})) continue;
      if (found.length === maxMatchesNamed) return [...found, 'and more'];
      found.push(
        told.map(term => `${term.name} = ${shown(term.valueIn(row, at))}`).join(', ') || row.map(shown).join(', '),
      );
    }
  }
  return found;
}

export function parseCheck(text: string): Filter {
  return inFlag('--fail-if', text, () => parseFilter(text));
}

/** A sentence on what tripped a check, if anything did. It looks at each result that has all the names it uses. */
export async function trippedBy(text: string, results: readonly Result[], clock: Clock): Promise<string | undefined> {
  const filter = parseCheck(text);
  const words = fieldsNamedIn(filter);
  const suited = results.filter(result => words.every(word => answeringTo(word.text, termsOf(result)).length > 0));
  if (suited.length === 0) {
    const terms = [...new Map(results.flatMap(termsOf).map(term => [term.name, term])).values()];
    inFlag('--fail-if', text, () => words.map(word => termFor(word, terms)));
    throw new UsageError(`--fail-if ${text}: no one section has all of those names. Give each its own --fail-if.`);
  }
  const matches: string[] = [];
  for (const result of suited) {
    const kindOf = (word: Word): Kind => termFor(word, termsOf(result)).kind;
    const plain = inFlag('--fail-if', text, () => withPlainThresholds(filter, kindOf, clock));
    matches.push(...(await matchesIn(result, plain)));
  }
  return matches.length > 0 ? `${text} (${matches.join('; ')})` : undefined;
}

/** A figure without a value trips nothing: one that the log cannot have, or a change from 0, just when it matters. */
export function blindSpotsOf(text: string, results: readonly Result[]): string[] {
  const named = fieldsNamedIn(parseCheck(text)).map(word => word.text.toLowerCase());
  return results.flatMap(({summary, comparison}) => {
    const hasRows = summary.some(({name, value}) => name === 'rows' && value !== 0);
    return summary.flatMap(({name, value}) => {
      if (value === null) return hasRows && named.includes(name) ? `${name} does not apply to this log.` : [];
      const change = comparison?.change.find(figure => figure.name === name)?.value;
      if (change !== null || value === 0 || !named.includes(`change.${name}`)) return [];
      return `change.${name} has no value, since ${name} went from none in ${comparison?.date} to ${shown(value)}.`;
    });
  });
}
