import {plainlyCodePage} from '../../../loaders/text/code-pages.ts';
import {oddBytes, undecided} from '../../../loaders/text/encoding.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import type {RawLines} from './lines.ts';
import {perFile, fileIndexOfRow} from './order.ts';
import type {IndexedFile} from './order.ts';
import {constant} from './constant.ts';
import {unsupportedError} from './errors.ts';
import type {LoadContext} from './context.ts';

const maxNonUtf8Lines = 100_000;
/** A word with a byte outside ASCII. Such words are all that the loaders judge a line's code page by. */
const nonAsciiWord = String.raw`[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+`;
/** What the loaders take off a line: the NULs of a truncated file, the mark of a joined one, and carriage returns. */
const strayCharacters = String.raw`^(?:\x00+|\ufeff)|\r+\z`;
const javaNames: Record<string, string> = {
  [undecided]: 'utf-8',
  cp949: 'x-windows-949',
  'euc-kr': 'x-windows-949',
  shift_jis: 'windows-31j',
};

const javaName = (encoding: string) => javaNames[encoding] ?? encoding;
const bytes = sql`CAST(_bytes AS BINARY)`;

function withText(text: Sql, from: Sql): Sql {
  return sql`(SELECT _order, _unfinished, regexp_replace(${text}, ${strayCharacters}, '') AS _text FROM ${from})`;
}

/**
 * The lines with `_text` in place of `_bytes`, and how many were odd in what way. In a file that starts as plain ASCII
 * the loaders choose a code page for each line that is not UTF-8, so the odd words of such lines come back to them.
 */
export async function decodeLines(context: LoadContext, {from, isUtf8}: RawLines, encodings: Map<IndexedFile, string>) {
  const files = [...encodings.keys()];
  const oddities: Record<string, number> = {};
  if (isUtf8 && [...encodings.values()].every(encoding => javaName(encoding) === 'utf-8')) {
    return {lines: withText(sql`_bytes`, from), oddities};
  }

  const charset = perFile(files, 'string', file => javaName(encodings.get(file) ?? undecided));
  const isUndecided = perFile(files, 'boolean', file => encodings.get(file) === undecided);
  const words = sql`IF(${isUndecided} AND NOT is_valid_utf8(_bytes),
    array_join(regexp_extract_all(decode(${bytes}, 'ISO-8859-1'), ${nonAsciiWord}, 0), ' '), NULL)`;
  const rows = await context.rows(sql`
    SELECT ${words}, COUNT(*), MIN(${fileIndexOfRow}) FROM ${from}
    WHERE NOT is_valid_utf8(_bytes) AND contains(decode(${bytes}, ${charset}), ${'\ufffd'})
    GROUP BY 1 LIMIT ${integer(maxNonUtf8Lines + 1)}`);
  if (rows.length > maxNonUtf8Lines) {
    const file = files.find(({fileIndex}) => fileIndex === rows[0]?.[2]);
    throw unsupportedError(file?.name ?? '', 'so many lines that are not UTF-8, unless --encoding says what they are');
  }

  const choices = rows.flatMap(([lineWords, count]) => {
    const codePage = typeof lineWords === 'string' ? plainlyCodePage(Buffer.from(lineWords, 'latin1')) : undefined;
    oddities[oddBytes(codePage)] = (oddities[oddBytes(codePage)] ?? 0) + Number(count);
    return codePage ? [{words: lineWords, charset: javaName(codePage)}] : [];
  });
  const chosen = sql`(
    SELECT /*+ BROADCAST(choices) */ * FROM ${from}
    LEFT JOIN (SELECT inline(${constant(choices, 'array<struct<words: string, charset: string>>')})) AS choices
      ON words = ${words})`;
  return {lines: withText(sql`decode(${bytes}, COALESCE(charset, ${charset}))`, chosen), oddities};
}
