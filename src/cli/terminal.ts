import type {Style} from '../render/style.ts';
import {phrase} from '../render/text.ts';

/** No locale at all says nothing about the terminal, and nearly every one reads UTF-8. */
function localeLacksUtf8(): boolean {
  const locale = process.env.LC_ALL || process.env.LC_CTYPE || process.env.LANG;
  return Boolean(locale) && !/utf-?8/i.test(locale ?? '');
}

export function styleFor(isTerminal: boolean, ascii: boolean): Style {
  const {NO_COLOR, FORCE_COLOR, TERM} = process.env;
  const forced = Boolean(FORCE_COLOR) && FORCE_COLOR !== '0';
  return {ascii: ascii || localeLacksUtf8(), color: !NO_COLOR && (forced || (isTerminal && TERM !== 'dumb'))};
}

/** Writes a line for people to stderr. It may quote a log, so its control characters are escaped. */
export function printMessage(text: string): void {
  const style = styleFor(false, process.argv.includes('--ascii'));
  process.stderr.write(`${phrase(text, style)}\n`);
}

let isClosed = false;

/** Whether the reader of stdout has seen enough, as with `| head`. */
export function isOutputClosed(): boolean {
  return isClosed;
}

/** Writes to stdout no faster than it is read. A reader that leaves is no error, so a check still gives its status. */
export async function print(chunks: AsyncIterable<string> | Iterable<string>): Promise<void> {
  if (isClosed) return;
  for await (const chunk of chunks) {
    const error = await new Promise<Error | null | undefined>(resolve => process.stdout.write(chunk, resolve));
    if (!error) continue;
    isClosed = 'code' in error && error.code === 'EPIPE';
    if (isClosed) return;
    throw error;
  }
}
