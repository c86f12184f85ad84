import {displayPath} from '../../query/paths.ts';
import {counted} from '../../query/words.ts';
import {formatBytes} from '../../render/cells.ts';
import {notesOf} from '../../render/outline.ts';
import {TextViewer} from '../dialogs/text-viewer.ts';
import {withKeys} from '../drawing/key-names.ts';
import {keySections, labelsOf} from '../keys.ts';
import {onPage} from './handler.ts';
import type {Handler} from './handler.ts';

const maxFilesListed = 200;

export const help: Handler = explorer => () => {
  const sections = keySections.map(({title, bindings}) => ({
    title,
    entries: bindings.map(binding => ({label: labelsOf(binding).slice(0, 2).join(' '), text: binding.help})),
  }));
  explorer.dialog = new TextViewer('Keys', sections);
};

export const about = onPage(({explorer, log, answer: {result, datasetInfo}}) => () => {
  const {dataset, profile, roles, zone} = datasetInfo;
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
    {title: 'Notes', entries: notes.map(note => ({label: 'note', text: withKeys(note)}))},
    {title: 'This view', entries: Object.entries(facts).flatMap(([label, text]) => (text ? [{label, text}] : []))},
    {title: counted(dataset.files.length, 'file'), entries: files},
  ];
  explorer.dialog = new TextViewer(
    'About',
    sections.filter(({entries}) => entries.length > 0),
  );
});
