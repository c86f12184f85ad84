import {readHead} from '../bytes/chunks.ts';
import type {Head} from '../bytes/chunks.ts';
import type {Content} from '../content.ts';

/** The bytes that detection looks at, and where in the file they start. */
export type TextHead = Head & {offset: number};

const maxHeadBytes = 2 * 1024 * 1024;
const nulPrefix = Buffer.alloc(8);

/** A log that was truncated under its writer starts with as many NULs as it had bytes. */
async function leadingNulCount(content: Content): Promise<number> {
  if (!content.head.bytes.subarray(0, nulPrefix.length).equals(nulPrefix)) return 0;
  let length = 0;
  for await (const chunk of content.chunks(0)) {
    if (!chunk.equals(Buffer.alloc(chunk.length))) return length + chunk.findIndex(byte => byte !== 0);
    length += chunk.length;
  }
  return length;
}

/** The usual head, unless it is a hole or too short to hold a wide header and a row. */
export async function textHead(content: Content): Promise<TextHead> {
  const offset = await leadingNulCount(content);
  const head = offset === 0 ? content.head : await readHead(content.chunks(offset), {salvage: true});
  const hasTwoLines = ['\n', '\r'].some(end => head.bytes.indexOf(end) < head.bytes.lastIndexOf(end));
  if (head.isWhole || hasTwoLines) return {...head, offset};
  return {...(await readHead(content.chunks(offset), {salvage: true, length: maxHeadBytes})), offset};
}
