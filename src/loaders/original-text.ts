import {closeSync, openSync, readSync} from 'node:fs';
import {contentOf} from './content.ts';
import {fileError} from './errors.ts';
import type {ReadPlan} from './content-reader.ts';
import {decoderFor} from './text/encoding.ts';

type ByteRange = {offset: number; length: number};

/** A range, and where its bytes go in the one buffer that holds them all. */
type RangeCopy = ByteRange & {start: number};

function copyFromPlain(path: string, copies: readonly RangeCopy[], into: Buffer): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (const {offset, length, start} of copies) readSync(descriptor, into, start, length, offset);
  } catch (error) {
    throw fileError(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Decompresses the file once, and no further than needed. */
async function copyFromCompressed(path: string, copies: readonly RangeCopy[], into: Buffer): Promise<void> {
  const pending = copies.filter(({length}) => length > 0).sort((a, b) => a.offset - b.offset);
  let position = pending[0]?.offset ?? 0;
  let next = 0;
  for await (const chunk of pending.length > 0 ? contentOf(path, position) : []) {
    const end = position + chunk.length;
    for (let at = next; at < pending.length && pending[at]!.offset < end; at++) {
      const {offset, length, start} = pending[at]!;
      const [from, to] = [Math.max(offset, position), Math.min(offset + length, end)];
      if (from < to) chunk.copy(into, start + from - offset, from - position, to - position);
      if (at === next && offset + length <= end) next++;
    }
    if (next === pending.length) break;
    position = end;
  }
}

/** The text of some records as their file has it, in the order asked for. */
export async function originalText(path: string, plan: ReadPlan, ranges: readonly ByteRange[]): Promise<string[]> {
  let total = 0;
  const copies = ranges.map(({offset, length}) => ({offset, length, start: (total += length) - length}));
  const all = Buffer.alloc(total);
  await (plan.compression ? copyFromCompressed : copyFromPlain)(path, copies, all);

  const decoder = decoderFor(plan.encoding ?? 'utf-8');
  const texts: string[] = [];
  for (const {start, length} of copies) {
    const bytes = all.subarray(start, start + length);
    await decoder.prepare(bytes);
    texts.push(decoder.decode(bytes, 0, bytes.length));
  }
  return texts;
}
