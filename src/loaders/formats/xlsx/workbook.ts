// Reads one sheet of an .xlsx workbook as CSV text, a line for each row. Titles, headers, totals and numbers are then
// found as in any table, and a workbook that is saved again with more rows is known by how it starts. The sheet is
// streamed; only the workbook's distinct strings are held in memory.
import {posix} from 'node:path';
import type {Chunks} from '../../bytes/chunks.ts';
import type {ZipMember} from '../../bytes/zip.ts';
import {ReadError, reasonOf} from '../../errors.ts';
import {looksLikeValue} from '../csv/header.ts';
import {numberWriter} from './number-formats.ts';
import {sheetRows} from './sheet.ts';
import type {SharedParts, SheetRow} from './sheet.ts';
import {parseWholeXml, RichText} from './xml.ts';
import type {Attributes} from './xml.ts';

type Sheet = {name: string; part: ZipMember; isHidden: boolean};
type Element = {name: string; parent: string | undefined; attributes: Attributes};

/** As many as a table's layout is decided from. */
const maxFirstRows = 300;

async function elementsOf(part: ZipMember | undefined): Promise<Element[]> {
  const elements: Element[] = [];
  const parents: string[] = [];
  if (!part) return elements;
  await parseWholeXml(part.open(), {
    open(name, attributes) {
      elements.push({name, parent: parents.at(-1), attributes});
      parents.push(name);
    },
    close: () => parents.pop(),
  });
  return elements;
}

function attributesOf(elements: readonly Element[], name: string, parent?: string): Attributes[] {
  return elements
    .filter(each => each.name === name && each.parent === (parent ?? each.parent))
    .map(each => each.attributes);
}

async function stringsOf(part: ZipMember | undefined): Promise<string[]> {
  const strings: string[] = [];
  const value = new RichText();
  if (!part) return strings;
  await parseWholeXml(part.open(), {
    open: name => value.open(name),
    text: text => value.text(text),
    close: name => (name === 'si' ? strings.push(value.take()) : value.close(name)),
  });
  return strings;
}

async function readParts(parts: readonly ZipMember[]): Promise<SharedParts & {sheets: Sheet[]}> {
  const partAt = (path: string) => parts.find(({name}) => name.toLowerCase() === path.toLowerCase());
  const book = await elementsOf(partAt('xl/workbook.xml'));
  const links = attributesOf(await elementsOf(partAt('xl/_rels/workbook.xml.rels')), 'Relationship');
  const target = (link: Attributes | undefined) => link?.Target && partAt(posix.resolve('/xl', link.Target).slice(1));
  const partOfType = (type: string) =>
    target(links.find(link => link.Type?.endsWith(`/${type}`))) || partAt(`xl/${type}.xml`);

  const sheets = attributesOf(book, 'sheet').flatMap(({name = '', state = 'visible', ...others}) => {
    const id = Object.entries(others).find(([key]) => key.endsWith(':id'))?.[1];
    const link = links.find(({Id}) => Id === id);
    if (link?.Type?.endsWith('/worksheet') === false) return [];
    const part = target(link);
    if (!part) throw new Error(`the sheet ${name} is missing`);
    return [{name, part, isHidden: state !== 'visible'}];
  });

  const from1904 = attributesOf(book, 'workbookPr').some(({date1904}) => date1904 === '1' || date1904 === 'true');
  const styling = await elementsOf(partOfType('styles'));
  const codes = new Map(attributesOf(styling, 'numFmt', 'numFmts').map(format => [format.numFmtId, format.formatCode]));
  const styles = attributesOf(styling, 'xf', 'cellXfs').map(({numFmtId}) =>
    numberWriter(Number(numFmtId), codes.get(numFmtId), from1904),
  );
  return {sheets, styles, strings: await stringsOf(partOfType('sharedStrings'))};
}

async function firstRowsOf({part}: Sheet, shared: SharedParts): Promise<SheetRow[]> {
  const first: SheetRow[] = [];
  for await (const {rows} of sheetRows(part, shared)) if (first.push(...rows) >= maxFirstRows) break;
  return first.slice(0, maxFirstRows);
}

/** A cover sheet has lines of prose, or a few labels with a value beside each. */
function hasTable(rows: readonly SheetRow[]): boolean {
  const filled = rows.map(({cells}) => cells.filter(cell => cell !== ''));
  const wide = filled.filter(cells => cells.length > 1 && !cells[0]!.endsWith(':'));
  const [names = [], ...below] = wide.length > 1 ? wide : filled;
  const hasValueColumn = names.some(
    (_, at) => below.filter(cells => looksLikeValue(cells[at] ?? '')).length > below.length * 0.75,
  );
  if (wide.length <= 1) return below.length > 1 && hasValueColumn && filled.every(cells => cells.length === 1);
  return names.length > 2 || below.length >= 10 || (below.length > 1 && hasValueColumn && !names.some(looksLikeValue));
}

/** Anything left of the table goes after its last column, so that the row is rejected and not cut. */
function csvLine(cells: readonly string[], margin: number, width: number): string {
  const quoted = cells.map(cell => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell));
  while (quoted.length < width) quoted.push('');
  const outside = quoted.splice(0, margin).filter(cell => cell !== '');
  return `${[...quoted, ...outside].join(',')}\n`;
}

function damaged(error: unknown): ReadError {
  return error instanceof ReadError ? error : new ReadError(`the workbook is damaged (${reasonOf(error)})`);
}

async function chooseSheet(parts: readonly ZipMember[]) {
  const {sheets, ...shared} = await readParts(parts);
  const filled: (Sheet & {rows: SheetRow[]})[] = [];
  for (const sheet of sheets.toSorted((a, b) => Number(a.isHidden) - Number(b.isHidden))) {
    const rows = await firstRowsOf(sheet, shared);
    if (rows.length > 0) filled.push({...sheet, rows});
  }
  const chosen = filled.find(({rows}) => hasTable(rows)) ?? filled.toSorted((a, b) => b.rows.length - a.rows.length)[0];
  return {
    shared,
    chosen,
    others: sheets.filter(({name}) => name !== chosen?.name && filled.some(sheet => sheet.name === name)),
  };
}

/** The first sheet with a table, and a note that names the others. */
export async function openWorkbook(parts: readonly ZipMember[], onProgress: (share: number) => void) {
  const {shared, chosen, others} = await chooseSheet(parts).catch(error => Promise.reject(damaged(error)));

  async function* csv(): Chunks {
    if (!chosen) return;
    const width = Math.max(...chosen.rows.map(({cells}) => cells.length));
    // A table may start further right, and the empty columns before it are no fields.
    const margin = Math.min(...chosen.rows.map(({cells}) => cells.findIndex(cell => cell !== '')));
    let last = 0;
    try {
      for await (const {rows, share} of sheetRows(chosen.part, shared)) {
        const lines = rows.map(({number, cells}) => {
          const gap = '\n'.repeat(Math.max(0, number - last - 1));
          last = number;
          return gap + csvLine(cells, margin, width);
        });
        onProgress(share);
        if (lines.length > 0) yield Buffer.from(lines.join(''));
      }
    } catch (error) {
      throw damaged(error);
    }
  }

  const names = others.map(({name}) => JSON.stringify(name)).join(', ');
  const note = `Its sheet ${JSON.stringify(chosen?.name)} was read, and not ${names}; save another as CSV to read it.`;
  return {csv, notes: others.length > 0 ? [note] : []};
}
