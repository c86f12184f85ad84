import {displayPath} from '../../query/paths.ts';
import {step} from '../../query/view.ts';
import type {View} from '../../query/view.ts';
import {counted} from '../../query/words.ts';
import {formatBytes} from '../../render/cells.ts';
import {notesOf} from '../../render/outline.ts';
import {TextViewer} from '../dialogs/text-viewer.ts';
import {keyFor, withKeys} from '../drawing/key-names.ts';
import {keySections, labelsOf, viewKeys} from '../keys.ts';
import type {Binding} from '../keys.ts';
import {Page} from '../state/page.ts';
import {pushed} from '../state/stack.ts';
import {onPage} from './handler.ts';
import type {Handler, PageContext} from './handler.ts';

const maxFilesListed = 200;

export const help: Handler = explorer => () => {
  const isReading = explorer.log?.page instanceof Page && explorer.log.page.lines !== undefined;
  const comesFirst = ({bindings}: {bindings: Binding[]}) => Number(isReading && bindings.includes(viewKeys.around));
  const sections = keySections
    .toSorted((a, b) => comesFirst(b) - comesFirst(a))
    .map(({title, bindings}) => ({
      title,
      entries: bindings.map(binding => ({label: labelsOf(binding).slice(0, 2).join(' '), text: binding.help})),
    }));
  explorer.dialog = new TextViewer('Keys', sections);
};

function showAbout({explorer, log, answer: {result, datasetInfo}}: PageContext): void {
  const {dataset, profile, roles, zone, coverage} = datasetInfo;
  const unread = coverage.unreadFiles.map(({path, reason}) => ({
    label: 'file',
    text: `${displayPath(path)}: ${reason}`,
  }));
  const notes = [...new Set([...notesOf(result), ...dataset.notes])];
  const facts = {
    analysis: log.menu.find(({id}) => id === result.analysis)?.description,
    profile: `${profile.name}: ${profile.description}`,
    time: dataset.tables.log.timeField,
    zone: zone ?? 'times are shown as they were written',
    ...Object.fromEntries(Object.entries(roles).map(([role, field]) => [role, field?.name])),
  };
  const files = dataset.files.slice(0, maxFilesListed).map(({path, format, bytes, rows, rejected}) => ({
    label: format,
    text: [displayPath(path), formatBytes(bytes), counted(rows, 'row'), rejected > 0 && `${rejected} rejected`]
      .filter(Boolean)
      .join(' · '),
  }));
  const sections = [
    {title: 'Not read whole', entries: unread},
    {title: 'Notes', entries: notes.map(note => ({label: 'note', text: withKeys(note)}))},
    {title: 'This view', entries: Object.entries(facts).flatMap(([label, text]) => (text ? [{label, text}] : []))},
    {title: counted(dataset.files.length, 'file'), entries: files},
  ];
  explorer.dialog = new TextViewer(
    'About',
    sections.filter(({entries}) => entries.length > 0),
  );
}

export const about = onPage(context => () => showAbout(context));

/** The lines that were not understood; from there, or if there are none, the files that were not read whole. */
export const notUnderstood = onPage(context => {
  const {explorer, log, page, answer} = context;
  const {badLines, unreadFiles} = answer.datasetInfo.coverage;
  const listsThem = answer.result.analysis === 'rejects' && answer.options.lines === 'all';
  if (badLines === 0 || listsThem) {
    if (unreadFiles.length > 0) return () => showAbout(context);
    return listsThem ? 'These are the lines.' : 'Every line was understood.';
  }
  const view: View = {...page.view, compare: undefined, steps: [step('rejects', {lines: 'all'})]};
  return () =>
    explorer.go(pushed(log.stack, view), {}, () => {
      if (unreadFiles.length > 0)
        explorer.tell(`${keyFor('notUnderstood')} again shows the files that were not read whole`);
    });
});
