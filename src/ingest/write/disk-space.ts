import {statfsSync} from 'node:fs';
import {dirname} from 'node:path';
import {evict, sizeOf} from '../../cache/eviction.ts';
import {DataError} from '../../query/errors.ts';
import type {Location} from '../location.ts';

/** A smaller load is not worth a look at the disk. */
const minCheckedBytes = 2 ** 20;

const inMegabytes = (bytes: number) => `${Math.ceil(bytes / 2 ** 20).toLocaleString('en')} MB`;

export function diskSpaceAdvice({isArchive}: Pick<Location, 'isArchive'>): string {
  const elsewhere = isArchive ? 'give --db a file on' : 'set LOGDRILL_CACHE to a folder on';
  return `Free some space (logdrill cache clear may help), or ${elsewhere} another disk.`;
}

/** Evicts from the cache as needed, and refuses a load that plainly cannot fit before it fills a disk. */
export function reserveDiskSpace(location: Location, bytes: number): void {
  if (bytes < minCheckedBytes) return;
  if (!location.isArchive) evict([location.folder, ...location.openFolders], bytes);
  const folder = dirname(location.database);
  const {bavail, bsize} = statfsSync(folder);
  // Rows often take less room than their text, and pages freed by earlier loads are used again.
  if (bavail * bsize + sizeOf(location.database) >= bytes / 2) return;
  throw new DataError(
    `Loading needs about ${inMegabytes(bytes)} of disk space in ${folder}, and ${inMegabytes(bavail * bsize)} are free. ` +
      diskSpaceAdvice(location),
  );
}
