import assert from 'node:assert/strict';
import {test} from 'node:test';
import {read} from './support.ts';

const mebibyte = 1024 * 1024;
const huge = 'x'.repeat(16 * mebibyte + 1);

const pastTheLimit = {
  'a CSV row': [`n,s\n1,a\n9,${huge}\n2,b\n`, 3],
  'a JSON line': [`{"n":1}\n{"s":"${huge}"}\n{"n":2}\n`, 2],
  'a first JSON line': [`{"s":"${huge}"}\n{"n":1}\n{"n":2}\n`, 1],
  'an element of an array': [`[{"n":1},{"s":"${huge}"},{"n":2}]`, 1],
  'a pretty-printed record': [`{"n":1}\n{\n${` "s": "${'x'.repeat(mebibyte)}",\n`.repeat(17)} "n": 9\n}\n{"n":2}\n`, 2],
  'a record with its stack trace': [`n=1 a=b\nn=9 a=b\n${` ${'x'.repeat(mebibyte)}\n`.repeat(17)}n=2 a=b\n`, 2],
};

for (const [kind, [text, line]] of Object.entries(pastTheLimit)) {
  test(`${kind} over 16 MiB is rejected, and the rest loads`, async () => {
    const {records, rejects} = await read(text);
    assert.deepEqual(
      records.map(([n]) => n),
      [1, 2],
    );
    assert.deepEqual(
      rejects.map(reject => reject.line),
      [line],
    );
    assert.match(rejects[0].reason, /16 MiB/);
    assert.ok(rejects[0].text.length <= 2000);
  });
}

test('a record of exactly 16 MiB loads', async () => {
  const {records} = await read(`n,s\r\n1,${huge.slice(3)}\r\n`, {inputFormat: 'csv'});
  assert.equal(records[0][1].length, 16 * mebibyte - 2);
});

test('an array on one line may be longer than a record', async () => {
  const {records, rejects} = await read(
    JSON.stringify(Array.from({length: 17}, (_, n) => ({n, s: 'x'.repeat(mebibyte)}))),
  );
  assert.equal(records.length, 17);
  assert.deepEqual(rejects, []);
});

test('a quote that stays open for more than 16 MiB costs one line', async () => {
  const {records, rejects} = await read(`n,s\n1,"open\n${`2,${'x'.repeat(mebibyte)}\n`.repeat(18)}`);
  assert.equal(records.length, 18);
  assert.deepEqual(
    rejects.map(({line}) => line),
    [2],
  );
});

test('64 levels load and 65 do not', async () => {
  const objects = levels => `${'{"a":'.repeat(levels)}1${'}'.repeat(levels)}\n`;
  const arrays = levels => `{"b":${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}}\n`;
  const {spans, rejects} = await read(objects(64) + objects(65) + arrays(64) + arrays(65) + arrays(200_000));
  assert.deepEqual(
    spans.map(({line}) => line),
    [1, 3],
  );
  assert.deepEqual(
    rejects.map(({line, reason}) => [line, /64 levels/.test(reason)]),
    [
      [2, true],
      [4, true],
      [5, true],
    ],
  );
});

test('fields past 1,900 go into one JSON field', async () => {
  const pairs = Array.from({length: 1902}, (_, n) => [`k${n}`, n]);
  const asCsv = `${pairs.map(([key]) => key)}\n${pairs.map(([, n]) => n)}\n`;
  for (const text of [asCsv, JSON.stringify(Object.fromEntries(pairs))]) {
    const {fields, records} = await read(text);
    assert.deepEqual(fields.slice(1899), ['k1899', '_overflow']);
    assert.deepEqual(records[0].slice(1899), [1899, '{"k1900":1900,"k1901":1901}']);
  }
});

const long = 80_000;
const awkwardLines = {
  spaces: `a${' '.repeat(long)}b`,
  digits: `${'1'.repeat(long)}x`,
  quotes: '" '.repeat(long),
  backslashes: `"${'\\'.repeat(long)}"`,
  'repeated keys': 'a=1 '.repeat(long / 4),
  brackets: '['.repeat(long),
  returns: `a${'\r'.repeat(long)}b`,
};
const lineStarts = {
  csv: 'a,b\n1,',
  json: '{"a":',
  access: '::1 - - [01/May/2024:10:00:00 +0000] "GET / HTTP/1.1" 200 1 ',
  syslog: 'May  1 10:00:00 box ',
  logfmt: 'a=1 b=',
  log4j: '2024-05-01 10:00:00 ',
  libsvm: '1 1:',
  text: '',
};

// Work that grew with the square of a line's length would keep this from ever finishing.
for (const [inputFormat, start] of Object.entries(lineStarts)) {
  test(`long awkward lines of ${inputFormat} end as a record or a reject`, async () => {
    for (const [kind, line] of Object.entries(awkwardLines)) {
      for (const options of [{inputFormat}, {}]) {
        const {records, rejects} = await read(`${start}${line}\n`, options);
        assert.ok(records.length + rejects.length > 0, kind);
      }
    }
  });
}
