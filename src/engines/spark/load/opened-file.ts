import type {Sample} from '../../../loaders/records.ts';
import type {Sql} from '../../../query/sql.ts';
import type {Assignment, Identity} from '../../../ingest/plan/choose.ts';
import type {IndexedFile} from './order.ts';

/** How the cluster reads one file. */
export type Reader = {
  sample: Sample;
  notes: string[];
  /** That of a text file. */
  encoding?: string;
  /** Plain data that is equal for files of which one query can make records. */
  groupKey: unknown;
  /**
   * That query, given the decoded lines of text files. It has a row for each line, with `_order`, `_cells`, `_text`, and a `_verdict` of `fate` and
   * `reason` unless the line is simply a record.
   */
  records(files: readonly IndexedFile[], lines: Sql): Sql;
};

/** A file of which the start has been seen. */
export type OpenedFile = {file: IndexedFile; identity: Identity; reader(assignment: Assignment): Promise<Reader>};
