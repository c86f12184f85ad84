// One line of the Common or Combined format. This is the most common log of all, and the largest, so it is read by code
// that does little for the usual line.

import {catalogue} from '../catalogue/index.ts';
import type {Kind} from '../catalogue/kind.ts';
import {address} from '../catalogue/parts.ts';
import type {FieldPairs} from '../formats/line-records.ts';
import {closingQuote} from '../formats/quotes.ts';
import {cellOf} from '../numbers.ts';
import type {Cell} from '../records.ts';
import {addGroups, inMilliseconds, newEntry} from './entry.ts';
import {withoutBackslashes} from './escapes.ts';
import {patternOf} from './pattern.ts';
import {orMissing, requestCells, withoutPort} from './request-line.ts';

export const accessFields = 'time ip remote_user method path query protocol status bytes referer agent'.split(' ');

/** Up to the quote that opens the request. Apache's vhost_combined puts `host:port` first, and proxies list addresses. */
export const opening =
  /^(?:([\w.-]+:\d+) (?=\S+ \S+ \S+ \[))?([^\s,]+)(?:, ?[^\s,]+){0,9} \S+ ([^[]{1,256}?|[^\s[]+\[\S{0,64}) +\[([^\]]{10,40})\] +"/;
/**
 * From the quote that closes it. A garbage request can hold bare quotes, so the status marks its end. Traefik writes 0
 * for a connection that was taken over, as by a WebSocket.
 */
export const outcome = /" +(\d{3}|[0-]) +(\d+|-)(?= |$)/g;

const addresses = String.raw`${address}(?:, ?${address}){0,9}`;
export const listFirst = new RegExp(String.raw`^(?:\S+:\d+ )?(${address}(?:, ?[^\s,]+){1,9}) `);
const listSecond = new RegExp(String.raw`^(\S+) "?(${addresses})"? (?:\S+ )?(\S+) +\[`);
/** `"$http_x_forwarded_for" $remote_addr - $remote_user`, in which the address after the list is a proxy's. */
const quotedListFirst = new RegExp(String.raw`^"(-|${addresses})" (${address}) \S+ (\S+) +\[`);
const isAddress = new RegExp(`^${address}$`);
export const requestTime = /^(?:rt|request_time)[=:]"?(\d+(?:\.\d+)?)"?,?$/;

const tailKinds = catalogue.filter(({tail}) => tail !== undefined);

export type CombinedLine = {
  /** In the order of `accessFields`. */
  cells: Cell[];
  /** `extra1` and so on, and `vhost`. */
  extras?: FieldPairs;
  /** The common fields that those give. */
  added?: FieldPairs;
  kind?: Kind;
  hasOpenQuote?: boolean;
};

/** A quote closes a field only before a space or the end of the line. */
function fieldEnd(text: string, from: number): number {
  let end = closingQuote(text, from);
  while (end + 1 < text.length && text[end + 1] !== ' ') end = closingQuote(text, end + 1);
  return end;
}

/** The times and addresses of several upstreams are joined by `, ` or ` : `, and are one value. */
function bareEnd(text: string, from: number): number {
  let end = text.indexOf(' ', from);
  while (end > 0 && /^(?:, | : )(?:\d|-|unix:)/.test(text.slice(text[end - 1] === ',' ? end - 1 : end, end + 8))) {
    end = text.indexOf(' ', end + (text[end - 1] === ',' ? 1 : 3));
  }
  return end < 0 ? text.length : end;
}

function addFromExtras(line: CombinedLine, tail: string, seconds: number | undefined): void {
  const added = (line.added ??= []);
  for (const kind of tailKinds) {
    const groups = patternOf(kind.tail!).groups(tail);
    if (groups === undefined) continue;
    const entry = newEntry(kind);
    addGroups(entry, groups, kind);
    added.push(...[...entry.fields].filter(([field]) => !added.some(([known]) => known === field)));
    line.kind = kind;
    if (entry.fields.has('duration_ms')) return;
    break;
  }
  if (seconds !== undefined) added.push(['duration_ms', inMilliseconds(seconds, 's')]);
}

/** Adds what follows the size: the referer and agent if they are quoted, then extras. */
function addTrailingFields(line: CombinedLine, text: string, from: number): void {
  const {cells} = line;
  let [end, tailStart] = [from, from];
  let named: number | undefined;
  let decimal: number | undefined;
  for (let start = from; start < text.length; start = end + 1) {
    if (text[start] === ' ') {
      end = start;
      continue;
    }
    const isQuoted = text[start] === '"';
    end = isQuoted ? fieldEnd(text, start + 1) : bareEnd(text, start);
    const raw = text.slice(isQuoted ? start + 1 : start, end);
    const value = orMissing(isQuoted ? withoutBackslashes(raw) : raw);
    if (isQuoted && end === text.length) line.hasOpenQuote = true;
    if (isQuoted && line.extras === undefined && cells.length < accessFields.length) {
      cells.push(value);
      tailStart = end + 1;
      continue;
    }
    const cell = value && cellOf(value);
    (line.extras ??= []).push([`extra${line.extras.length + 1}`, cell]);
    if (typeof cell === 'number' && (isQuoted ? raw.at(-4) === '.' : raw.includes('.')) && cell < 1e8) decimal ??= cell;
    else if (raw[0] === 'r' && requestTime.test(raw)) named ??= Number(requestTime.exec(raw)![1]);
  }
  if (line.extras?.some(([, cell]) => cell !== null)) addFromExtras(line, text.slice(tailStart), named ?? decimal);
}

/** Before the time there may be forwarded addresses, or a virtual host without its port. */
function readUnusualClient(line: CombinedLine, text: string): void {
  const [, forwarded, peer, peerUser] = quotedListFirst.exec(text) ?? [];
  if (forwarded !== undefined) {
    line.cells[1] = forwarded === '-' ? peer! : forwarded.split(',')[0]!;
    line.cells[2] = orMissing(peerUser!);
    if (forwarded !== '-') (line.added ??= []).unshift(['forwarded_for', forwarded]);
    return;
  }
  const [, first = '', second, user = ''] = listSecond.exec(text) ?? [];
  const isHost = second !== undefined && !isAddress.test(withoutPort(first)) && !first.endsWith(',') && first !== '-';
  const list = listFirst.exec(text)?.[1] ?? (isHost && !second.includes(',') ? undefined : second);
  if (second !== undefined && !first.endsWith(',')) line.cells[2] = orMissing(user);
  if (isHost) {
    line.cells[1] = second.split(',')[0]!;
    (line.extras ??= []).push(['vhost', first]);
  }
  if (list !== undefined) (line.added ??= []).unshift(['forwarded_for', list]);
}

function outcomeOf(text: string, from: number): RegExpExecArray | null {
  outcome.lastIndex = from;
  const first = outcome.exec(text);
  if (first === null || text[first.index - 1] !== '\\') return first;
  // A client can put an escaped quote and a false status into its request.
  outcome.lastIndex = closingQuote(text, from);
  const second = outcome.exec(text);
  return second?.index === closingQuote(text, from) ? second : first;
}

export const notCombined = 'the line is not in the Common or Combined log format';

/** A line with no user, escape or extra field, as nearly all are. */
const plainLine =
  /^([\d.]+|[\da-f:]+) - - \[([^\]]{26})\] "([A-Z]+) (\/[^ "\\?]*)(?:\?([^ "\\]*))? (HTTP\/[\d.]+)" (\d{3}) (\d+) "([^"\\]*)" "([^"\\]*)"$/;

/** The line's parts, or the reason why it has none. */
export function readCombined(text: string): CombinedLine | string {
  const plain = plainLine.exec(text);
  if (plain === null) return readAnyCombined(text);
  return {
    cells: [
      plain[2]!,
      withoutPort(plain[1]!),
      null,
      plain[3]!,
      plain[4]!,
      plain[5] || null,
      plain[6]!,
      Number(plain[7]),
      cellOf(plain[8]!),
      orMissing(plain[9]!),
      orMissing(plain[10]!),
    ],
  };
}

/** It gives the same for a plain line, but more slowly. */
export function readAnyCombined(text: string): CombinedLine | string {
  const start = opening.exec(text);
  if (start === null) return notCombined;
  const end = outcomeOf(text, start[0].length);
  if (end === null) return 'the line has no status and size after its request';

  const request = text.slice(start[0].length, end.index);
  const [method = null, path = null, query = null, protocol = null] = requestCells(
    request.includes('\\') && /^[A-Z]+ /.test(request) ? withoutBackslashes(request) : request,
  );
  const status = end[1] === '-' ? null : Number(end[1]);
  const bytes = end[2] === '-' ? null : cellOf(end[2]!);
  const [, vhost, client = '', user = ''] = start;
  const remoteUser = user === '-' || user === '""' ? null : withoutBackslashes(user);
  const line: CombinedLine = {
    cells: [
      start[4]!,
      client.includes(':') ? withoutPort(client.replace(/^[A-Z]+:werkzeug:/, '')) : client,
      remoteUser,
      method,
      path,
      query,
      protocol,
      status,
      bytes,
    ],
  };
  addTrailingFields(line, text, end.index + end[0].length);
  if (vhost !== undefined && client !== '-') (line.extras ??= []).push(['vhost', vhost]);
  if (text.startsWith(' - ', client.length + (vhost === undefined ? 0 : vhost.length + 1)) && !user.includes(' '))
    return line;
  // Behind a syslog header or a logger's head, the first word is no address.
  if (/(?:^|[ T[])\d\d:\d\d:\d\d/.test(text.slice(0, start[0].lastIndexOf('[')))) return notCombined;
  readUnusualClient(line, text);
  return line;
}
