import type {BatchBuilder} from '../batch-builder.ts';
import {cellOf} from '../numbers.ts';
import type {Cell} from '../records.ts';
import {withoutColourCodes} from '../text/lines.ts';
import type {Line} from '../text/lines.ts';
import {shareOf} from './format.ts';
import type {TextFormat} from './format.ts';
import {singleLineParser} from './line-records.ts';
import {closingQuote} from './quotes.ts';

export const accessFields = 'time ip remote_user method path query protocol status bytes referer agent'.split(' ');

/** Up to the quote that opens the request. Apache's vhost_combined puts `host:port` first, and proxies list addresses. */
export const opening =
  /^(?:([\w.-]+:\d+) (?=\S+ \S+ \S+ \[))?([^\s,]+)(?:, ?[^\s,]+){0,9} \S+ ([^[]{1,256}?) +\[([^\]]{10,40})\] +"/;
/** From the quote that closes it. A garbage request can hold bare quotes, so the status marks its end. */
export const outcome = /" +(\d{3}|-) +(\d+|-)(?= |$)/g;
const isMethod = /^[A-Z][A-Z_-]*$/;

function orMissing(text: string): string | null {
  return text === '-' || text === '' ? null : text;
}

/** Method, path, query and protocol. What is no request at all, such as a TLS handshake, is kept as the path. */
export function requestCells(raw: string): Cell[] {
  // Flask colours the whole request by its status.
  const request = raw.startsWith('\x1b') ? withoutColourCodes(raw) : raw;
  const methodEnd = request.indexOf(' ');
  const method = request.slice(0, methodEnd);
  if (methodEnd < 0 || !isMethod.test(method)) return [null, orMissing(request), null, null];
  const lastSpace = request.lastIndexOf(' ');
  const targetEnd = lastSpace > methodEnd && request.startsWith('HTTP/', lastSpace + 1) ? lastSpace : request.length;
  const queryStart = request.indexOf('?');
  const pathEnd = queryStart < 0 || queryStart > targetEnd ? targetEnd : queryStart;
  const query = request.slice(pathEnd + 1, targetEnd);
  return [method, request.slice(methodEnd + 1, pathEnd), query || null, request.slice(targetEnd + 1) || null];
}

/** A quote closes a field only before a space or the end of the line. */
function fieldEnd(text: string, from: number): number {
  let end = closingQuote(text, from);
  while (end + 1 < text.length && text[end + 1] !== ' ') end = closingQuote(text, end + 1);
  return end;
}

/** Adds what follows the size: the referer and agent if they are quoted, then extras. False if a quote is left open. */
function addTrailingFields(record: Cell[], text: string, from: number, builder: BatchBuilder): boolean {
  let extras = 0;
  let end = from;
  for (let start = from; start < text.length; start = end + 1) {
    if (text[start] === ' ') {
      end = start;
      continue;
    }
    const isQuoted = text[start] === '"';
    end = isQuoted ? fieldEnd(text, start + 1) : text.indexOf(' ', start);
    if (end < 0) end = text.length;
    const raw = text.slice(isQuoted ? start + 1 : start, end);
    const value = orMissing(isQuoted && raw.includes('\\') ? raw.replaceAll(/\\(["\\])/g, '$1') : raw);
    if (isQuoted && extras === 0 && record.length < accessFields.length) record.push(value);
    else builder.set(record, `extra${++extras}`, value && cellOf(value));
    if (isQuoted && end === text.length) return false;
  }
  return true;
}

function readLine({text, ending}: Line, builder: BatchBuilder): Cell[] | string {
  const start = opening.exec(text);
  if (start === null) return 'the line is not in the Common or Combined log format';
  outcome.lastIndex = start[0].length;
  const end = outcome.exec(text);
  if (end === null) return 'the line has no status and size after its request';

  const [method = null, path = null, query = null, protocol = null] = requestCells(
    text.slice(start[0].length, end.index),
  );
  const status = end[1] === '-' ? null : Number(end[1]);
  const bytes = end[2] === '-' ? null : cellOf(end[2]!);
  const record = [start[4]!, start[2]!, orMissing(start[3]!), method, path, query, protocol, status, bytes];
  if (!addTrailingFields(record, text, outcome.lastIndex, builder)) {
    if (ending === '') return 'the last line is incomplete: a quote is still open';
    builder.countOddity('lines are cut short inside their last quoted field');
  }
  if (start[1] !== undefined) builder.set(record, 'vhost', start[1]);
  return record;
}

export const access: TextFormat = {
  name: 'access',
  recognises({texts}) {
    const matches = (text: string) => text.includes(']') && opening.test(text);
    return shareOf(texts, matches) >= (matches(texts[0] ?? '') ? 0.2 : 0.4);
  },
  prepare: () => ({
    parser(builder) {
      for (const field of accessFields) builder.column(field);
      return singleLineParser(builder, line => readLine(line, builder));
    },
  }),
};
