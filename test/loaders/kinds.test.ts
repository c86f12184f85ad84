import assert from 'node:assert/strict';
import {readdirSync, readFileSync} from 'node:fs';
import {test} from 'node:test';
import fc from 'fast-check';
import {timeReader, timeRuleOf} from '../../src/ingest/read/record-time.ts';
import {catalogue} from '../../src/loaders/catalogue/index.ts';
import {Pattern} from '../../src/loaders/kinds/pattern.ts';
import {kindsTable, withKindsTable} from '../../scripts/kinds-table.ts';
import {collect, readerOf, timeText} from './support.ts';

const folder = new URL('../../fixtures/kinds/', import.meta.url);

const samples = readdirSync(folder)
  .filter(name => name.endsWith('.txt'))
  .flatMap(name => readFileSync(new URL(name, folder), 'utf8').replaceAll('⇥', '\t').split(/^== /m).slice(1))
  .map(block => {
    const [heading, ...rest] = block.trimEnd().split('\n');
    const pairsOf = line =>
      line
        .slice(3)
        .split(' | ')
        .map(pair => /^(\S+): (.*)/.exec(pair).slice(1));
    return {
      heading,
      kind: heading.split(':')[0],
      lines: rest.filter(line => !line.startsWith('-> ')),
      expected: rest.filter(line => line.startsWith('-> ')).map(line => Object.fromEntries(pairsOf(line))),
    };
  });

const bytesOf = lines => Buffer.from(`${lines.join('\n')}\n`);

/** Each record by field name, with its time, its kind and its body as a query would see them. */
async function read(lines, options = {}) {
  const reader = await readerOf(bytesOf(lines), {options});
  const misread = [];
  for await (const batch of reader.batches()) misread.push(...(batch.misread ?? []));
  const {fields, records, rejects} = await collect(reader.batches());
  const input = {plan: reader.plan, sample: {fields, records}, modifiedMs: Date.UTC(2024, 5), batches: reader.batches};
  const rule = await timeRuleOf(input, {flags: {}, partition: {}});
  const timer = rule && timeReader(rule, fields, {});
  const rows = records.map(record => {
    const row = Object.fromEntries(fields.map((field, at) => [field, record[at]]));
    const micros = timer?.timeOf(record) ?? null;
    const _time = timeText({parse: () => micros, zoned: timer?.zoned()}, null);
    return {
      ...row,
      _time,
      _kind: row._kind ?? reader.plan.kind ?? reader.plan.format,
      body: row.body ?? row.message ?? row.msg,
    };
  });
  return {rows, rejects, misread, notes: reader.notes};
}

function shown(value, wanted) {
  const text = String(value ?? null).replaceAll('\n', String.raw`\n`);
  return wanted.endsWith('...') && text.startsWith(wanted.slice(0, -3)) ? wanted : text;
}

const pick = (rows, ...fields) => rows.map(row => fields.map(field => row[field] ?? null));

for (const {heading, kind, lines, expected} of samples) {
  test(heading, async () => {
    const {rows, rejects, misread} = await read(lines);
    const wanted = expected.map(fields => ({_kind: kind, ...fields}));
    const found = rows.map((row, at) =>
      Object.fromEntries(
        Object.entries(wanted[at] ?? row).map(([field, value]) => [field, shown(row[field], String(value))]),
      ),
    );
    assert.deepEqual({found, rejects, misread}, {found: wanted, rejects: [], misread: []});
  });
}

test('every kind has a name of its own and a sample, and there are over a hundred', () => {
  const names = catalogue.map(({name}) => name);
  assert.deepEqual([...new Set(names)], names);
  assert.deepEqual(
    names.filter(name => !samples.some(({kind}) => kind === name)),
    [],
  );
  assert.ok(names.length > 100);
});

const sourcesOf = kind =>
  [
    kind.patterns,
    kind.loosePatterns,
    kind.details,
    kind.continues,
    kind.leads,
    kind.ignore,
    kind.prefix,
    kind.tail,
    kind.opening,
  ]
    .flat()
    .filter(Boolean);

test("no kind takes another's lines, whatever the order in which they are tried", () => {
  const taken = catalogue.flatMap(({name, patterns = [], isEnvelope}) => {
    const expressions = isEnvelope ? [] : patterns.map(source => new RegExp(source, 's'));
    const others = samples.filter(({kind}) => kind !== name);
    return others.flatMap(({kind, lines}) =>
      lines.some(line => expressions.some(each => each.test(line))) ? [`${name} takes ${kind}`] : [],
    );
  });
  assert.deepEqual(taken, []);
});

