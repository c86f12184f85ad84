// Evaluates `--fail-if`. A check is a filter over a result instead of the log, and can name its columns, its summary
// figures and, with `--compare`, their `previous` and `change`. One that names a column or searches for text is tested
// on every row; any other is tested once. A column hides a figure of the same name.

import {UsageError} from '../query/errors.ts';
import {answeringTo, findNamed} from '../query/fields.ts';
import {evaluateFilter} from '../query/filter/evaluate.ts';
import {parseFilter} from '../query/filter/parse.ts';
import {FilterError, fieldsNamedIn, inFlag} from '../query/filter/syntax.ts';
import type {Filter, Token} from '../query/filter/syntax.ts';
import type {Figure, Kind, Result} from '../query/result.ts';
import type {Clock} from '../query/time/clock.ts';
import type {Row, Value} from '../query/value.ts';
import {normalizeThresholds} from './thresholds.ts';
import {usual} from './usual.ts';

/** Something that a check can name: a column, or else one value for the whole result. */
type CheckVariable = {name: string; kind: Kind; isColumn: boolean; valueIn(row: Row, at: number): Value};

const maxMatchesListed = 3;

function variablesOf({columns, summary, comparison}: Result): CheckVariable[] {
  const ofFigures = (prefix: string, figures: Figure[] = []): CheckVariable[] =>
    figures.map(({name, kind, value}) => ({name: prefix + name, kind, isColumn: false, valueIn: () => value}));
  const figures = [
    ...ofFigures('', summary),
    ...ofFigures('previous.', comparison?.summary),
    ...ofFigures('change.', comparison?.change),
  ];
  const compared = columns.find(({name}) => name === comparison?.column);
  const ofCells = (['previous', 'change'] as const).flatMap((name): CheckVariable[] => {
    const valueIn = (_: Row, at: number) => comparison?.cells[at]?.[name] ?? null;
    return compared ? [{name, kind: name === 'change' ? 'percent' : compared.kind, isColumn: true, valueIn}] : [];
  });
  return [
    ...columns.map(({name, kind}, at) => ({name, kind, isColumn: true, valueIn: (row: Row) => row[at] ?? null})),
    ...[...ofCells, ...figures].filter(({name}) => !columns.some(column => column.name === name)),
  ];
}

function variableFor({text, position}: Token, variables: CheckVariable[]): CheckVariable {
  const advice =
    /^(previous|change)\b/.test(text) && !variables.some(({name}) => name.startsWith('change'))
      ? ' It needs --compare.'
      : '';
  return findNamed(text, variables, message => new FilterError(message + advice, position), 'figure or column');
}

function formatValue(value: Value): string {
  return typeof value === 'number' && !Number.isInteger(value) ? String(Number(value.toPrecision(6))) : String(value);
}

function hasTextSearch(filter: Filter): boolean {
  if ('parts' in filter) return filter.parts.some(hasTextSearch);
  return 'part' in filter ? hasTextSearch(filter.part) : filter.type === 'search';
}

/** What matches in one result: the values that the check names, for the summary or for each of the first such rows. */
async function matchesIn(result: Result, filter: Filter): Promise<string[]> {
  const variables = variablesOf(result);
  const named = new Map(fieldsNamedIn(filter).map(token => [token, variableFor(token, variables)]));
  const perRow = hasTextSearch(filter) || [...named.values()].some(({isColumn}) => isColumn);
  const keys = perRow ? variables.filter((_, at) => result.columns[at]?.key) : [];
  const reported = [...new Set([...keys, ...named.values()])];
  const found: string[] = [];
  let at = -1;
  for await (const batch of perRow ? (result.stream?.() ?? [result.rows]) : [[[]]]) {
    for (const row of batch) {
      at++;
      if (!evaluateFilter(filter, {valueOf: token => named.get(token)?.valueIn(row, at) ?? null, values: row}))
        continue;
      if (found.length === maxMatchesListed) return [...found, 'and more'];
      found.push(
        reported.map(variable => `${variable.name} = ${formatValue(variable.valueIn(row, at))}`).join(', ') ||
          row.map(formatValue).join(', '),
      );
    }
  }
  return found;
}

