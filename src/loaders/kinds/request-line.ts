import type {Cell} from '../records.ts';
import {withoutColourCodes} from '../text/lines.ts';

const isMethod = /^[A-Z][A-Z_-]*$/;

export const httpMethods = 'GET|POST|PUT|DELETE|HEAD|OPTIONS|PATCH|CONNECT|TRACE|PROPFIND|PURGE';

export const requestFields = ['method', 'path', 'query', 'protocol'];

export function orMissing(text: string): string | null {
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

/** An IPv6 address shows where its port starts only if it is in brackets. */
export function withoutPort(address: string): string {
  const colon = address.indexOf(':');
  if (colon < 0) return address;
  const found = /^\[([^\]]+)\](?::\d+)?$|^((?:::ffff:)?\d+(?:\.\d+){3}|[a-z][\w.-]*|::1):\d+$/i.exec(address);
  return found && (found[2] !== '::1' || address.length > 8) ? (found[1] ?? found[2]!) : address;
}
