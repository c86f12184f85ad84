import {mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {dirname, join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {openInput} from '../../src/loaders/input.ts';
import {openContent} from '../../src/loaders/content-reader.ts';

export const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'logdrill-loaders-')));
process.on('exit', () => rmSync(scratch, {recursive: true, force: true}));

let folders = 0;

/** A new folder holding these files. */
export function folderOf(files) {
  const folder = join(scratch, String(folders++));
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), {recursive: true});
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function fileOf(content, name = 'log') {
  return join(folderOf({[name]: content}), name);
}

/** Joins batches, with every record as wide as the fields. Damage is returned beside what came before it. */
export async function collect(batches) {
  const all = {fields: [], records: [], spans: [], rejects: [], oddities: {}, settled: undefined, error: undefined};
  try {
    for await (const {fields, records, lines, offsets, lengths, rejects, oddities, settled} of batches) {
      Object.assign(all, {fields, settled});
      records.forEach((record, at) => {
        all.records.push(record);
        all.spans.push({line: lines[at], offset: offsets[at], length: lengths[at]});
      });
      for (const reject of rejects) all.rejects.push(reject);
      for (const [oddity, count] of Object.entries(oddities))
        all.oddities[oddity] = (all.oddities[oddity] ?? 0) + count;
    }
  } catch (error) {
    all.error = error;
  }
  return {...all, records: all.records.map(record => all.fields.map((_, at) => record[at] ?? null))};
}

export async function read(content, options = {}) {
  const input = await openInput(fileOf(content), options);
  return {input, ...(await collect(input.batches()))};
}

/** A reader of bytes in memory, which arrive in pieces of the given sizes, in turn. */
export function readerOf(bytes, {options = {}, name = 'log', sizes = [bytes.length]} = {}) {
  async function* chunks(from) {
    for (let at = from, turn = 0; at < bytes.length; turn++)
      yield bytes.subarray(at, (at += sizes[turn % sizes.length]));
  }
  return openContent({size: bytes.length}, {name, head: {bytes, isWhole: true}, chunks}, options);
}

const fixtureFolder = fileURLToPath(new URL('../../fixtures/formats', import.meta.url));
const suffix = '.expected.json';

export const fixtures = readdirSync(fixtureFolder)
  .filter(name => name.endsWith(suffix))
  .map(name => name.slice(0, -suffix.length))
  .map(name => ({
    name,
    bytes: readFileSync(join(fixtureFolder, name)),
    expected: JSON.parse(readFileSync(join(fixtureFolder, name + suffix), 'utf8'), (_, value) =>
      value?.integer ? BigInt(value.integer) : value,
    ),
  }));

export const fixtureBytes = name => fixtures.find(fixture => fixture.name === name).bytes;

/** A parsed time as ISO text without trailing zeros, with `Z` only if it had a zone. */
export function timeText(parser, cell) {
  const micros = parser.parse(cell);
  if (micros === null) return null;
  const fraction = String(micros % 1e6)
    .padStart(6, '0')
    .replace(/0+$/, '');
  return (
    new Date(Math.floor(micros / 1000)).toISOString().slice(0, 19) +
    (fraction && `.${fraction}`) +
    (parser.zoned ? 'Z' : '')
  );
}
