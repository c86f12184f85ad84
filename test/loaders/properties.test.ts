import assert from 'node:assert/strict';
import {test} from 'node:test';
import fc from 'fast-check';
import {NotALogError, ReadError, UnsupportedError} from '../../src/loaders/errors.ts';
import {formatNames, openInput} from '../../src/loaders/input.ts';
import {cellOf} from '../../src/loaders/numbers.ts';
import {collect, fileOf, fixtures, readerOf} from './support.ts';

const holds = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), {seed: 20_240_501, numRuns});

const isBinary = ({name}) => /\.(gz|bz2|zst|zip|parquet)$/.test(name);
const textFixtures = fixtures.filter(fixture => !isBinary(fixture) && fixture.bytes.length > 0);

const troublesome = ['"', '\\', '\n', '\r', '\r\n', ',', ';', '{', '}', '[', ']', ' ', '=', '\0', 'é', '\ufeff', '#'];
const insertion = fc.oneof(
  fc.constantFrom(...troublesome).map(text => Buffer.from(text)),
  fc.uint8Array({maxLength: 3}),
);
const edits = fc.array(fc.record({at: fc.nat(), removed: fc.nat(6), inserted: insertion}), {maxLength: 4});

function mangled(from) {
  return fc.tuple(fc.constantFrom(...from), edits).map(([{name, bytes, expected}, changes]) => ({
    name,
    options: expected.options,
    bytes: changes.reduce((text, {at, removed, inserted}) => {
      const cut = at % (text.length + 1);
      return Buffer.concat([text.subarray(0, cut), inserted, text.subarray(cut + removed)]);
    }, bytes),
  }));
}

/** Mangling can make text binary, and can move the line that an option names. */
async function readerIfText({bytes, ...settings}) {
  const reader = await readerOf(bytes, settings).catch(error => {
    if (!(error instanceof NotALogError || error instanceof UnsupportedError) && !error.message.includes('--header'))
      throw error;
  });
  fc.pre(reader !== undefined);
  return reader;
}

/** Records by field name, since a resumed read may meet the fields in another order. */
function located({fields, records, spans}) {
  return records.map((record, at) => ({
    ...spans[at],
    cells: new Map(fields.map((field, column) => [field, record[column]]).filter(([, cell]) => cell !== null)),
  }));
}

test('how the bytes are cut into reads never changes the records', () =>
  holds(500, mangled(textFixtures), fc.array(fc.integer({min: 1, max: 40}), {minLength: 1}), async (file, sizes) => {
    const whole = await collect((await readerIfText(file)).batches());
    const inPieces = await collect((await readerIfText({...file, sizes})).batches());
    assert.ifError(whole.error);
    assert.deepEqual(inPieces, whole);
  }));

test('reading a part and resuming where it settled equals one read', () =>
  holds(700, mangled(textFixtures), fc.nat(), async (file, at) => {
    const grown = await readerIfText(file);
    const earlier = await readerIfText({...file, bytes: file.bytes.subarray(0, at % (file.bytes.length + 1))});
    fc.pre(earlier.resumable && JSON.stringify(earlier.plan) === JSON.stringify(grown.plan));
    const before = await collect(earlier.batches());
    const after = await collect(grown.batches(before.settled));
    const whole = await collect(grown.batches());
    const isFinal = ({offset}) => offset < before.settled.offset;
    assert.deepEqual([...located(before).filter(isFinal), ...located(after)], located(whole));
    assert.deepEqual([...before.rejects.filter(isFinal), ...after.rejects], whole.rejects);
  }));

test('any text read as any format gives rows or rejects', () =>
  holds(
    700,
    mangled(textFixtures),
    fc.constantFrom(...formatNames.filter(name => name !== 'parquet')),
    async (file, inputFormat) => {
      const options = {inputFormat, pattern: String.raw`(?<word>\w+)`};
      const {error, spans, rejects} = await collect((await readerOf(file.bytes, {options})).batches());
      assert.ifError(error);
      for (const {offset, length = 0} of [...spans, ...rejects]) assert.ok(offset + length <= file.bytes.length);
    },
  ));

test('a mangled archive or Parquet file gives rows or names the damage', () =>
  holds(150, mangled(fixtures.filter(isBinary)), async ({bytes}) => {
    const path = fileOf(bytes);
    const {error} = await openInput(path).then(
      input => collect(input.batches()),
      error => ({error}),
    );
    assert.ok(error === undefined || (error instanceof ReadError && error.message.startsWith(path)), error);
  }));

const word = fc.string({unit: fc.constantFrom(...'ab "\n\r,;\t|\\é한'), maxLength: 6}).map(text => `x${text}y`);

test('a table written by the rules of RFC 4180 reads back, in any separator, line end and encoding', () => {
  const rows = fc.array(
    fc.tuple(
      fc.integer(),
      word.filter(text => !text.includes('\\"')),
      fc.option(fc.bigInt(2n ** 53n, 2n ** 70n)),
    ),
    {minLength: 1},
  );
  const style = fc.tuple(
    fc.constantFrom(...',;\t|'),
    fc.constantFrom('\n', '\r\n', '\r'),
    fc.constantFrom('utf8', 'utf16le'),
  );
  return holds(300, rows, style, async (records, [delimiter, newline, encoding]) => {
    const written = cell => (/["\r\n,;\t|]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : (cell ?? ''));
    const text = [['n', 'note', 'id'], ...records].map(row => row.map(written).join(delimiter) + newline).join('');
    const found = await collect((await readerOf(Buffer.from(`\ufeff${text}`, encoding))).batches());
    assert.deepEqual(found.records, records);
  });
});

test('the same objects read alike as lines, as an array and pretty-printed', () => {
  const objects = fc.array(
    fc.record({n: fc.integer(), note: fc.string({unit: 'grapheme'}), list: fc.array(fc.record({word}))}),
    {minLength: 1},
  );
  return holds(200, objects, async values => {
    const shapes = [0, 2].flatMap(indent => [
      values.map(value => JSON.stringify(value, null, indent)).join('\n'),
      JSON.stringify(values, null, indent),
    ]);
    for (const text of shapes) {
      const {records} = await collect((await readerOf(Buffer.from(text))).batches());
      assert.deepEqual(
        records,
        values.map(({n, note, list}) => [n, note, JSON.stringify(list)]),
      );
    }
  });
});

test('a decimal is read exactly as Number reads it', () =>
  holds(3000, fc.stringMatching(/^-?[1-9]\d{0,11}\.\d{1,12}$/), async text =>
    assert.equal(cellOf(text), Number(text)),
  ));
