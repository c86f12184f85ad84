import type {Row, Value} from '../../query/value.ts';
import {flatTable} from '../records.ts';
import {asText, type Renderer} from './format.ts';

/** A spreadsheet would run such text. It skips a tab or a line break before it. */
const looksLikeFormula = /^(?: *[\t\r\n]\s*)?[=+\-@]/;

export function delimited({separator, needsQuotes}: {separator: string; needsQuotes: RegExp}): Renderer {
  return {
    async *result(result, {rawText}) {
      const cell = (value: Value) => {
        if (typeof value !== 'string') return value === null ? '' : String(value);
        const text = !rawText && looksLikeFormula.test(value) ? `'${value}` : value;
        return needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
      };
      // Readers skip a blank line, which would lose a row whose only cell is missing.
      const line = (row: Row) => row.map(cell).join(separator) || '""';
      const {names, batches} = flatTable(result);
      if (names.length > 0) yield asText([line(names)]);
      for await (const rows of batches) yield asText(rows.map(line));
    },
  };
}
