// What the catalogue adds to a CSV file: the common fields of a kind that writes CSV, and the members of JSON in a cell.

import {BatchBuilder} from '../batch-builder.ts';
import {catalogue} from '../catalogue/index.ts';
import type {Kind} from '../catalogue/kind.ts';
import type {FirstLines, FormatReader} from '../formats/format.ts';
import {shareOf} from '../formats/format.ts';
import {parseObject} from '../formats/json/parse.ts';
import type {Cell} from '../records.ts';
import {addRequest} from './any-request.ts';
import {newEntry, plainKinds} from './entry.ts';
import type {Fields} from './entry.ts';
import {flattened} from './keyed.ts';
import {LineReader} from './line-reader.ts';
import {matches} from './pattern.ts';

/** A kind of CSV file that has no header. */
export function tableKindOf({texts}: FirstLines): Kind | undefined {
  return catalogue.find(({opening, lists}) => lists === undefined && matches(opening, texts[0] ?? ''));
}

/** A web server's own format may have tabs or commas between its values, which makes it a table without a header. */
function hasRequests({texts}: FirstLines): boolean {
  return shareOf(texts.slice(0, 20), text => /[A-Z]{3,7} \/\S* HTTP\/\d/.test(text)) > 0.8;
}

function requestFieldsOf(record: readonly Cell[]): Fields {
  const entry = newEntry(plainKinds.request);
  const cells = record.map(cell => {
    if (typeof cell === 'string') return cell.includes('/') ? JSON.stringify(cell) : cell;
    // As a number, a request time has lost the last zeros that show what it is.
    return typeof cell === 'number' && !Number.isInteger(cell) ? cell.toFixed(3) : (cell ?? '-');
  });
  addRequest(entry, cells.join(' '), {needsClient: false});
  return entry.fields;
}

function objectOf(cell: Cell | undefined) {
  const object = typeof cell === 'string' && cell[0] === '{' ? parseObject(cell) : '';
  return typeof object === 'string' ? undefined : object;
}

/** The columns in which most of the first values are JSON objects. */
function jsonColumnsOf(reader: FormatReader, {lines, texts}: FirstLines): string[] {
  if (!texts.some(text => /\{\s*\\?"/.test(text))) return [];
  const builder = new BatchBuilder({});
  const parser = reader.parser(builder);
  for (const line of lines) parser.line(line);
  const {fields, records} = builder.take({offset: 0, line: 0});
  return fields.filter((_, at) => {
    const cells = records.map(record => record[at] ?? null).filter(cell => cell !== null);
    return cells.filter(objectOf).length > cells.length / 2;
  });
}

export function withTableKinds(reader: FormatReader, firstLines: FirstLines, own?: Kind): FormatReader {
  const columns = reader.layout?.columns as string[];
  const kind = own?.keys ? own : columns[0] === 'column1' ? tableKindOf(firstLines) : undefined;
  const jsonColumns = jsonColumnsOf(reader, firstLines);
  const isRequests = kind === undefined && columns[0] === 'column1' && hasRequests(firstLines);
  if (kind === undefined && !isRequests && jsonColumns.length === 0) return reader;
  const kindName = isRequests ? plainKinds.request.name : kind?.name;
  const lineReader = new LineReader({usual: []});

  function addedFields(record: readonly Cell[]): Fields {
    if (isRequests) return requestFieldsOf(record);
    const fields: Fields = new Map(columns.map((name, at) => [name, record[at] ?? null]));
    for (const name of jsonColumns) flattened(objectOf(fields.get(name)) ?? {}, fields, name);
    if (kind) lineReader.finish(lineReader.keyed(fields, kind, kind));
    for (const name of columns) fields.delete(name);
    return fields;
  }

  return {
    ...reader,
    kind: kindName,
    layout: {...reader.layout, added: {kind: kindName, jsonColumns}},
    notes: kind && kind !== own ? [] : reader.notes,
    time: kind?.keys?.time && {field: kind.keys.time[0]},
    parser(builder) {
      builder.onBeforeAdd(record => {
        for (const [field, value] of addedFields(record)) builder.setAdded(record, field, value);
      });
      return reader.parser(builder);
    },
  };
}
