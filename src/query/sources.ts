// A source is a log file together with its rotations: `app.log`, `app.log.1` and `app.log-20240501.gz` are all
// `app.log`. Its name keeps the folders below the one that all files share, so that `web-1/app.log` and
// `web-2/app.log` stay apart.

import type {Dataset, FileSummary} from './dataset.ts';

const compression = /\.(gz|bz2|zst|xz|zip)$/i;
const date = String.raw`(?:19|20)\d\d[-_.]?[01]\d[-_.]?[0-3]\d(?:[-_T.]?\d\d(?:[-_:.]?\d\d){0,2}(?:\.\d{3})?Z?)?`;
const stamp = String.raw`(?:${date}|(?:19|20)\d\d-[01]\d|1\d{9})`;
const extension = String.raw`(?=\.[a-z]\w*$)`;

const rotationMarks = [
  // app.log.1, app.log-20240501, app.log.2024-05-01.3, Xorg.0.log.old. The last part of an address is no number of a rotation.
  new RegExp(String.raw`[-_.]${stamp}(?:[-_.]\d{1,10})?$|(?<=[a-z]\d*)\.\d{1,4}$|\.old$`, 'i'),
  // app-2024-05-01.log, app-2024-05-01.3.log, app.1.log. But web-1.log and web-2.log are two logs.
  new RegExp(
    String.raw`(?:[-_.]|(?<=[a-z]))${stamp}(?:[-_.]\d{1,4})?${extension}|(?<=[a-z])\.\d{1,4}${extension}`,
    'i',
  ),
  // IIS.
  new RegExp(String.raw`(?<=^(?:u_)?ex)\d{6,8}${extension}`, 'i'),
];
const namedByDate = new RegExp(String.raw`^${date}(?=\.[a-z]\w*$|$)`, 'i');

function nameStart(path: string): number {
  return Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1;
}

/** The folder that all the paths are in, with its last separator. */
export function commonFolder(paths: readonly string[]): string {
  let folder = paths[0]?.slice(0, nameStart(paths[0])) ?? '';
  for (const path of paths) {
    while (!path.startsWith(folder)) folder = folder.slice(0, nameStart(folder.slice(0, -1)));
  }
  return folder;
}

/** The kind of a file's rows, unless a row says otherwise. */
export function kindOfFile({kind, format}: FileSummary): string {
  return kind ?? format;
}

/** Whether the files are several logs of several kinds, which are best shown first by `sources`. */
export function hasSeveralKinds({files, profile}: Dataset): boolean {
  if (!['app', 'access', 'generic'].includes(profile)) return false;
  const filled = files.filter(({rows}) => rows > 0);
  return new Set(filled.map(kindOfFile)).size > 1 && new Set(filled.map(({path}) => sourceOf(path, ''))).size > 1;
}

/** The name of a file's source, given the folder that all files share. */
export function sourceOf(path: string, folder: string): string {
  if (path === '-') return 'stdin';
  const start = nameStart(path);
  const fileName = path.slice(start).replace(compression, '').replace(namedByDate, '*');
  const name = rotationMarks.reduce((rest, mark) => rest.replace(mark, ''), fileName);
  return path.slice(folder.length, start) + (name || path.slice(start));
}
