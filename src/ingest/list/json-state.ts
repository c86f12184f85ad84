import {readFileSync, renameSync, writeFileSync} from 'node:fs';

/** What is kept in the cache can be made again, so a file that is missing or garbled counts as never written. */
export function readState<State>(path: string): State | undefined {
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    return undefined;
  }
}

/** Another process sees the old state or the new, never a part. */
export function writeState(path: string, state: unknown): void {
  const partial = `${path}.${process.pid}.part`;
  writeFileSync(partial, JSON.stringify(state), {mode: 0o600});
  renameSync(partial, path);
}
