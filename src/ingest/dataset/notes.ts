import {displayPath} from '../../query/paths.ts';
import {inSourceOrder} from '../catalog/catalog.ts';
import type {StoredFile} from '../catalog/catalog.ts';
import {choiceNotes, groupedNotes, oddityNotes, sentence} from './note-text.ts';
import type {Loaded} from './loaded.ts';
import {sumTallies} from '../read/tally.ts';

const counted = (count: number) => count.toLocaleString('en');

function damageNotes(files: readonly StoredFile[]): string[] {
  return files.flatMap(({path, reading}) => {
    if (reading?.damage === undefined) return [];
    const {damage, tally} = reading;
    const name = displayPath(path);
    if (tally.rows === 0) return [sentence(`Could not read ${name}: ${damage}`)];
    return [`${sentence(`Could not read ${name} to its end: ${damage}`)} Rows kept from it: ${counted(tally.rows)}.`];
  });
}

/** The notes come from the catalog, so they are given on every run and not only on the one that read the file. */
export function notesOn({catalog, listing, choice}: Loaded): string[] {
  const files = inSourceOrder(catalog.files);
  const {oddities} = sumTallies(files.flatMap(({reading}) => (reading ? [{...reading.tally, fields: []}] : [])));
  const problems = (listing?.problems ?? []).map(({path, reason}) => ({name: displayPath(path), remark: reason}));
  const guesses = files.flatMap(({path, reading}) =>
    (reading?.notes ?? []).map(remark => ({name: displayPath(path), remark})),
  );
  return [
    ...(listing?.notes ?? []),
    ...groupedNotes(problems, (names, reason) => `Could not read ${names}: ${reason}`),
    ...(listing?.missing ?? []).map(({error}) => sentence(error.message)),
    ...damageNotes(files),
    ...(choice ? choiceNotes(choice) : []),
    ...groupedNotes(guesses),
    ...oddityNotes(oddities),
  ];
}
