import type {ReadPlan} from '../../loaders/input.ts';
import type {Cell, Position} from '../../loaders/records.ts';
import type {Subset} from '../../query/engine.ts';
import type {Boundary, Gap} from '../gaps/gap.ts';
import type {LocalFile, ReadLayout} from '../identify/identify-file.ts';
import type {ReadFlags} from '../request.ts';
import type {BadLine, RowTime} from './bad-lines.ts';
import type {Fingerprint} from './fingerprint.ts';
import type {TimeRule} from './record-time.ts';
import type {PackedRows} from './rows.ts';
import type {Tally} from './tally.ts';

/** How far a file has been read, and what was found. It is committed together with the rows. */
export type ReadState = {
  /** The same for as long as reads only add rows at the end. */
  id?: string;
  plan?: ReadPlan;
  timeRule?: TimeRule;
  timeField?: string;
  notes: string[];
  tally: Tally;
  fingerprint: Fingerprint;
  /** Where a later read goes on, and the tally up to there if records after it could still grow. */
  resume?: {position: Position; tally?: Tally};
  /** The time of the last record that had one. */
  lastTime?: RowTime;
  /** What has not been read before that position. Rows of a file that has or had gaps are numbered by their lines. */
  gaps?: Gap[];
  /** For a writer without gaps: only the first rows have been read, until it is known which fields are needed. */
  isPaused?: boolean;
  /** For a writer without gaps: some rows were stored with only these fields. */
  storedFields?: string[];
  damage?: string;
};

export type ReadJob = {
  file: LocalFile;
  layout: ReadLayout;
  flags: ReadFlags;
  partition: Record<string, Cell>;
  /** An earlier read of the bytes that the file starts with. */
  earlier?: ReadState;
  /** If the file is read from its start, most of it may be left as gaps of about this size. */
  gapBytes?: number;
  /** For a writer without gaps: what the load was asked for, which it may use to store less. */
  subset?: Subset;
  /** Only this gap is to be read, and perhaps only some of its fields kept, or the counts of their values. */
  part?: {start: Boundary; end: Position; fields?: string[]; isGrouped?: boolean};
};

/** One step in the read of a file. */
export type RowBatch = {
  reading: ReadState;
  /** How many of the file's last rows and bad lines must go before these are added. */
  undo?: {rows: number; badLines: number};
  /** The lines whose rows were stored with only some fields, and must go before these are added. */
  replaces?: {from: number; to: number};
  rows?: PackedRows;
  badLines?: BadLine[];
  bytesRead?: number;
  /** Some line holds several records, so rows cannot be numbered by their lines. */
  hasSharedLines?: boolean;
  /** A gap is stored whole or not at all, so no commit may follow this batch. */
  isInsideGap?: boolean;
  /** On the last batch. The next load goes on with a file that is `refused` or `paused`, and this one with one that has `moved`. */
  end?: 'read' | 'refused' | 'paused' | 'moved';
};