test('the quick test before a pattern never turns away a line that it matches', () => {
  const lines = samples.flatMap(sample => sample.lines);
  for (const source of catalogue.flatMap(sourcesOf)) {
    const [pattern, expression] = [new Pattern(source), new RegExp(source, 's')];
    for (const line of lines.filter(each => expression.test(each)))
      assert.ok(pattern.canStartWith(line[0]) && pattern.exec(line), `${source} on ${line}`);
  }
});

test('reading a part of any samples and resuming where it settled equals one read', async () => {
  const located = ({fields, records, spans}) =>
    records.map((record, at) => ({
      ...spans[at],
      cells: new Map(fields.map((field, column) => [field, record[column]]).filter(([, cell]) => cell !== null)),
    }));
  const property = fc.asyncProperty(
    fc.array(fc.constantFrom(...samples), {minLength: 1, maxLength: 3}),
    fc.integer({min: 5, max: 200}),
    async (some, size) => {
      const reader = await readerOf(bytesOf(some.flatMap(({lines}) => lines)), {sizes: [size]});
      fc.pre(reader.resumable);
      const whole = await collect(reader.batches());
      const positions = new Map();
      for await (const {settled} of reader.batches()) positions.set(settled.offset, settled);
      for (const [offset, settled] of positions) {
        assert.deepEqual(
          located(await collect(reader.batches(settled))),
          located(whole).filter(record => record.offset >= offset),
        );
      }
    },
  );
  await fc.assert(property, {seed: 14, numRuns: Number(process.env.LOGDRILL_TEST_RUNS ?? 120)});
});

const access = '10.0.0.8 - - [13/May/2024:10:20:30 +0000] "GET /a HTTP/1.1" 200 5';
const dated = '2024-05-13 10:20:31,000 ERROR lost';
const json = '{"ts":"2024-05-13T10:20:32Z","level":"warn","msg":"slow"}';
const pairs = 'time=2024-05-13T10:20:33Z level=info msg=up';
const mixed = [
  [access, 'access', '2024-05-13T10:20:30Z'],
  [dated, 'application', '2024-05-13T10:20:31'],
  [json, 'json', '2024-05-13T10:20:32Z'],
  [pairs, 'logfmt', '2024-05-13T10:20:33Z'],
];

test('a file may turn from any kind to any other, past the lines that it was recognised by', async () => {
  for (const [first] of mixed) {
    const {rows, rejects} = await read([...Array.from({length: 310}, () => first), ...mixed.map(([line]) => line)]);
    assert.deepEqual([pick(rows.slice(310), '_kind', '_time'), rejects], [mixed.map(([, ...rest]) => rest), []], first);
  }
});

test('a line without a time among JSON or access lines is rejected', async () => {
  for (const line of [json, access])
    assert.deepEqual(
      (await read([line, line, 'ERROR: lost', line])).rejects.map(reject => reject.line),
      [3],
    );
});

test('a joined line that may be a record is reported, and a stack trace is not', async () => {
  const info = '2024-05-13 10:20:31,000 INFO up';
  const {rows, misread} = await read([
    info,
    info,
    'Caused by: x',
    '\tat a.B(B.java:1)',
    '{"time":"2024-',
    'day 134 10:20:32 up',
    'ERROR lost',
  ]);
  assert.deepEqual([rows.length, misread.map(({line}) => line)], [2, [5, 6, 7]]);
});

test("colours and a progress bar's returns before a record change none of its fields", async () => {
  for (const [line] of mixed) {
    const {rows} = await read([
      line,
      line,
      `\x1b[32m${line}\x1b[0m`,
      `\r 5%|#  |\r100%|###|${line}`,
      `\x1b[2K50%\r${line}`,
    ]);
    assert.deepEqual(
      rows,
      Array.from({length: 5}, () => rows[0]),
      line,
    );
  }
});

test('a small number where the others are dates is no time', async () => {
  const {rows} = await read(['{"time":"2024-05-13T10:20:30Z"}', '{"time":"2024-05-13T10:20:31Z"}', '{"time":35}']);
  assert.equal(rows[2]._time, null);
});

test("a spreadsheet's day numbers are times only in a column named like one", async () => {
  assert.deepEqual(pick((await read(['date,n', '45425.5,1', '45426.4375,2'])).rows, '_time'), [
    ['2024-05-13T12:00:00'],
    ['2024-05-14T10:30:00'],
  ]);
  assert.deepEqual(pick((await read(['response_time,n', '45425.5,1', '45426,2'])).rows, '_time'), [[null], [null]]);
});

