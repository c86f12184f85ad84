// Chooses how a text file is read. An envelope around its lines is looked for first, then the user's own kind, then the
// formats in their order. The catalogue is asked after the strict formats and before those that take nearly anything.

import {catalogue, kindNamed} from './catalogue/index.ts';
import type {Kind} from './catalogue/kind.ts';
import {OptionError} from './errors.ts';
import {shareOf} from './formats/format.ts';
import type {FirstLines, FormatReader, TextFormat} from './formats/format.ts';
import {textFormats} from './formats/index.ts';
import {listedKindOf, log4j, logfmt} from './formats/layered.ts';
import {ownKindOf} from './kinds/log-format.ts';
import {matches, patternOf} from './kinds/pattern.ts';
import {containerOf, isOfKind, layeredReader} from './kinds/detect-layout.ts';
import {tableKindOf, withTableKinds} from './kinds/table-kinds.ts';
import type {ReadOptions} from './records.ts';

type Chosen = {format: string; formatReader: FormatReader};

const formatNamed = (name: string) => textFormats.find(format => format.name === name);
const looseFormats = textFormats.slice(textFormats.indexOf(logfmt));
const strictFormats = textFormats.filter(format => !looseFormats.includes(format));

/** The kinds of text that `--input-format` can name, beside the formats. */
export const textKindNames = catalogue.flatMap(({name, patterns}) => (patterns ? [name] : []));

/** The format that lines of the catalogue would have without it, which says what their `message` is. */
function plainFormatOf(firstLines: FirstLines, options: ReadOptions): string {
  return [logfmt, log4j].find(format => format.recognises(firstLines, options))?.name ?? 'text';
}

function inContainer(firstLines: FirstLines, options: ReadOptions, container: Kind): Chosen {
  const reader = layeredReader(firstLines, {format: 'cri', container, own: options.kind});
  const {name} = container;
  if (name === 'cri' || name === 'timestamps') return {format: 'cri', formatReader: reader};
  if (name === 'docker') return {format: 'json', formatReader: reader};
  const texts = firstLines.texts.map(text => text.slice(patternOf(container.prefix!).exec(text)?.[0]?.length));
  const inner = textFormats.find(
    format =>
      ['json', 'access', 'syslog', 'logfmt', 'log4j'].includes(format.name) &&
      format.recognises({...firstLines, texts}, options),
  );
  return {format: inner?.name ?? 'text', formatReader: reader};
}

function prepared(format: TextFormat, firstLines: FirstLines, options: ReadOptions): Chosen {
  const formatReader = format.prepare(firstLines, options);
  return {
    format: format.name,
    formatReader: format.name === 'csv' ? withTableKinds(formatReader, firstLines, options.kind) : formatReader,
  };
}

function detected(firstLines: FirstLines, options: ReadOptions): Chosen {
  const strict = strictFormats.find(format => format.recognises(firstLines, options));
  if (strict) return prepared(strict, firstLines, options);
  if (tableKindOf(firstLines)) return prepared(formatNamed('csv')!, firstLines, {...options, header: 'none'});
  if (listedKindOf(firstLines) === undefined)
    return prepared(
      looseFormats.find(format => format.recognises(firstLines, options))!,
      firstLines,
      options,
    );
  const format = plainFormatOf(firstLines, options);
  return {format, formatReader: layeredReader(firstLines, {format, own: options.kind})};
}

export function chooseFormat(firstLines: FirstLines, given: ReadOptions, named: string | undefined): Chosen {
  const own = ownKindOf(given);
  const options = {...given, kind: own};
  const describesTable = [options.delimiter, options.header, options.columns].some(option => option !== undefined);
  const name = named ?? (describesTable ? 'csv' : options.pattern === undefined ? undefined : 'pattern');
  const hasOwnPrefix = own?.prefix !== undefined && shareOf(firstLines.texts, text => matches(own.prefix, text)) >= 0.5;
  const container = hasOwnPrefix ? own : containerOf(firstLines);
  // A format that is named says what is inside Compose's prefixes. For any other envelope, it says to leave it on.
  const isWrapped =
    container && (name === undefined || (container.name === 'compose' && !/^(?:csv|text|pattern)$/.test(name)));
  if (isWrapped) return inContainer(firstLines, options, container);

  if (own && name !== 'pattern' && isOfKind(firstLines.texts, own))
    return {format: 'pattern', formatReader: layeredReader(firstLines, {format: 'pattern', own})};
  const format = formatNamed(name ?? '');
  if (format) return prepared(format, firstLines, options);
  if (name !== undefined) {
    if (!kindNamed(name)) throw new OptionError(`--input-format ${name} cannot read text.`);
    return {format: 'text', formatReader: layeredReader(firstLines, {format: 'text', named: name})};
  }
  const chosen = detected(firstLines, options);
  const isUnused = own?.patterns !== undefined && chosen.formatReader.kind !== own.name;
  if (!isUnused) return chosen;
  const what = given.logFormat === undefined ? "the profile's patterns" : '--log-format';
  const note = `None of its first lines matches ${what}, so it was read as ${chosen.formatReader.kind ?? chosen.format}.`;
  return {...chosen, formatReader: {...chosen.formatReader, notes: [note]}};
}
