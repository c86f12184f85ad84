import type {StoredFile} from '../catalog/catalog.ts';
import type {RowBatch} from '../read/read-state.ts';
import type {ReadTask, TaskBatch} from '../read/read-tasks.ts';

/** Where an engine keeps rows. A load opens one while it holds the catalog's lock, and commits the catalog itself. */
export interface RowWriter {
  /** About how much disk a byte of input takes. */
  readonly diskPerInputByte: number;
  /** Whether it takes the gaps of a file, later and in any order. */
  readonly allowsGaps: boolean;
  /** Enough has been written that a kill should not lose it. */
  readonly isCommitDue: boolean;
  /** Takes the place of `readTasks`, for an engine that can parse some files itself. */
  read?(tasks: readonly ReadTask[]): AsyncIterable<TaskBatch>;
  remove(files: readonly StoredFile[]): void;
  write(task: ReadTask, batch: RowBatch): Promise<void> | void;
  /** Makes all that was written part of the next commit. */
  flush(): Promise<void> | void;
  /** The last call before the last commit. */
  finish(): Promise<void> | void;
  /** Called after a failure too. */
  close(): void;
}