test('JSON in a cell becomes fields, after the columns', async () => {
  const {rows} = await read(['id,props', '1,"{""plan"":""pro"",""a"":{""b"":2}}"', '2,']);
  assert.deepEqual(pick(rows, 'id', 'props.plan', 'props.a.b'), [
    [1, 'pro', 2],
    [2, null, null],
  ]);
});

test('--log-format takes a format as it stands in the configuration', async () => {
  const nginx = `log_format timed '$remote_addr [$time_local] "$request" '\n  '$status $upstream_response_time $request_time \${region}';`;
  const {rows} = await read(['::1 [13/May/2024:10:20:30 +0000] "GET /\\x22?b HTTP/1.1" 502 0.1, 0.2 0.300 eu'], {
    logFormat: nginx,
  });
  assert.deepEqual(pick(rows, '_time', 'ip', 'path', 'upstream_response_time', 'duration_ms', 'region'), [
    ['2024-05-13T10:20:30Z', '::1', '/"', '0.1, 0.2', 300, 'eu'],
  ]);

  const apache = String.raw`LogFormat "%v:%p %a %{%d.%m.%Y %T}t \"%m %U%q\" %>s %T %D \"%{X-Team}i\"" timed`;
  const found = await read(['a.example.com:443 10.0.0.8 03.04.2024 10:20:30 "GET /a?b=1" 200 1 1500000 "red team"'], {
    logFormat: apache,
  });
  assert.deepEqual(pick(found.rows, '_time', 'vhost', 'path', 'query', 'duration_ms', 'x_team'), [
    ['2024-04-03T10:20:30', 'a.example.com', '/a', 'b=1', 1500, 'red team'],
  ]);
});

test('a --log-format that is none, or that matches nothing, says so', async () => {
  await assert.rejects(read([access], {logFormat: ' - '}), /no variable.*single quotes/);
  await assert.rejects(read([access], {logFormat: '%h %Z'}), /%Z/);
  assert.match(
    (await read([access], {logFormat: '$status|$request'})).notes.join(),
    /None of its first lines matches --log-format/,
  );
});

test('a number whose unit is not known gives no duration, and a note', async () => {
  for (const line of [`${access} "-" "x/1" 1800`, '{"method":"GET","path":"/a","status":200,"duration":18}']) {
    const {rows, notes} = await read([line]);
    assert.deepEqual([rows[0].duration_ms, /unit/.test(notes.join())], [undefined, true]);
  }
});

test("the manual's table of kinds is current", () => {
  const page = readFileSync(new URL('../../docs/kinds.md', import.meta.url), 'utf8');
  assert.ok(page.includes(kindsTable()) && withKindsTable(page) === page, 'npm run docs renews it');
});

test("a user's kind can say what an entry can", async () => {
  const kind = {
    name: 'doors',
    patterns: [String.raw`^(?<time>\S+ \S+) (?<level>[!.]) (?<body>.*)`],
    levels: {'!': 'error', '.': 'info'},
    details: [String.raw`in (?<duration_s>[\d.]+)`],
  };
  const {rows} = await read(['2024-05-13 10:20:30 ! opened in 1.5', ' late', '2024-05-13 10:20:31 . shut'], {kind});
  assert.deepEqual(pick(rows, '_kind', 'level', 'duration_ms', 'body'), [
    ['doors', 'error', 1500, 'opened in 1.5\n late'],
    ['doors', 'info', null, 'shut'],
  ]);
});

test('the short way for simple lines gives the records of the full parser', async () => {
  const endings = ['', ' - and more', ' ERROR in it', ' took=5', ' {"a":1}', ' [WARN] x'];
  for (const {heading, lines} of samples.filter(({lines}) => lines.every(line => /^[\d[A-Z]/.test(line)))) {
    const varied = [
      ...lines,
      ...endings.flatMap(ending => lines.map(line => line + ending)),
      '\tat a.B.c(B.java:1)',
      ...lines,
    ];
    // A colour code changes no record, and takes its line the long way.
    const [plain, coloured] = [
      await read(varied),
      await read(varied.map((line, at) => (at < lines.length ? line : `${line}\x1b[0m`))),
    ];
    if (plain.rows.every(({thread, logger}) => (thread ?? logger) === undefined)) continue;
    assert.deepEqual(plain.rows, coloured.rows, heading);
  }
});

test("a line's message does not depend on the month of the lines before it", async () => {
  const lines = ['28-Feb', '01-Mär'].map(day => `${day}-2025 10:00:00.100 INFO [main] org.example.Shop.run step done`);
  const [after, alone] = [await read(lines), await read(lines.slice(1))];
  assert.equal(after.rows[1].message, alone.rows[0].message);
});
