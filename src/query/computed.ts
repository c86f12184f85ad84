// Computed columns hold a function of one text value that is too rich for SQL, such as a message's pattern. A log's
// `from` declares them all, and an engine adds only those that a statement names. So they cost nothing until they are
// used, and a query stays plain data that any process can run or answer from its cache.

import {allParts, call} from './sql.ts';
import type {Sql, SqlPart} from './sql.ts';

/** The columns that are computed from one column. */
export type ComputedGroup = {
  computation: 'pattern' | 'route' | 'agent' | 'referer' | 'geo';
  /** The column that is read. */
  input: string;
  /** For each column, the field that it holds, such as `browser`. */
  columns: Record<string, string>;
  /** For `geo`: the databases. */
  files?: string[];
  /** For `pattern`: the column of levels, which totals are split by. */
  level?: string;
  /** For `pattern`: names how input, level and time follow from a stored row. Absent if other rows affect them. */
  definition?: string;
};

/** Counts of all rows by pattern, level and the interval between two neighbouring edges. */
export type PatternTotals = {
  group: ComputedGroup;
  edges: number[];
  /** Whether the rows without a time are counted too, in no interval. */
  withUntimed: boolean;
};

type Declaration = {groups: ComputedGroup[]} | {totals: PatternTotals};

export type Expander = {
  /** The rows, as a `from`, with the columns of some groups. */
  addColumns(rows: Sql, groups: ComputedGroup[]): Promise<Sql>;
  /** The totals as a `from`, if the engine can have them without running their query. */
  totals?(rows: Sql, totals: PatternTotals): Promise<Sql>;
};

export function withComputedColumns(rows: Sql, groups: ComputedGroup[]): Sql {
  return call('computed', rows, JSON.stringify({groups} satisfies Declaration));
}

/** Marks a query as one that gives these totals, with `_pattern, _level, _bucket, _rows, _first, _last`. */
export function asPatternTotals(query: Sql, totals: PatternTotals): Sql {
  return call('computed', query, JSON.stringify({totals} satisfies Declaration));
}

type Call = Extract<SqlPart, {call: unknown}>;

function callsIn({parts}: Sql): Call[] {
  return parts.flatMap(part =>
    typeof part !== 'string' && 'call' in part ? [part, ...part.args.flatMap(callsIn)] : [],
  );
}

function declarationOf({args}: Call): Declaration {
  const [part] = args[1]?.parts ?? [];
  return JSON.parse(typeof part === 'object' && 'value' in part ? String(part.value) : '');
}

function namesIn(query: Sql): Set<string> {
  return new Set(allParts(query).flatMap(part => (typeof part !== 'string' && 'name' in part ? part.name : [])));
}

/** All computed columns begin like this, and no others do. */
export const computedPrefix = '_computed_';

export function usesComputedColumns(query: Sql): boolean {
  return [...namesIn(query)].some(name => name.startsWith(computedPrefix));
}

/** The same query with the computed columns that it names, in the engine's own SQL. */
export function expandComputed(query: Sql, expander: Expander): Promise<Sql> {
  const named = namesIn(query);
  const onlyNamed = (group: ComputedGroup): ComputedGroup[] => {
    const columns = Object.entries(group.columns).filter(([column]) => named.has(column));
    return columns.length > 0 ? [{...group, columns: Object.fromEntries(columns)}] : [];
  };

  async function expandCall(part: Call): Promise<Sql> {
    const [first = {parts: []}] = part.args;
    const declaration = declarationOf(part);
    if ('groups' in declaration) {
      const groups = declaration.groups.flatMap(onlyNamed);
      return groups.length > 0 ? expander.addColumns(await expand(first), groups) : expand(first);
    }
    const rows = callsIn(first).find(inner => inner.call === 'computed')?.args[0];
    return rows && expander.totals ? expander.totals(await expand(rows), declaration.totals) : expand(first);
  }

  async function expand(source: Sql): Promise<Sql> {
    const parts: SqlPart[][] = [];
    for (const part of source.parts) {
      if (typeof part === 'string' || !('call' in part)) parts.push([part]);
      else if (part.call === 'computed') parts.push([...(await expandCall(part)).parts]);
      else {
        const args = [];
        for (const arg of part.args) args.push(await expand(arg));
        parts.push([{...part, args}]);
      }
    }
    return {parts: parts.flat()};
  }
  return expand(query);
}
