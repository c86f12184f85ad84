// Finds where records start without reading a file from its beginning. A parser that starts at any line may first meet
// the rest of a record, but once it has seen one whole record it agrees with a parser that read everything before.

import type {Input} from '../../loaders/input.ts';
import type {Position} from '../../loaders/records.ts';
import {timeReader} from '../read/record-time.ts';
import type {TimeRule} from '../read/record-time.ts';
import type {ReadJob} from '../read/read-state.ts';
import type {Boundary} from './gap.ts';
import {countLines, RawFile} from './line-blocks.ts';

const firstWindowBytes = 2048;

export class BoundaryFinder {
  readonly raw: RawFile;
  readonly #input: Input;
  readonly #job: ReadJob;
  readonly #timeRule: TimeRule | undefined;

  constructor(input: Input, job: ReadJob, timeRule: TimeRule | undefined) {
    this.raw = new RawFile(job.file.local);
    this.#input = input;
    this.#job = job;
    this.#timeRule = timeRule;
  }

  /** A boundary a little after the start of a line, and at most `limit`, which is one. */
  async after(position: Position, limit: Boundary): Promise<Boundary> {
    for (let bytes = firstWindowBytes; position.offset + bytes < limit.offset; bytes *= 4) {
      const found = await this.#lastIn(position, position.offset + bytes);
      if (found) return found;
    }
    return limit;
  }

  /** A boundary at or a little before the start of a line, and at least `limit`, which is one. */
  async before(position: Position, limit: Boundary): Promise<Boundary> {
    for (let bytes = firstWindowBytes; position.offset - bytes > limit.offset; bytes *= 4) {
      const text = this.raw.text(position.offset - bytes, position.offset);
      const skipped = text.indexOf('\n') + 1;
      const start = {offset: position.offset - bytes + skipped, line: position.line - countLines(text, skipped)};
      const found = await this.#lastIn(start, position.offset);
      if (found) return found;
    }
    return limit;
  }

  close(): void {
    this.raw.close();
  }

  async #lastIn(start: Position, end: number): Promise<Boundary | undefined> {
    let found: Boundary | undefined;
    for await (const {fields, records, offsets, settled} of this.#input.batches({...start, end})) {
      const times = this.#timeRule && timeReader(this.#timeRule, fields, this.#job.partition);
      for (let at = offsets.findLastIndex(offset => offset < settled.offset); at >= 0; at--) {
        const time = times?.timeOf(records[at] ?? []) ?? null;
        if (times && time === null) continue;
        found = {...settled, lastTime: time === null ? undefined : {time, isLocal: !times?.zoned()}};
        break;
      }
    }
    return found;
  }
}
