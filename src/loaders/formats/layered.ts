// The formats whose lines are read in layers. They differ in how a file is recognised, and in which fields come first.

import {kindNamed} from '../catalogue/index.ts';
import type {Kind} from '../catalogue/kind.ts';
import {plainKinds} from '../kinds/entry.ts';
import {matches} from '../kinds/pattern.ts';
import {layeredReader, detectLayout} from '../kinds/detect-layout.ts';
import {withoutColourCodes} from '../text/lines.ts';
import {shareOf, unindented} from './format.ts';
import type {FirstLines, TextFormat} from './format.ts';
import {levelOfLogLine, startOf} from './log4j.ts';
import {logfmtPairs} from './logfmt.ts';

export const cri: TextFormat = {
  name: 'cri',
  // Envelopes are looked for before any format.
  recognises: () => false,
  prepare: firstLines =>
    layeredReader(firstLines, {
      format: 'cri',
      container: kindNamed(firstLines.texts.some(text => / std(?:out|err) [FP]/.test(text)) ? 'cri' : 'timestamps'),
    }),
};

export const syslog: TextFormat = {
  name: 'syslog',
  recognises({texts}) {
    if (!texts.slice(0, 20).some(text => /^(?:\d+ )?<\d|^\w{3} [ \d]?\d \d\d:|^[\d-]{10}T\S+ /.test(text)))
      return false;
    // Only the patterns with a `message` are syslog proper, with a host.
    const patterns = [...kindNamed('syslog')!.patterns!, kindNamed('busybox')!.patterns![0]!].filter(source =>
      source.includes('<message>'),
    );
    const sample = unindented(texts).slice(0, 60);
    return (
      shareOf(sample, text => patterns.some(source => matches(source, text))) >= 0.3 &&
      detectLayout(texts).main?.isEnvelope === true
    );
  },
  prepare: (firstLines, {kind: own}) =>
    layeredReader(firstLines, {
      format: 'syslog',
      own,
      named: detectLayout(firstLines.texts).usual.some(({name}) => name === 'syslog' || name === 'busybox')
        ? undefined
        : 'syslog',
    }),
};

export const logfmt: TextFormat = {
  name: 'logfmt',
  recognises({texts}) {
    const starts = (text: string) => logfmtPairs(withoutColourCodes(text)) !== undefined;
    return shareOf(unindented(texts), starts) >= (starts(texts[0] ?? '') ? 0.2 : 0.5);
  },
  prepare: (firstLines, {kind: own}) => layeredReader(firstLines, {own, format: 'logfmt'}),
};

export const log4j: TextFormat = {
  name: 'log4j',
  recognises({texts}) {
    const starts = unindented(texts).filter(text => startOf(text) !== undefined).length;
    if (starts > 1 && starts >= 0.2 * unindented(texts).length) return true;
    // One dated line does not make the rest its continuation, unless it is an entry in full.
    const [first = ''] = texts;
    return (texts.length === 1 ? startOf(first) : levelOfLogLine(first)) !== undefined;
  },
  prepare: (firstLines, {kind: own}) => layeredReader(firstLines, {own, format: 'log4j'}),
};

/** A row of names, as a table starts with. The catalogue is not tried on such a file, which spares it the time. */
const header = /^(?:"[^"]*"|[^\d\s"[<{][^,;\t|":=]{0,60})?(?:[,;\t|](?:"[^"]*"|[^,;\t|":=]{0,60})){1,2000}$/;

/** The kind of the catalogue that most of a file's records are of, if there is one. */
export function listedKindOf({texts}: FirstLines): Kind | undefined {
  if (header.test((texts[0] ?? '').slice(0, 300).replace(/"[^"]*$/, ''))) return undefined;
  const {main, share} = detectLayout(texts);
  const isPlain = main === plainKinds.dated || main === plainKinds.json || main === plainKinds.logfmt;
  // A row of cells may well have a request in it.
  const isRow = main === plainKinds.request && texts.every(text => text.split(/[,\t]/).length > 4);
  return !isPlain && !isRow && share >= 0.3 ? main : undefined;
}
