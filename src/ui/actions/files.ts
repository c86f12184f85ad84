import {existsSync, readdirSync, statSync} from 'node:fs';
import {homedir} from 'node:os';
import {dirname, join, resolve} from 'node:path';
import {UsageError} from '../../query/errors.ts';
import {displayPath} from '../../query/paths.ts';
import {formatBytes} from '../../render/cells.ts';
import {Picker} from '../dialogs/picker.ts';
import type {Item} from '../dialogs/picker.ts';
import type {Explorer} from '../state/explorer.ts';
import type {TaskControl} from '../state/tasks.ts';
import {ask} from './ask.ts';

type FileQuestion = {
  title: string;
  /** A folder, or a pattern such as `*.log`, will do too. */
  several?: boolean;
  choose(path: string): void;
};

const naturally = new Intl.Collator('en', {numeric: true}).compare;

function expandHome(path: string): string {
  return path.replace(/^~(?=\/|$)/, () => homedir());
}

/** A URL, `host:path` and `journal:` stay as typed, unless a local file has that name. */
function typedPath(text: string, folder: string): string {
  const local = resolve(folder, expandHome(text));
  return /^[^/]+:/.test(text) && !existsSync(local) ? text : local;
}

/** Undefined for whatever cannot be looked at: a broken link, a missing file, a folder without permission. */
function statsOf(path: string) {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

type OutputQuestion = {title: string; suggestion?: string; write(path: string, control: TaskControl): Promise<void>};

/** Asks where to write, and asks again before replacing a file. */
export function askForOutput(explorer: Explorer, {write, ...question}: OutputQuestion): void {
  let warnedOf: string | undefined;
  ask(explorer, {
    ...question,
    doing: 'Writing',
    async submit(text, control) {
      if (text === '') throw new UsageError('Type the name of a file, or press Esc.');
      const path = resolve(expandHome(text));
      if (existsSync(path) && warnedOf !== path) {
        warnedOf = path;
        throw new UsageError(`${text} exists. Enter again replaces it.`);
      }
      await write(path, control);
    },
  });
}

/** Browses from a folder. Typing narrows the list, or names any other path. */
export function pickFile(explorer: Explorer, question: FileQuestion, folder = process.cwd()): void {
  const {title, several, choose} = question;
  const enter = (path: string) => {
    try {
      pickFile(explorer, question, path);
    } catch {
      pickFile(explorer, question, folder);
      explorer.warn(`Cannot list ${displayPath(path)}.`);
    }
  };
  const item = (name: string, path = join(folder, name)): Item => {
    const stats = statsOf(path);
    if (stats?.isDirectory()) return {label: name.replace(/\/?$/, '/'), choose: () => enter(path)};
    return {label: name, detail: stats ? formatBytes(stats.size) : 'as typed', choose: () => choose(path)};
  };
  const isFolder = ({label}: Item) => Number(label.endsWith('/'));
  const entries = readdirSync(folder)
    .filter(name => !name.startsWith('.'))
    .sort(naturally)
    .map(name => item(name))
    .sort((a, b) => isFolder(b) - isFolder(a));
  const whole = several ? [{label: './', detail: 'every log in this folder', choose: () => choose(folder)}] : [];
  explorer.dialog = new Picker({
    title: `${title}: ${folder}`,
    items: [item('..', dirname(folder)), ...whole, ...entries],
    current: entries[0]?.label,
    typed: text => [item(text, typedPath(text, folder))],
  });
}
