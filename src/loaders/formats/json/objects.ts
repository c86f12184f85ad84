// Decides whether a JSON file's objects are stored as they are, which DuckDB and Spark can do by themselves, or gain
// the common fields.

import {BatchBuilder} from '../../batch-builder.ts';
import {catalogue} from '../../catalogue/index.ts';
import type {Kind} from '../../catalogue/kind.ts';
import {plainKinds} from '../../kinds/entry.ts';
import {keyedFile} from '../../kinds/keyed-file.ts';
import {flattened, listedRecords} from '../../kinds/keyed.ts';
import type {KindLayout} from '../../kinds/layout.ts';
import {matches} from '../../kinds/pattern.ts';
import {Flattener} from '../flatten.ts';
import type {NestedObject} from '../flatten.ts';
import type {FirstLines, FormatReader} from '../format.ts';
import {closingQuote} from '../quotes.ts';
import {JsonLinesParser} from './lines-parser.ts';
import type {AddObject} from './lines-parser.ts';
import {parseObject} from './parse.ts';

export type ObjectReader = Pick<FormatReader, 'kind' | 'layout' | 'notes' | 'time'> & {
  /** Whether each object holds a list of the records. */
  isListed: boolean;
  /** How to store a line of text that turns up among the objects. */
  strayLayout: KindLayout;
  adder(builder: BatchBuilder): AddObject;
};

const maxSampleObjects = 100;

/** The whole objects in a text that may stop anywhere, from a position on. */
function objectsIn(text: string, from: number): NestedObject[] {
  const objects: NestedObject[] = [];
  let [depth, start] = [0, 0];
  for (let at = from; at < text.length && objects.length < maxSampleObjects; at++) {
    if (text[at] === '"') at = closingQuote(text, at + 1);
    else if (text[at] === '{' && depth++ === 0) start = at;
    else if (text[at] === '}' && depth > 0 && --depth === 0) {
      const object = parseObject(text.slice(start, at + 1));
      if (typeof object !== 'string') objects.push(object);
    }
  }
  return objects;
}

function objectsOnLines({lines}: FirstLines): NestedObject[] {
  const objects: NestedObject[] = [];
  const noStrays = {line() {}, end() {}, pendingStart: () => undefined};
  const parser = new JsonLinesParser(new BatchBuilder({}), object => objects.push(object), noStrays);
  for (const line of lines) if (objects.length < maxSampleObjects) parser.line(line);
  return objects;
}

export function objectReader(
  firstLines: FirstLines,
  own: Kind | undefined,
  shape: {hasElements: boolean; isWrapped: boolean},
): ObjectReader {
  const head = firstLines.texts.join('\n');
  const start = head.slice(0, 5000);
  const listed = own?.lists ? own : catalogue.find(({lists, opening}) => lists && matches(opening, start));
  const recordsOf = (object: NestedObject) => (listed && listedRecords(object, listed.lists!)) ?? [object];
  const objects = shape.hasElements
    ? objectsIn(head, shape.isWrapped ? head.indexOf('[') : 0)
    : objectsOnLines(firstLines);
  const sample = objects
    .flatMap(recordsOf)
    .slice(0, maxSampleObjects)
    .map(object => flattened(object));
  const file = keyedFile(sample, {otherwise: plainKinds.json, own, known: listed});
  const {kind, notes} = file;
  if (!file.addsFields && !listed) {
    const adder = (builder: BatchBuilder): AddObject => {
      const flattener = new Flattener(builder);
      return (object, span) => builder.add(flattener.recordOf(object), span);
    };
    return {kind, notes, time: file.time, isListed: false, strayLayout: file.layout, adder};
  }
  // A list may be longer than the first lines, which then show no record.
  const layout =
    listed && sample.length === 0
      ? Object.assign(file.layout, {timeKey: listed.keys?.time?.[0] ?? 'time'})
      : file.layout;
  return {
    kind,
    notes,
    layout,
    time: file.time ?? (listed && {field: layout.timeKey}),
    isListed: listed !== undefined,
    strayLayout: layout,
    adder(builder) {
      const add = file.writer(builder);
      return (object, span) => recordsOf(object).forEach(record => add(flattened(record), span));
    },
  };
}
