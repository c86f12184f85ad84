import {messageOf} from '../../query/errors.ts';
import {answeringTo} from '../../query/fields.ts';
import {compileRegex} from '../../query/regex/compile.ts';
import {parseExtraction} from '../../query/regex/extraction.ts';
import {counted, formatCount} from '../../query/words.ts';
import type {Preview} from '../dialogs/prompt.ts';

/** A row to try a pattern on: its message, and its fields' texts. */
export type Sample = {message: string; fields: {name: string; text: string}[]};

const maxSampleLength = 2000;
/** A pattern that backtracks is stopped after this, since it is tried again at every key. */
const maxDelayMs = 100;

const distinct = <Line extends {text: string}>(lines: Line[]) => [
  ...new Map(lines.map(line => [line.text, line])).values(),
];

/** What `--extract` would make of some rows. While the pattern is unfinished, the rows as they are. */
export function previewExtraction(text: string, samples: readonly Sample[]): Preview {
  const plain = distinct(samples.map(({message}) => ({text: message.slice(0, maxSampleLength)})));
  if (text === '') return {summary: 'Each named group becomes a field', lines: plain};
  try {
    const isField = (name: string) => answeringTo(name, samples[0]?.fields ?? []).length > 0;
    const {field, pattern} = parseExtraction(text, isField);
    const regex = compileRegex(pattern, maxDelayMs);
    const matched = samples.flatMap(({message, fields}) => {
      const source = (field === undefined ? message : (answeringTo(field, fields)[0]?.text ?? '')).slice(
        0,
        maxSampleLength,
      );
      const match = regex.exec(source);
      const values = Object.entries(match?.groups ?? {}).flatMap(([name, value]) =>
        value === undefined ? [] : `${name}=${value}`,
      );
      return match ? [{text: source, match: match[0], result: values.join(' ')}] : [];
    });
    const summary = `Matches ${formatCount(matched.length)} of ${counted(samples.length, 'row')} from here on`;
    return {summary, isGood: matched.length > 0, lines: matched.length > 0 ? distinct(matched) : plain};
  } catch (error) {
    return {
      summary: `The pattern ${messageOf(error).replace(/Invalid regular expression: \/.*\/\w*: /, '')}`,
      lines: plain,
    };
  }
}
