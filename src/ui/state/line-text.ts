import {levels, rankOf} from '../../query/levels.ts';
import type {PagedRow} from '../../query/pager.ts';
import type {Column} from '../../query/result.ts';
import type {Value} from '../../query/value.ts';

export type NamedValue = {name: string; text: string};

/** What the line view shows of a row. The texts are the log's own, and not yet safe to print. */
export type LineText = {
  /** The level, or a request's status. */
  level: string;
  source: string;
  /** With any field of several lines, such as a JSON record's stack trace, after it. */
  body: string;
  firstLine: string;
  moreLines: number;
  /** The other fields, where they say something that the body does not. */
  details: NamedValue[];
  /** Who wrote the line. It is shown only for the line under the cursor. */
  writer: NamedValue[];
};

export type LineOptions = {columns: readonly Column[]; timeField?: string; severalSources: boolean};

const writerFields = ['host', 'program', 'service', 'logger', 'thread', 'pid'];
const repeatedFields = /^(_.*|message|msg|body|level|severity|levelname|log\.level|loglevel|lvl|priority|facility)$/i;
const timeFields = /^(@?t|ts|time|@?timestamp|date|datetime|asctime)$/i;
const requestFields = ['method', 'path', 'query', 'protocol', 'request', 'status'];
const firstDetails = ['ip', 'duration_ms', 'bytes'];

const textOf = (value: Value | undefined) => (value === null || value === undefined ? '' : String(value));
const isWordCharacter = (character = '') => /[\p{L}\p{N}]/u.test(character);

function holdsWord(text: string, word: string): boolean {
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
    if (!isWordCharacter(text[at - 1]) && !isWordCharacter(text[at + word.length])) return true;
  }
  return false;
}

function rank(name: string): number {
  return firstDetails.includes(name) ? firstDetails.indexOf(name) : firstDetails.length;
}

export function lineTextOf({cells, line, time}: PagedRow, {columns, timeField, severalSources}: LineOptions): LineText {
  const values = columns.map(({name}, at) => ({name, text: textOf(cells[at])})).filter(({text}) => !/^-?$/.test(text));
  const valueOf = (wanted: string) => values.find(({name}) => name === wanted)?.text ?? '';
  const [said, program] = [textOf(line?.body).trim(), textOf(line?.program)];
  const isRequest = said === '' && (valueOf('path') || valueOf('request')) !== '';
  const target = valueOf('path') + valueOf('query').replace(/^(?=[^?])/, '?');
  const body = isRequest ? (target ? `${valueOf('method')} ${target}`.trim() : valueOf('request')) : said;
  const written = textOf(line?.level);
  // Servers log failed requests as info too, and then the status says more.
  const statusSaysMore = /^[45]\d\d$/.test(valueOf('status')) && (rankOf(written) ?? -1) < levels.indexOf('warn');
  const level = written === '' || statusSaysMore ? valueOf('status') : written;
  const isShownElsewhere = ({name, text}: NamedValue) =>
    (time !== null && (name === timeField || timeFields.test(name))) ||
    repeatedFields.test(name) ||
    writerFields.includes(name) ||
    (isRequest && requestFields.includes(name) && (name !== 'status' || text === level)) ||
    [level, program].includes(text) ||
    (!isRequest && holdsWord(body, text));
  const others = values.filter(value => !isShownElsewhere(value)).sort((a, b) => rank(a.name) - rank(b.name));
  const isBlock = ({text}: NamedValue) => text.trim().includes('\n');
  const prefix = severalSources && program !== '' && program !== valueOf('logger') ? `${program}: ` : '';
  const whole = [prefix + body, ...others.filter(isBlock).map(({name, text}) => `${name}: ${text.trim()}`)].join('\n');
  const [firstLine = '', ...more] = whole.split(/\r?\n/);
  return {
    level,
    source: severalSources ? textOf(line?.source) : program,
    body: whole,
    firstLine,
    moreLines: more.length,
    details: others.filter(value => !isBlock(value)),
    writer: writerFields.flatMap(name => values.filter(value => value.name === name)),
  };
}
