import {readFileSync, renameSync, rmSync, writeFileSync} from 'node:fs';

/** Editors on Windows start a file with a byte-order mark. */
export function readJson(path: string): unknown {
  return JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''));
}

/** Writes atomically, by renaming a temporary file. */
export function writeJson(path: string, value: unknown): void {
  const tempPath = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(tempPath, `${JSON.stringify(value, undefined, 2)}\n`, {flush: true});
    renameSync(tempPath, path);
  } finally {
    rmSync(tempPath, {force: true});
  }
}
