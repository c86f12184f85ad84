// Tells why a file that is not text cannot be read. A check must not pass while a log goes unread, so a file is called no
// log only if its first bytes show that, or neither they nor its name suggest one.
import {NotALogError, UnsupportedError} from '../errors.ts';
import {detectUnicode} from '../text/encoding.ts';
import {hasSignature, isTar} from './chunks.ts';

const compressedWith = (command: string) => `it is compressed with ${command}; pipe it in through \`${command} -dc\``;

/** What may hold a log. Where the first bytes are none of these, the end of the name tells. */
const unsupported: [signature: RegExp | undefined, extension: RegExp | undefined, reason: string][] = [
  [/^(\x04\x22\x4d\x18|\x02\x21\x4c\x18)/, /\.lz4$/i, compressedWith('lz4')],
  [/^\x1f\x9d/, /\.Z$/, compressedWith('compress')],
  [/^LZIP[\0\x01]/, /\.lz$/i, compressedWith('lzip')],
  [/^\x89LZO\0/, /\.lzo$/i, compressedWith('lzop')],
  [/^\x5d\0\0[^]{2}\xff{8}/, /\.lzma$/i, compressedWith('lzma')],
  [undefined, /\.br$/i, compressedWith('brotli')],
  [/^\xff\x06\0\0sNaPpY/, /\.(snappy|sz|deflate)$/i, 'it is compressed with Snappy or deflate; decompress it first'],
  [/^7z\xbc\xaf\x27\x1c/, /\.7z$/i, 'it is a 7z archive; unpack it first'],
  [/^Rar!\x1a\x07/, /\.rar$/i, 'it is a rar archive; unpack it first'],
  [/^PK\x03\x04/, undefined, 'it is a zip file or a workbook inside another archive; unpack it first'],
  [/^LPKSHHRH/, undefined, 'it is a binary journal; give the path `journal:`, or pipe in `journalctl -o json --file`'],
  [/^ElfFile\0/, undefined, 'it is a Windows event log; export it as CSV'],
  [/^Obj\x01/, undefined, 'it is an Avro file; convert it to Parquet or JSON lines'],
  [undefined, /\.(orc|arrow|feather)$/i, 'it is an ORC or Arrow file; convert it to Parquet'],
  [undefined, /\.xls$/i, 'it is a workbook in the old format; save it as .xlsx or CSV'],
  [undefined, /\.xlsx$/i, 'the workbook is damaged or has a password'],
  [/^(age-encryption\.org\/|Salted__)/, /\.(gpg|pgp|enc)$/i, 'it is encrypted; pipe it in decrypted'],
  [undefined, /\.(t?gz|bz2|zst|xz|zip|tar|parquet)$/i, 'it is damaged: it does not start as its name says it should'],
  [
    undefined,
    /\.(log|csv|tsv|json|jsonl|ndjson)([.-][\d-]+)?$/i,
    'it is damaged, or binary data; if it is text after all, name its --input-format',
  ],
];

const otherKinds: [signature: string, reason: string][] = [
  ['SQLite format 3\0', 'it is a database, not a log'],
  ['%PDF-', 'it is a PDF document, not a log'],
  ['\x89PNG', 'it is a picture, not a log'],
  ['\xff\xd8\xff', 'it is a picture, not a log'],
  ['GIF89a', 'it is a picture, not a log'],
];

/** Mostly NULs, and `lastlog` can be a terabyte of them. */
const loginRecords = /(^|[/:])(lastlog|faillog|tallylog|[bw]tmp)([.-]\d+)?$/;

/** Text has no use for these. NULs are judged apart, since a crash leaves runs of them in good logs. */
const controlBytes = /[\x02-\x06\x0e-\x19\x1c\x1d]/g;

function looksBinary(head: Buffer): boolean {
  const text = head.toString('latin1', 0, 4096);
  const controls = text.match(controlBytes)?.length ?? 0;
  const nulRuns = text.match(/\0+/g)?.length ?? 0;
  const lines = text.split('\n').length;
  return controls + Math.max(0, nulRuns - lines) > Math.max(3, text.replaceAll('\0', '').length / 32);
}

export function refuseLoginRecords(head: Buffer, name: string): void {
  if (loginRecords.test(name) && head.includes(0)) throw new NotALogError('it is a binary table of logins, not a log');
}

/** Throws unless the decompressed start of a file is text. */
export function refuseBinary(head: Buffer, name: string): void {
  const other = otherKinds.find(([signature]) => hasSignature(head, signature));
  if (other) throw new NotALogError(other[1]);
  if (isTar(head)) throw new UnsupportedError('it is a tar archive; give it a name that ends in .tar');
  const start = head.toString('latin1', 0, 32);
  const known = unsupported.find(([signature]) => signature?.test(start));
  if (known) throw new UnsupportedError(known[2]);
  const unicode = detectUnicode(head);
  if (unicode === 'utf-32') throw new UnsupportedError('it is in UTF-32; convert it with `iconv -f utf-32 -t utf-8`');
  const isOfficeFile = hasSignature(head, '\xd0\xcf\x11\xe0');
  if (!isOfficeFile && (unicode?.startsWith('utf-16') || !looksBinary(head))) return;
  const named = unsupported.find(([, extension]) => extension?.test(name));
  if (named) throw new UnsupportedError(named[2]);
  if (isOfficeFile) throw new NotALogError('it is an office document; if it is a spreadsheet, save it as .xlsx or CSV');
  throw new NotALogError('it is binary data, not a log; if it is text after all, name its --input-format');
}
