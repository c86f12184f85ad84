import {isAscii, isUtf8} from 'node:buffer';
import {hasSignature} from '../bytes/chunks.ts';
import {OptionError} from '../errors.ts';
import {guessCodePage, looksKorean, plainlyCodePage} from './code-pages.ts';

/** The encoding of a file that starts as plain ASCII: UTF-8, but for lines that are plainly in a code page. */
export const undecided = 'ascii';

export type Decoder = {
  encoding: string;
  /** Bytes in a code unit. */
  unitBytes: 1 | 2;
  /** Loads what `decode` will need for these bytes. */
  prepare(bytes: Buffer): Promise<void>;
  decode(bytes: Buffer, start: number, end: number, countOddity?: (oddity: string) => void): string;
};

const byteOrderMarks = [
  ['\xff\xfe\0\0', 'utf-32'],
  ['\0\0\xfe\xff', 'utf-32'],
  ['\xef\xbb\xbf', 'utf-8'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
] as const;

const replacement = '\ufffd';

const loadIconv = async () => (await import('iconv-lite')).default;

/** How many bytes at the start are a byte-order mark. */
export function bomLength(head: Buffer, encoding: string): number {
  return byteOrderMarks.find(([bom, name]) => name === encoding && hasSignature(head, bom))?.[0].length ?? 0;
}

/** Mostly Latin text in UTF-16 has a zero in every other byte, and its line ends always do. */
function utf16WithoutBom(head: Buffer): string | undefined {
  const firstZero = head.indexOf(0);
  if (firstZero < 0) return undefined;
  const zeros = [0, 0];
  const length = Math.min(head.length, 4096);
  for (let at = firstZero; at < length; at++) if (head[at] === 0) zeros[at % 2]!++;
  const [even = 0, odd = 0] = zeros;
  if (Math.max(even, odd) < Math.max(2, length / 8) || Math.min(even, odd) > Math.max(even, odd) / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

export function detectUnicode(head: Buffer): string | undefined {
  return byteOrderMarks.find(([bom]) => hasSignature(head, bom))?.[1] ?? utf16WithoutBom(head);
}

async function chosenEncoding(name: string, head: Buffer): Promise<string> {
  const normalized = name.toLowerCase().replaceAll(/[^a-z0-9]/g, '');
  if (normalized === 'utf8' || normalized === 'utf8sig' || normalized === 'ascii') return 'utf-8';
  if (normalized === 'utf16le' || normalized === 'ucs2') return 'utf-16le';
  if (normalized === 'utf16be') return 'utf-16be';
  if (normalized === 'utf16') return detectUnicode(head) === 'utf-16be' ? 'utf-16be' : 'utf-16le';
  if (!/^(utf|ucs|base64|hex)/.test(normalized) && (await loadIconv()).encodingExists(name)) return name.toLowerCase();
  throw new OptionError(
    `--encoding ${name} is not an encoding that can be read. Try utf-8, utf-16, windows-1252, cp949, shift_jis or gbk.`,
  );
}

/** A head may stop inside a character. */
function withoutLastCharacter(head: Buffer): Buffer {
  let end = head.length;
  while (end > head.length - 3 && (head[end - 1] ?? 0) >> 6 === 0b10) end--;
  return head.subarray(0, (head[end - 1] ?? 0) >= 0xc0 ? end - 1 : head.length);
}

/** Text in a code page is hardly ever valid UTF-8, so a fair share of valid characters means a few damaged ones. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const nonAscii = bytes.toString('utf8').replaceAll(/[\0-\x7f]/g, '');
  const valid = nonAscii.replaceAll(replacement, '').length;
  // A few Korean syllables can be valid by chance.
  return valid >= nonAscii.length * (looksKorean(bytes.toString('latin1')) ? 0.75 : 0.5);
}

export async function detectEncoding(head: Buffer, chosen?: string): Promise<{encoding: string; note?: string}> {
  if (chosen !== undefined) return {encoding: await chosenEncoding(chosen, head)};
  const unicode = detectUnicode(head);
  if (unicode !== undefined) return {encoding: unicode};
  const bytes = withoutLastCharacter(head);
  if (isAscii(bytes)) return {encoding: undecided};
  if (isUtf8(bytes) || isMostlyUtf8(bytes)) return {encoding: 'utf-8'};
  const encoding = await guessCodePage(bytes);
  if (encoding === undefined) return {encoding: 'utf-8'};
  return {encoding, note: `It is not UTF-8 and was read as ${encoding}; --encoding names another.`};
}

/** The oddity of lines that are not in their file's encoding, and were read in this code page if in any. */
export function oddBytes(codePage: string | undefined): string {
  if (codePage) return `lines are not UTF-8 and were read as ${codePage} (--encoding names another)`;
  return 'lines have bytes that do not decode, shown as U+FFFD (--encoding names another encoding)';
}

export function decoderFor(encoding: string): Decoder {
  const isUtf16 = encoding.startsWith('utf-16');
  let iconv: Awaited<ReturnType<typeof loadIconv>> | undefined;

  function decodeInFileEncoding(bytes: Buffer, start: number, end: number): string {
    if (encoding === 'utf-8' || encoding === undecided) return bytes.toString('utf8', start, end);
    if (encoding === 'utf-16le') return bytes.toString('utf16le', start, end);
    if (isUtf16)
      return Buffer.from(bytes.subarray(start, end - ((end - start) % 2)))
        .swap16()
        .toString('utf16le');
    return iconv!.decode(bytes.subarray(start, end), encoding);
  }

  return {
    encoding,
    unitBytes: isUtf16 ? 2 : 1,
    async prepare(bytes) {
      if (iconv !== undefined || isUtf16 || encoding === 'utf-8') return;
      if (encoding !== undecided || !isUtf8(bytes)) iconv = await loadIconv();
    },
    decode(bytes, start, end, countOddity) {
      const text = decodeInFileEncoding(bytes, start, end);
      if (isUtf16 || !text.includes(replacement)) return text;
      const line = bytes.subarray(start, end);
      if (isUtf8(line)) return text;
      const codePage = encoding === undecided ? plainlyCodePage(line) : undefined;
      countOddity?.(oddBytes(codePage));
      return codePage ? iconv!.decode(line, codePage) : text;
    },
  };
}
