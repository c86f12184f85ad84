import type {Choice, SkippedFile} from '../plan/choose.ts';

const maxNamed = 3;

function someOf(names: readonly string[]): string {
  const others = names.length - maxNamed;
  if (others <= 1) return names.join(', ');
  return `${names.slice(0, maxNamed).join(', ')} and ${others.toLocaleString('en')} other files`;
}

export function sentence(text: string): string {
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

/** One sentence for each different remark, however many files it is made of. */
export function groupedNotes(
  remarks: readonly {name: string; remark: string}[],
  word = (names: string, remark: string) => `${names}: ${remark}`,
): string[] {
  const names = new Map<string, string[]>();
  for (const {name, remark} of remarks) {
    if (!names.get(remark)?.push(name)) names.set(remark, [name]);
  }
  return [...names].map(([remark, files]) => sentence(word(someOf(files), remark)));
}

const asRemark = ({file, reason}: SkippedFile) => ({name: file.name, remark: reason});

/** Tells of every file that is not read, or is read under a profile that is not its own. */
export function choiceNotes({profile, assignments, skipped: passedOver, failed: faulty}: Choice): string[] {
  const foreigners = assignments.flatMap(({file, otherProfile: foreign}) =>
    foreign ? [{name: file.name, remark: foreign}] : [],
  );
  return [
    ...groupedNotes(faulty.map(asRemark), (names, reason) => `Could not read ${names}: ${reason}`),
    ...groupedNotes(passedOver.map(asRemark), (names, reason) => `Passed over ${names}: ${reason}`),
    ...groupedNotes(
      foreigners,
      (names, own) => `Merged ${names} into this ${profile} log, though the profile is ${own}`,
    ),
  ];
}

const singulars: Record<string, string> = {are: 'is', have: 'has', were: 'was', their: 'its', repeat: 'repeats'};

/** Oddities are phrased to follow a count of several, such as "rows have no time". */
export function oddityNotes(oddities: Record<string, number>): string[] {
  const ofOne = (phrase: string) =>
    phrase.replace(/s\b/, '').replaceAll(/\b(are|have|were|their|repeat)\b/g, word => singulars[word] ?? word);
  return Object.entries(oddities).map(([phrase, count]) =>
    sentence(`${count.toLocaleString('en')} ${count === 1 ? ofOne(phrase) : phrase}`),
  );
}
