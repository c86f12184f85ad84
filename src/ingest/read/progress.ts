import type {LoadRequest} from '../../query/engine.ts';
import type {RowBatch} from './read-state.ts';
import type {ReadTask} from './read-tasks.ts';

/** Adds up the batches of a load for its `onProgress`. */
export class ProgressCounter {
  readonly #onProgress: LoadRequest['onProgress'];
  readonly #totalBytes: number;
  readonly #done = {bytes: 0, rows: 0};

  constructor(tasks: readonly ReadTask[], {onProgress}: LoadRequest) {
    this.#onProgress = onProgress;
    this.#totalBytes = tasks.reduce((bytes, {newBytes}) => bytes + newBytes, 0);
  }

  add({wanted: {file}, job, newBytes}: ReadTask, {reading, rows, bytesRead, end}: RowBatch): void {
    const newRows = job.part ? 0 : Math.max(0, reading.tally.rows - (job.earlier?.tally.rows ?? 0));
    if (job.part) this.#done.rows += rows?.count ?? 0;
    if (bytesRead !== undefined) {
      const bytes = this.#done.bytes + Math.max(0, newBytes - Math.max(0, file.size - bytesRead));
      this.#onProgress?.({file: file.name, bytes, totalBytes: this.#totalBytes, rows: this.#done.rows + newRows});
    }
    if (end) {
      this.#done.bytes += newBytes;
      this.#done.rows += newRows;
    }
  }
}
