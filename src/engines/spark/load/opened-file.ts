import type {Input, ReadPlan} from '../../../loaders/input.ts';
import type {Sample} from '../../../loaders/records.ts';
import type {Sql} from '../../../query/sql.ts';
import type {Assignment, Identity} from '../../../ingest/plan/choose.ts';
import type {IndexedFile} from './order.ts';

/** How the cluster reads one file. */
export type Reader = {
  sample: Sample;
  notes: string[];
  /** The fields that were worked out from the records' own, as far as the file's start shows. */
  addedFields?: readonly string[];
  /** That of a text file. */
  plan?: ReadPlan;
  /** How the loaders read the lines of a text file. */
  lineParser?: Input['lineParser'];
  /** Plain data that is equal for files of which one query can make records. */
  groupKey: unknown;
  /**
   * That query, given the decoded lines of text files. Each row has the `_order` of a line, that of the `_last` line that
   * belongs to it, `_cells`, `_text`, and an `_outcome` of `status` and `reason` unless it is simply a record.
   */
  records(files: readonly IndexedFile[], lines: Sql): Sql;
};

/** A file of which the start has been seen. */
export type OpenedFile = {file: IndexedFile; identity: Identity; reader(assignment: Assignment): Promise<Reader>};
