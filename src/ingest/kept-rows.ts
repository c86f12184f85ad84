// Rows that are kept beside a dataset across its versions, such as a day's totals. Each set is a file. Its first row
// identifies the reads that loaded its time range, and the set is stale once that differs. Appending to a log keeps the
// id of its read.

import {join} from 'node:path';
import {hashOf} from '../cache/hash.ts';
import {readRows, writeRows} from '../cache/results.ts';
import type {KeptKey} from '../query/engine.ts';
import type {Row} from '../query/value.ts';
import type {Loaded} from './dataset/loaded.ts';

const folderName = 'totals';

function stampOf({catalog}: Loaded, {stamp, from, to}: KeptKey): string {
  const reads = catalog.files.flatMap(({reading}) => {
    const span = reading?.tally.span;
    return span && span.first < to && span.last >= from ? [reading.id ?? reading.fingerprint.whole] : [];
  });
  return hashOf([stamp, reads]);
}

export function keepRows(loaded: Loaded, folder: string, key: KeptKey, rows: Row[]): void {
  writeRows(join(folder, folderName), '', hashOf(key.name), [[stampOf(loaded, key)], ...rows]);
}

export function recallRows(loaded: Loaded, folder: string, key: KeptKey): Row[] | undefined {
  const kept = readRows(join(folder, folderName, hashOf(key.name)));
  return kept?.[0]?.[0] === stampOf(loaded, key) ? kept.slice(1) : undefined;
}
