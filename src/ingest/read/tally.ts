import type {Micros} from '../../query/dataset.ts';
import type {TypeMask} from './value-types.ts';

/** What is counted while records are read, so that describing a dataset never takes a scan. */
export type Tally = {
  rows: number;
  rejected: number;
  /** Rejected lines and the others that were not understood. Absent from format version 1, which kept only the first. */
  badLines?: number;
  untimed: number;
  /** Rows whose time was written without a zone. */
  local: number;
  span?: {first: Micros; last: Micros};
  /** Each field in the order first seen. `rank` gives that order in a file whose parts are read in another. */
  fields: [name: string, typeMask: TypeMask, rank?: number][];
  /** Those of `fields` that were worked out from the records' own. */
  addedFields?: readonly string[];
  /** Those of `severityFields` that every row has a value for. */
  alwaysFilled?: string[];
  oddities: Record<string, number>;
};

/** If every row has one of these, no query has to look for rows without a level or a status. */
export const severityFields = ['level', 'severity', 'levelname', 'status'];

export const badLineCount = ({badLines, rejected}: Tally) => badLines ?? rejected;

export const emptyTally: Tally = {rows: 0, rejected: 0, untimed: 0, local: 0, fields: [], oddities: {}};

export function sumTallies(tallies: readonly Tally[]): Tally {
  const sum: Tally = {...emptyTally, oddities: {}};
  const fields = new Map<string, Tally['fields'][number]>();
  for (const tally of tallies) {
    const filled = tally.alwaysFilled ?? [];
    if (tally.rows > 0) sum.alwaysFilled = sum.alwaysFilled?.filter(field => filled.includes(field)) ?? filled;
    if (tally.addedFields) sum.addedFields = [...new Set([...(sum.addedFields ?? []), ...tally.addedFields])];
    sum.rows += tally.rows;
    sum.badLines = (sum.badLines ?? 0) + badLineCount(tally);
    sum.rejected += tally.rejected;
    sum.untimed += tally.untimed;
    sum.local += tally.local;
    if (tally.span) {
      const {first, last} = sum.span ?? tally.span;
      sum.span = {first: Math.min(first, tally.span.first), last: Math.max(last, tally.span.last)};
    }
    for (const [name, typeMask, rank = 0] of tally.fields) {
      const [, earlierMask = 0, earlierRank = rank] = fields.get(name) ?? [];
      fields.set(name, [name, typeMask | earlierMask, Math.min(rank, earlierRank)]);
    }
    for (const [phrase, count] of Object.entries(tally.oddities)) {
      sum.oddities[phrase] = (sum.oddities[phrase] ?? 0) + count;
    }
  }
  return {...sum, fields: [...fields.values()]};
}

export function typeMasksByName({fields}: Tally): Map<string, TypeMask> {
  return new Map(fields.map(([name, typeMask]) => [name, typeMask]));
}
