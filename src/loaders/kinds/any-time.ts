// The time of a line in a layout that the catalogue does not have, wherever it stands in the line's head.

import {timestampPattern} from '../formats/entry-parts.ts';

const clock = String.raw`\d\d:\d\d:\d\d(?:[.,]\d{1,9})?`;
const month = '(?:[Jj]an|[Ff]eb|[Mm]ar|[Aa]pr|[Mm]ay|[Jj]un|[Jj]ul|[Aa]ug|[Ss]ep|[Oo]ct|[Nn]ov|[Dd]ec)';
const monthAndDay = String.raw`(?:0\d|1[0-2])[0-3]\d`;

const rarerTimes = [
  String.raw`\d{4}[-/ ][A-Z][a-z]{2}[-/ ]\d\d? ${clock}`,
  String.raw`\d\d?[-/ ][^\s\d/-]{3,9}[-/ ]\d{4}[ :]${clock}`,
  String.raw`\d\d${month}\d{4} ${clock}`,
  String.raw`\d\d-${month}-\d\d ${clock}`,
  String.raw`${month}[-/]\d\d[-/]\d{4} ${clock}`,
  String.raw`[A-Z][a-z]{3,8} \d\d?,? \d{4},? \d?\d:\d\d:\d\d(?: [AP]M)?`,
  String.raw`(?:19|20)\d{6}[T _-](?:${clock}|\d{6}(?:\.\d+)?)Z?`,
  String.raw`\d{4}[-./]\d\d[-./]\d\d[-_ T:]\d\d[.:]\d\d[.:]\d\d(?:[.:,]\d+)?`,
];

/** Times that are read only once they are respelled. They say less, so they are tried after all others. */
const respellings = [
  [String.raw`(\d\d)(${monthAndDay}) (${clock})`, '20$1$2 $3'],
  [String.raw`(${monthAndDay})/(\d\d)(\d\d)(\d\d\.\d+)`, '$1 $2:$3:$4'],
  [String.raw`([01]\d)[-/]([0-3]\d)[| ](${clock})`, '$1-$2 $3'],
  [String.raw`(\d\d?) (${month}) (${clock})`, '$2 $1 $3'],
].map(([source, spelling]) => ({
  pattern: new RegExp(String.raw`^(.{0,40}?(?<![\w.])|[DIWEF])\[?(${source})\]?`),
  time: new RegExp(source!),
  spelling: spelling!,
}));

const timeInHead = new RegExp(
  String.raw`^(.{0,100}?)(?<![\w.])(?:\[ ?)?(${timestampPattern}|${rarerTimes.join('|')})(?: ?\])?`,
);
/** Seconds or milliseconds since 1970, from 2001 to 2033, first in the line or after a level. */
const leadingEpoch = /^(\[ ?[A-Z]{4,5}\] (?=\[))?\[?(1\d{9}(?:\.\d{1,9}|\d{3})?)\]?(?=[\s:|,])/;
/** A clock without a day is no time, but it shows where a record starts. */
const leadingClock = new RegExp(String.raw`^()\[(${clock}(?:,\d{3})?)\](?= [\[<])`);

export type FoundTime = {before: string; time: string; after: string};

const partsOf = (text: string, [matched, before = '', time]: RegExpExecArray): FoundTime => ({
  before,
  time: time!,
  after: text.slice(matched.length),
});

export function findTime(text: string): FoundTime | undefined {
  const epoch = leadingEpoch.exec(text);
  if (epoch) return partsOf(text, epoch);
  if (!/\d[:.]\d\d[:.]|\d{6}/.test(text)) return undefined;
  const found = leadingClock.exec(text) ?? timeInHead.exec(text);
  if (found) return partsOf(text, found);
  for (const {pattern, time, spelling} of respellings) {
    const rare = pattern.exec(text);
    if (rare) return {...partsOf(text, rare), time: rare[2]!.replace(time, spelling)};
  }
  return undefined;
}
