// Lists the files at a path on a server, with `find` and `stat`. The server's shell expands `*`, `?` and `[a-c]`, so that
// only the folders that can match are searched. Every other character is quoted.
import {randomBytes} from 'node:crypto';
import {posix} from 'node:path';
import {ReadError} from '../../loaders/errors.ts';
import {globSource, isGlob, isHidden} from '../../loaders/sources/names.ts';
import {refuseTable} from '../../loaders/sources/tables.ts';
import {asBytes, asText, quoted} from './shell.ts';
import type {Shell} from './shell.ts';

export type ServerFile = {
  path: string;
  /** The path as one word for the server's shell. */
  word: string;
  /** Its device and inode, which a rename leaves as they are. */
  inode: string;
  size: number;
  modifiedMs: number;
  /** Differs whenever the content may. */
  stamp: string;
  named: boolean;
};

export type Problem = {path: string; reason: string};

/** GNU's and BusyBox's `stat`, and that of the BSDs and macOS. */
const statFormats = {
  'stat-c': {command: 'stat -L -c', inode: '%d:%i', listing: '%s|%Y|%d:%i|%y|%n'},
  'stat-f': {command: 'stat -L -f', inode: '%d:%i', listing: '%z|%m|%d:%i|%Fm|%N'},
};

function statOf({tools}: Shell) {
  const [, format] = Object.entries(statFormats).find(([tool]) => tools.has(tool)) ?? [];
  if (!format) throw new ReadError('the server has no `stat` command');
  return format;
}

/** A shell condition: the file's path still leads to the file that was listed. */
export function isSameFile(shell: Shell, {word, inode}: ServerFile): string {
  const stat = statOf(shell);
  return `[ "$(${stat.command} ${stat.inode} ${word} 2>/dev/null)" = ${quoted(inode)} ]`;
}

function withoutBraces(glob: string): string[] {
  const [, before, choices = '', after] = /^(.*?)\{([^{}]*,[^{}]*)\}(.*)$/s.exec(glob) ?? [];
  return before === undefined ? [glob] : choices.split(',').flatMap(choice => withoutBraces(before + choice + after));
}

/** What is below `**` is all listed, and matched here. */
function globWord(glob: string): string {
  const pieces = glob.replace(/[^/]*\*\*.*/s, '').split(/([*?]|\[[!^]?[\w.-]+\])/);
  return pieces.map((piece, at) => (at % 2 === 1 ? piece.replace('[^', '[!') : quoted(asBytes(piece)))).join('');
}

/** The shell starts in the home folder. A leading `./` keeps a name from passing for an option. */
function fromHome(path: string): string {
  return (path.startsWith('/') ? path : `./${path.replace(/^~(\/|$)/, '')}`).replace(/(?<=.)\/+$/, '');
}

function problemsIn(errors: readonly string[], root: string): Problem[] {
  return errors.flatMap(line => {
    if (/No such file|Not a directory|loop|Too many levels/i.test(line)) return [];
    const [, path = root, reason = line] =
      /^(?:find|stat): (?:can(?:'t|not) \w+ )?'?(\.?\/.*?)'?: ([^:]+)$/.exec(line) ?? [];
    return [{path, reason: reason.replace(/^[A-Z]/, letter => letter.toLowerCase())}];
  });
}

/** Gives nothing if the path leads nowhere. As in a local folder, hidden names are left out unless they are asked for. */
export async function listServerFiles(shell: Shell, asked: string) {
  const root = fromHome(asked);
  const stat = statOf(shell);
  // A name may hold line ends, so each file starts with a mark.
  const mark = randomBytes(8).toString('hex');
  const literal = quoted(asBytes(root));
  const {text, errors} = await shell.text(`
    set -- ${literal}
    if [ -e "$1" ]; then echo literal; else set -- ${withoutBraces(root).map(globWord).join(' ')}; fi
    find -L "$@" -type f -exec ${stat.command} '${mark}${stat.listing}' {} +`);
  const [facts = '', ...entries] = text.split(mark);

  const isPattern = isGlob(root) && !facts.includes('literal');
  const segments = root.split('/');
  const fixed = isPattern ? segments.findIndex(isGlob) : segments.length;
  const isAskedFor = (name: string) =>
    segments.slice(fixed).some(segment => isHidden(segment) && segment[0] === name[0]);
  const isShown = (path: string) =>
    path
      .split('/')
      .slice(fixed)
      .every(name => !isHidden(name) || isAskedFor(name));
  const pattern = root.includes('**') && isPattern ? new RegExp(`^${globSource(root)}(?:/|$)`, 's') : /^/;

  const files = new Map<string, ServerFile>();
  for (const entry of entries) {
    const [size, seconds, inode = '', modified, ...rest] = entry.slice(0, -1).split('|');
    const bytes = rest.join('|');
    const path = asText(bytes).replaceAll(/\/+/g, '/');
    const named = path === root;
    if (!named) refuseTable(path);
    if (!pattern.test(path) || !isShown(path)) continue;
    const stamp = [inode, size, modified].join('|');
    const file = {path: posix.normalize(path), word: quoted(bytes), inode, size: Number(size), stamp, named};
    // A file that is reached twice, as by a link, counts once.
    const other = files.get(stamp);
    if (!other || file.path < other.path) files.set(stamp, {...file, modifiedMs: Number(seconds) * 1000});
  }
  const problems = problemsIn(errors, root)
    .filter(({path}) => isShown(path))
    .map(problem => ({...problem, path: posix.normalize(problem.path)}));
  const isFound = files.size > 0 || facts.includes('literal');
  return isFound || problems.length > 0 ? {files: [...files.values()], problems} : undefined;
}
