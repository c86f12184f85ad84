// The level of a line in a layout that the catalogue does not have. `findLevel` knows the usual ways to write one, and
// these are the others. Each must be set apart by its marks, since most levels are also ordinary words.

import {re} from '../catalogue/parts.ts';
import {findLevel, levelPattern} from '../formats/entry-parts.ts';

const cut = 'DEBG|DBUG|DEBU|ERRO|EROR|FATA|WARNI|CRITI';
const words =
  'Trace|Debug|Verbose|Display|Information|Info|Notice|Note|Warning|Warn|Error|Err|Critical|Crit|Fatal|Panic';
const lowerWords = words.toLowerCase();
/** Up to two parts of the head that are not plain words, such as a caller or a process. */
const parts = re`^[\s,:|-]*(?:\S*[\d:\]]\S* +){0,2}?`;

/** The group `mark` is the level with what sets it apart. */
const shapes = [
  re`${parts}(?<mark>\[(?<thread>[^\]/]{1,60})/(?<level>${levelPattern})\])`,
  re`${parts}(?<mark>[\[<|](?<level>[DIWEF]|${cut}|Note|dbg|inf|wrn|err)[\]>|])`,
  re`^[\s,:|-]*(?<mark>(?<level>(?:${cut})(?= )|(?:${cut}|${words})(?= {2}|\t| \[| \|)))`,
  re`^[\s,:|-]*(?<mark>\*?(?<level>${levelPattern}|${cut})(?:\*|(?=\[)))`,
  re`^[\s,:|-]*(?<mark>(?<level>[DIWEF])(?:!(?= )|(?= [\[(]|:? {2})))`,
  re`^[\s,:|-]*(?<mark>(?<level>${lowerWords})/)(?=[A-Z]\w+: )`,
  re`^[\s,:|-]*(?:\[[^\]]{0,20}\])?(?:[\w.-]+:|\S+\]:?) +(?<mark>(?<level>${words}|${lowerWords}) ?:)(?= )`,
  re`^[\s,:|-]*(?:\S+ )?(?<mark>\((?<level>${lowerWords}|${levelPattern})\):?)(?= )`,
  re`^[\s,:|-]*(?<mark>[a-z]+,(?<level>${lowerWords})(?:,[a-z]+)*)(?= )`,
].map(source => new RegExp(source, 'd'));

/** Most lines without a level start with plain words or have no such word at all, and no shape is tried on them. */
const anyLevel = new RegExp(re`\b(?:${levelPattern}|${cut}|${words}|${lowerWords}|[DIWEF]|dbg|inf|wrn)\b`);
const plainWords = /^[\s,:|-]*[A-Za-z][a-z]+ [a-z]+ /;
const maxHeadCharacters = 120;

/** Matches every text that a shape could, for a reader that leaves such lines to this one. */
export const mayHaveLevel = new RegExp(`^(?!${plainWords.source}).{0,${maxHeadCharacters}}?${anyLevel.source}`);

const names: Record<string, string> = {
  D: 'debug',
  DEBG: 'debug',
  DBUG: 'debug',
  DEBU: 'debug',
  ERRO: 'error',
  EROR: 'error',
  FATA: 'fatal',
  WARNI: 'warning',
  CRITI: 'critical',
  Note: 'info',
  Display: 'info',
};

export type FoundLevel = {level: string; start: number; end: number; thread?: string};

export function levelIn(text: string): FoundLevel | undefined {
  const usual = findLevel(text);
  if (usual || plainWords.test(text)) return usual;
  const head = text.slice(0, maxHeadCharacters);
  if (!anyLevel.test(head)) return undefined;
  for (const shape of shapes) {
    const found = shape.exec(head);
    if (found === null) continue;
    const {level = '', thread} = found.groups!;
    const [start, end] = found.indices!.groups!.mark!;
    return {level: names[level] ?? level, start, end, thread};
  }
  return undefined;
}
