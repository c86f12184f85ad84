import {hasSignature} from '../bytes/chunks.ts';
import {NotALogError} from '../errors.ts';
import {detectUnicode} from './encoding.ts';

const binarySignatures: [signature: string, offset: number, reason: string][] = [
  ['\xfd7zXZ\0', 0, 'it is compressed with xz; pipe it in through `xz -dc`'],
  ['\x04\x22\x4d\x18', 0, 'it is compressed with lz4; pipe it in through `lz4 -dc`'],
  ['7z\xbc\xaf\x27\x1c', 0, 'it is a 7z archive; unpack it first'],
  ['Rar!\x1a\x07', 0, 'it is a rar archive; unpack it first'],
  ['ustar\0', 257, 'it is a tar archive; unpack it first'],
  ['ustar  \0', 257, 'it is a tar archive; unpack it first'],
  ['PK\x03\x04', 0, 'it is a zip file inside another archive; unpack it first'],
  ['\xd0\xcf\x11\xe0', 0, 'it is a spreadsheet or an office document; save it as CSV'],
  ['LPKSHHRH', 0, 'it is a binary journal; pipe it in through `journalctl -o json --file`'],
  ['Obj\x01', 0, 'it is an Avro file; convert it to Parquet or JSON lines'],
  ['SQLite format 3\0', 0, 'it is a database, not a log'],
  ['%PDF-', 0, 'it is a PDF document, not a log'],
  ['\x89PNG', 0, 'it is a picture, not a log'],
  ['\xff\xd8\xff', 0, 'it is a picture, not a log'],
  ['GIF89a', 0, 'it is a picture, not a log'],
];

/** Text has no use for these. NULs are judged apart, since a crash leaves runs of them in good logs. */
const controlBytes = /[\x02-\x06\x0e-\x19\x1c\x1d]/g;

function looksBinary(head: Buffer): boolean {
  const text = head.toString('latin1', 0, 4096);
  const controls = text.match(controlBytes)?.length ?? 0;
  const nulRuns = text.match(/\0+/g)?.length ?? 0;
  const lines = text.split('\n').length;
  return controls + Math.max(0, nulRuns - lines) > Math.max(3, text.replaceAll('\0', '').length / 32);
}

export function refuseBinary(head: Buffer): void {
  const known = binarySignatures.find(([signature, offset]) => hasSignature(head, signature, offset));
  if (known) throw new NotALogError(known[2]);
  const unicode = detectUnicode(head);
  if (unicode === 'utf-32') throw new NotALogError('it is in UTF-32; convert it with `iconv -f utf-32 -t utf-8`');
  if (!unicode?.startsWith('utf-16') && looksBinary(head)) {
    throw new NotALogError('it is binary data, not a log; if it is text after all, name its --input-format');
  }
}
