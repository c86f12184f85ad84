const compression = /\.(gz|bz2|zst|xz|zip)$/i;
const date = String.raw`(?:19|20)\d\d-?[01]\d-?[0-3]\d(?:[-_T.]?\d+)*`;
/** A number after three others is the end of an address, which names a host. */
const suffix = String.raw`(?:[-_.]${date}|(?<!\d+\.\d+\.\d+)\.\d+|\.old)`;
const atEnd = new RegExp(`${suffix}$`);
/** Not before `.csv` or `.parquet`, where a date or a number more often names a partition. */
const beforeExtension = new RegExp(String.raw`${suffix}(?=\.(?:log|out|err|txt|json|jsonl|ndjson)$)`);

/** The path that all rotations of a log share: `app.log` for `app.log.2.gz`, `app.log-20240501` and `app.1.log`. */
export function rotationBase(path: string): string {
  return path.replace(compression, '').replace(atEnd, '').replace(beforeExtension, '');
}
