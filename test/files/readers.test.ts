import assert from 'node:assert/strict';
import {createHash} from 'node:crypto';
import {readFileSync} from 'node:fs';
import {buffer} from 'node:stream/consumers';
import {test} from 'node:test';
import {decompress as unxz} from '../../src/loaders/bytes/xz.ts';
import {decompress as unzstd} from '../../src/loaders/bytes/zstd.ts';
import {read} from '../loaders/support.ts';
import {rowXml, workbookOf, zipOf} from './support.ts';

const fixture = name => readFileSync(new URL(`../../fixtures/compressed/${name}`, import.meta.url));

const inPieces = (bytes, size) =>
  async function* () {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  };

function flipped(bytes, at) {
  const copy = Buffer.from(bytes);
  copy[at] ^= 1;
  return copy;
}

/** What the `numbers` fixtures hold, 300 KB of it. */
const numbers = Buffer.from(Array.from({length: 75_000}, (_, n) => `${100 + (n % 900)}\n`).join(''));

test('zstd follows a match from 144 MiB back, in a frame that declares a window of 2 GiB', async () => {
  // The fixture is this text, the zeros and the text again, piped through `zstd --long=31`.
  const text = Array.from({length: 40}, (_, n) => createHash('sha256').update(String(n)).digest('hex')).join('\n');
  let [length, last] = [0, Buffer.alloc(0)];
  for await (const chunk of unzstd(inPieces(fixture('long-window.zst'), 4096))) {
    [length, last] = [
      length + chunk.length,
      Buffer.concat([last, chunk.subarray(-text.length)]).subarray(-text.length),
    ];
  }
  assert.equal(length, 144 * 2 ** 20 + 2 * text.length);
  assert.equal(last.toString(), text);
});

for (const [name, decompress, checksumAt] of [
  ['numbers.zst', unzstd, -2],
  ['numbers.xz', unxz, -26],
]) {
  test(`${name} is read in any pieces, joined to itself and by two readers at once`, async () => {
    const twice = Buffer.concat([fixture(name), fixture(name)]);
    const results = await Promise.all([3, 1e6].map(size => buffer(decompress(inPieces(twice, size)))));
    for (const result of results) assert.ok(result.equals(Buffer.concat([numbers, numbers])));
  });

  test(`${name} fails when it is cut short or its checksum is wrong`, async () => {
    const bytes = fixture(name);
    for (const bad of [bytes.subarray(0, -1), flipped(bytes, bytes.length + checksumAt)]) {
      const {error} = await read(bad, {header: 'none'});
      assert.match(error.message, /data is damaged/);
    }
  });
}

test('a workbook gives its first sheet with a table, with cells as they are shown', async () => {
  const styled = (style, value) => `<c s="${style}"><v>${value}</v></c>`;
  const {fields, records, spans, input} = await read(
    workbookOf(
      {
        Cover: [rowXml(['Sales report']), rowXml(['Author', 'Finance']), rowXml(['Year', 2024])],
        Data: [
          rowXml(['<c r="B2" t="inlineStr"><is><t>May</t></is></c>'], 'r="2"'),
          rowXml(['', 'day', 'time', 'clock', 'zip', 'amount', 'note', 'paid'], 'r="4"'),
          rowXml([
            '',
            styled(1, 45425),
            styled(2, 45425.75),
            styled(3, 0.5),
            styled(4, 601),
            styled(5, 0.30000000000000004),
            '<c t="s"><v>0</v></c>',
            '<c t="b"><v>1</v></c>',
          ]),
          rowXml(['', styled(1, 45426), '<c r="F6"><f>1+1</f><v>2</v></c>']),
          rowXml(['', 'Total', '<c r="F7"><v>2.3</v></c>']),
        ],
        Empty: [],
      },
      {strings: '<si><r><t>a, "b"</t></r><r><t> &amp; c</t></r><rPh><t>guide</t></rPh></si>'},
    ),
  );
  assert.deepEqual(fields, ['day', 'time', 'clock', 'zip', 'amount', 'note', 'paid']);
  assert.deepEqual(records, [
    ['2024-05-13', '2024-05-13 18:00:00', '12:00:00', '00601', 0.3, 'a, "b" & c', 'true'],
    ['2024-05-14', null, null, null, 2, null, null],
  ]);
  assert.deepEqual(
    spans.map(({line}) => line),
    [5, 6],
  );
  assert.match(input.notes[0], /sheet "Data" was read, and not "Cover";/);
});

test('a workbook may count its days from 1904', async () => {
  const sheet = [rowXml(['day', 'n']), rowXml(['<c s="1"><v>43963</v></c>', 1])];
  const {records} = await read(workbookOf({sheet}, {settings: '<workbookPr date1904="1"/>'}));
  assert.deepEqual(records, [['2024-05-13', 1]]);
});

test('a broken workbook is damaged, and a document is no log', async () => {
  await assert.rejects(read(workbookOf({sheet: ['<row>']})), {name: 'ReadError', message: /workbook is damaged/});
  await assert.rejects(read(zipOf({'[Content_Types].xml': '<a/>'})), {name: 'NotALogError'});
});

test('spaces around a cell go, unless they are inside its quotes', async () => {
  const {records} = await read('id,event,note\n1,view,a\n2, view ,  \n3,cart ," b "\n4,view,c\n');
  assert.deepEqual(records.slice(1, 3), [
    [2, 'view', null],
    [3, 'cart', ' b '],
  ]);
});

test('a last row is left out only if it is labelled as a total and holds the sums', async () => {
  const sales = 'date,customer,amount\n2024-05-01,Ann,10\n2024-05-02,Bo,20\n';
  const cases = [
    [`${sales}Total,,30\n`, 2],
    [`${sales},Grand total:,30\n,,\n\n`, 2],
    [`${sales}합계,,30`, 2],
    ['item;units;price\ntea;1;1.000,50 €\njam;2;2,50 €\nSumme;3;1.003,00 €\n', 2],
    ['item,amount,rate\ntea,$5.00,0.2\njam,($2.50),0.4\nTOTAL,$2.50,0.3\n', 2],
    [`${sales}Total,,31\n`, 3],
    [`${sales}2024-05-03,Total,30\n`, 3],
    [`${sales}Total,,30\n2024-05-03,Cy,5\n`, 4],
    [`${sales},Totally,30\n`, 3],
    ['customer,amount\nAnn,10\nTotal,10\n', 2],
  ];
  for (const [text, rows] of cases) {
    const {records, oddities} = await read(text);
    assert.equal(records.length, rows, text);
    assert.equal(Object.keys(oddities).length, Number(rows === 2 && !text.startsWith('customer')), text);
  }
});

test('a first row that may be a record gets a note', async () => {
  const cases = [
    ['ann,lima\nbo,oslo\ncy,rome\n', true],
    ['ann,unknown,2024-05-01\nbo,4,2024-05-02\ncy,5,2024-05-03\n', true],
    ['firstName,town\nbo,oslo\ncy,rome\n', false],
    ['who,age\nbo,4\ncy,5\n', false],
  ];
  for (const [text, isDoubtful] of cases) {
    const {input} = await read(text, {inputFormat: 'csv'});
    assert.equal(/may be a record/.test(input.notes.join()), isDoubtful, text);
  }
});
