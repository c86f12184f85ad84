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
  /** Each field in the order first seen. */
  fields: [name: string, sorts: TypeMask][];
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
  const fields = new Map<string, TypeMask>();
  for (const tally of tallies) {
    const filled = tally.alwaysFilled ?? [];
    if (tally.rows > 0) sum.alwaysFilled = sum.alwaysFilled?.filter(field => filled.includes(field)) ?? filled;
    sum.rows += tally.rows;
    sum.badLines = (sum.badLines ?? 0) + badLineCount(tally);
    sum.rejected += tally.rejected;
    sum.untimed += tally.untimed;
    sum.local += tally.local;
    if (tally.span) {
      const {first, last} = sum.span ?? tally.span;
      sum.span = {first: Math.min(first, tally.span.first), last: Math.max(last, tally.span.last)};
    }
    for (const [name, typeMask] of tally.fields) fields.set(name, typeMask | (fields.get(name) ?? 0));
    for (const [phrase, count] of Object.entries(tally.oddities)) {
      sum.oddities[phrase] = (sum.oddities[phrase] ?? 0) + count;
    }
  }
  return {...sum, fields: [...fields]};
}