export function parseCheck(text: string): Filter {
  return inFlag('--fail-if', text, () => parseFilter(text));
}

/** The results that have every name in a check. `errors > 5` is about the whole log, not about each of its endpoints. */
function testedResults(filter: Filter, results: readonly Result[]): Result[] {
  const having = results.filter(result =>
    fieldsNamedIn(filter).every(token => answeringTo(token.text, variablesOf(result)).length > 0),
  );
  const main = having.filter(result => !result.supplementary);
  return main.length > 0 ? main : having;
}

/** Describes what matched a check, if anything did. */
export async function trippedBy(text: string, results: readonly Result[], clock: Clock): Promise<string | undefined> {
  const filter = parseCheck(text);
  const tokens = fieldsNamedIn(filter);
  const applicable = testedResults(filter, results);
  if (applicable.length === 0) {
    const variables = [...new Map(results.flatMap(variablesOf).map(variable => [variable.name, variable])).values()];
    inFlag('--fail-if', text, () => tokens.map(token => variableFor(token, variables)));
    throw new UsageError(`--fail-if ${text}: no one section has all of those names. Give each its own --fail-if.`);
  }
  const matches: string[] = [];
  for (const result of applicable) {
    const kindOf = (token: Token): Kind => variableFor(token, variablesOf(result)).kind;
    const normalized = inFlag('--fail-if', text, () => normalizeThresholds(filter, kindOf, clock));
    matches.push(...(await matchesIn(result, normalized)));
  }
  return matches.length > 0 ? `${text} (${matches.join('; ')})` : undefined;
}

/** The names that a check compares with a value. One that it only tests for null may well be null. */
function comparedNames(filter: Filter): string[] {
  if ('parts' in filter) return filter.parts.flatMap(comparedNames);
  if ('part' in filter) return comparedNames(filter.part);
  return filter.type === 'compare' ? [filter.field.text] : [];
}

/** Whether a figure is null, or a computed column is null in every row. Undefined if the result has no such name. */
function hasNoValue(name: string, result: Result): boolean | undefined {
  const [variable] = answeringTo(name, variablesOf({...result, comparison: undefined}));
  if (!variable) return undefined;
  if (!variable.isColumn) return variable.valueIn([], 0) === null;
  const isNull = (row: Row, at: number) => variable.valueIn(row, at) === null;
  return variable.kind !== 'value' && result.rows.length > 0 && !result.stream && result.rows.every(isNull);
}

/** A check on a figure that the log cannot give would never trip, so that is reported as a failure. */
export function missingFigures(text: string, results: readonly Result[]): string[] {
  const main = results.filter(result => !result.supplementary);
  if (main.some(({summary}) => summary.some(({name, value}) => name === 'rows' && value === 0))) return [];
  const tested = testedResults(parseCheck(text), results);
  const names = new Set(comparedNames(parseCheck(text)).map(name => name.replace(/^(previous|change)\./i, '')));
  return [...names].flatMap(name => {
    const verdicts = tested.flatMap(result => hasNoValue(name, result) ?? []);
    const why = ['findings', 'anomalies'].includes(name)
      ? 'the log has too little to compare'
      : `${name} does not apply to this log`;
    return verdicts.length > 0 && verdicts.every(Boolean) ? [`${why}, so ${text} cannot be checked`] : [];
  });
}

/** Warnings for checked changes that are null, and so cannot match, because the earlier figure was 0. */
export function nullChangeWarnings(text: string, results: readonly Result[]): string[] {
  const named = fieldsNamedIn(parseCheck(text)).map(token => token.text.toLowerCase());
  return results.flatMap(({summary, comparison}) =>
    summary.flatMap(({name, value}) => {
      const change = comparison?.change.find(figure => figure.name === name)?.value;
      if (change !== null || value === null || value === 0 || !named.includes(`change.${name}`)) return [];
      const before = comparison?.date === usual ? 'usually' : `in ${comparison?.date}`;
      return `change.${name} has no value, since ${name} went from none ${before} to ${formatValue(value)}.`;
    }),
  );
}
