import {demoFolder} from '../../config/folders.ts';
import {machineLogs} from '../../config/machine-logs.ts';
import {recentSources} from '../../config/recent.ts';
import {listViews} from '../../config/views.ts';
import {demos, writeDemo} from '../../demos/index.ts';
import {displayPath, sourceName} from '../../query/paths.ts';
import {step} from '../../query/view.ts';
import type {Source, View} from '../../query/view.ts';
import {formatBytes, formatCell} from '../../render/cells.ts';
import {Picker} from '../dialogs/picker.ts';
import type {Explorer} from '../state/explorer.ts';
import {home, stackTo} from '../state/stack.ts';
import {StartScreen} from '../state/start.ts';
import type {StartItem} from '../state/start.ts';
import {pickFile} from './files.ts';
import type {Handler} from './handler.ts';

const maxRecent = 5;
const maxMachineLogs = 5;

function openView(explorer: Explorer, view: View, choosesFirstScreen = false): void {
  explorer.tasks.run('Opening', () => explorer.open(stackTo(view), {choosesFirstScreen}));
}

function openSource(explorer: Explorer, source: Source): void {
  openView(explorer, {source, steps: [step(home)]}, true);
}

function browse(explorer: Explorer): void {
  pickFile(explorer, {title: 'Open', several: true, choose: path => openSource(explorer, {paths: [path]})});
}

/** The journal and the logs that were written last. The others are one step further. */
function machineItems(explorer: Explorer): StartItem[] {
  const items = machineLogs().map(({name, paths, bytes, modifiedMs}) => ({
    section: 'On this machine',
    label: name,
    detail: [bytes !== undefined && formatBytes(bytes), modifiedMs !== undefined && writtenText(modifiedMs)]
      .filter(Boolean)
      .join(' · '),
    choose: () => openSource(explorer, {paths}),
  }));
  if (items.length <= maxMachineLogs + 1) return items;
  const more = {
    section: 'On this machine',
    label: `${items.length - maxMachineLogs} more…`,
    choose: () =>
      (explorer.dialog = new Picker({title: 'On this machine', items, current: items[maxMachineLogs]?.label})),
  };
  return [...items.slice(0, maxMachineLogs), more];
}

function writtenText(modifiedMs: number): string {
  const seconds = (Date.now() - modifiedMs) / 1000;
  return seconds < 60 ? 'written just now' : `written ${formatCell(seconds, 'seconds').split(' ')[0]} ago`;
}

function startItems(explorer: Explorer): StartItem[] {
  const saved = listViews().map(({name, view, report, damage = ''}) => ({
    section: 'Saved views',
    label: `@${name}`,
    detail: view
      ? [sourceName(view.source), report ? 'report' : view.steps[0].analysis, view.date].filter(Boolean).join(' · ')
      : 'damaged',
    choose: () => (view ? openView(explorer, view) : explorer.warn(damage)),
  }));
  const recent = recentSources()
    .filter(({paths}) => !paths[0]?.startsWith(demoFolder()))
    .slice(0, maxRecent)
    .map(source => ({
      section: 'Recent',
      label: sourceName(source),
      detail: source.paths.map(path => displayPath(path)).join(' '),
      choose: () => openSource(explorer, source),
    }));
  const made = demos.map(({name, title, description, tz}) => ({
    section: 'Demos',
    label: title,
    detail: description,
    choose: () =>
      explorer.tasks.run('Making the demo', async ({signal}) => {
        const path = await writeDemo(name, demoFolder());
        signal.throwIfAborted();
        openView(explorer, {source: {paths: [path]}, tz, steps: [step(home)]}, true);
      }),
  }));
  const own = {section: 'Your logs', label: 'Open a file or folder…', choose: () => browse(explorer)};
  return [...saved, ...recent, ...machineItems(explorer), ...made, own];
}

export function showStart(explorer: Explorer): void {
  void explorer.closeLog();
  explorer.start = new StartScreen(startItems(explorer));
}

export const openFile: Handler = explorer => () => browse(explorer);
