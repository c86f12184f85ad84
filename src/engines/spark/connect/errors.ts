import {DataError} from '../../../query/errors.ts';

const conditionAtStart = /^\[([A-Z][A-Z_.\d]+)\]/;
/** The session has expired, its server has restarted, or an executor has gone with rows that it kept. */
const sessionLost = /\[(?:INVALID_HANDLE\.SESSION_\w+|CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND)\]/;

/** What Spark said, without the query plan or Java stack that follows it. */
function firstSentences(details: string): string {
  const [firstLine = ''] = details.trim().split('\n');
  return firstLine.replace(/\s*SQLSTATE: .*/, '');
}

/** A fault that Spark itself reported, as opposed to one of the connection. */
export class SparkError extends DataError {
  /** Spark's name for the kind of fault, such as `PATH_NOT_FOUND`. */
  readonly condition: string | undefined;
  readonly summary: string;
  /** What the cluster held for us is gone, and reading the files again would bring it back. */
  readonly isSessionLost: boolean;

  constructor(details: string) {
    super(`Spark: ${firstSentences(details)}`);
    this.summary = firstSentences(details);
    this.condition = conditionAtStart.exec(details.trim())?.[1];
    this.isSessionLost = sessionLost.test(details);
  }
}
