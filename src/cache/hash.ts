import {createHash} from 'node:crypto';

/** A short hash of any JSON value. */
export function hashOf(value: unknown): string {
  const text = JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? {bigint: String(part)} : part));
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}
