import assert from 'node:assert/strict';
import {test} from 'node:test';
import {LoadContext} from '../../../src/engines/spark/load/context.ts';
import {workspace} from '../../support/cli.ts';
import {engineFor, readingOf, readsAlike, remote} from './support.ts';

const folderOf = files =>
  workspace(Object.fromEntries(Object.entries(files).map(([name, lines]) => [name, `${lines.join('\n')}\n`])));

/** The values of a field, without the rows that lack it. */
function valuesOf({tables: {log}}, field) {
  const at = log.fields.findIndex(each => each.startsWith(`${field}: `));
  return log.cells.flatMap(row => row[at] ?? []);
}

/** Reads some files as the loaders do, without leaving any line to them. Only such lines are streamed by a load. */
async function readsInSql(t, files) {
  const streamed = t.mock.method(LoadContext.prototype, 'batches');
  const reading = await readsAlike(t, {paths: [folderOf(files).folder]});
  assert.equal(streamed.mock.callCount(), 0);
  return reading;
}

test('SQL reads an application log of no listed kind, with its stack traces and pairs', async t => {
  const reading = await readsInSql(t, {
    'a.log': [
      '2024-05-01 10:00:00.100 | INFO | shop.cart | served order=7 to ip=192.0.2.25:80 (latency=16.7ms).',
      '2024-05-01 10:00:01.100 <7> ERROR [pool-2] com.example.Shop failed',
      'java.lang.IllegalStateException: no',
      '\tat com.example.Shop.run(Shop.java:1)',
      ' ',
      'Caused by: java.io.IOException',
      '',
      '2024-05-01 10:00:02.100 (main) WRN app.py:12 - slow method=GET path=/a?b=1 status=503 user="a b"',
      '2024-05-01 10:00:03.100 shop[41]: nothing but words, and a=1 among them',
      '2024-05-01 10:00:04.100 info: a note level=error time=3 traceId=00ab',
      '2024-05-01 10:00:05.100 DEBUG',
      '2024-05-01 10:00:06.100 [Shop] [main] INFO up',
      '2024-05-01 10:00:07.100 INFO [Timer for the cart cache] com.example.Cart - swept',
      '2024-05-01 10:00:08.100 INFO [worker[3]] ready',
    ],
  });
  assert.deepEqual(valuesOf(reading, 'level'), ['info', 'error', 'warn', 'info', 'debug', 'info', 'info', 'info']);
  assert.deepEqual(valuesOf(reading, 'thread').slice(-3), ['main', 'Timer for the cart cache', 'worker[3]']);
  assert.deepEqual(valuesOf(reading, 'duration_ms'), [16.7]);
  assert.match(valuesOf(reading, 'body')[1], /^failed\njava.*\n\tat .*\n\nCaused by: java.io.IOException$/);
});

test("SQL reads kinds from the catalogue's entries", async t => {
  const reading = await readsInSql(t, {
    'nginx.log': [
      '2024/05/01 10:00:00 [error] 7#7: *3 open() failed, client: 192.0.2.1, server: a, request: "GET /x?y=1 HTTP/1.1", host: "a"',
      '2024/05/01 10:00:01 [notice] 7#7: signal process started',
    ],
    'rails.log': [
      'I, [2024-05-01T10:00:00.000001 #9]  INFO -- : [0a1b2c3d-0000-1111-2222-333344445555] Started GET "/cart" for ::1 at 10:00',
    ],
    'spring.log': [
      '2024-05-13 10:20:30.120 ERROR 41 --- [nio-8080-exec-1] c.e.pay.Gateway     : Timed out {"order": {"id": 7}}',
      '\tat c.e.pay.Gateway.call(Gateway.java:9)',
      '2024-05-13 10:20:31.120  INFO 41 --- [           main] c.e.Shop            : Started',
    ],
  });
  assert.deepEqual(valuesOf(reading, 'thread'), [7, 7, 'nio-8080-exec-1', 'main'].map(String));
  assert.deepEqual([valuesOf(reading, 'path'), valuesOf(reading, 'order.id')], [['/x', '/cart'], [7]]);
});

test('SQL gives JSON and logfmt their common fields', async t => {
  const reading = await readsInSql(t, {
    'a.json': [
      '{"time":1714557600000,"level":30,"pid":1,"hostname":"web-1","name":"shop","msg":"up"}',
      '{"time":1714557601000,"level":50,"pid":1,"hostname":"web-1","msg":"done","req":{"method":"GET","url":"/a?b","remoteAddress":"[::1]:80"},"code":502,"elapsed_seconds":0.022}',
    ],
    'b.log': [
      String.raw`ts=2024-05-01T10:00:00Z level=info msg="say \"hi\"" took=850µs empty=`,
      'ts=2024-05-01T10:00:01Z level=warn msg=slow request="POST /pay HTTP/1.1" status_code=504 reqId=12',
    ],
  });
  assert.deepEqual(valuesOf(reading, 'duration_ms'), [22, 0.85]);
  assert.deepEqual(valuesOf(reading, 'status'), [502, 504]);
});

test('SQL reads what follows the agent in an access log, escapes and forwarded addresses', async t => {
  const start = '- - [01/May/2024:10:00:00 +0000]';
  const reading = await readsInSql(t, {
    'access.log': [
      `192.0.2.1 ${start} "GET / HTTP/1.1" 200 5 "-" "curl" 0.237`,
      String.raw`192.0.2.1:5000 ${start} "GET /caf\xC3\xA9 HTTP/1.1" 200 5 "-" "a \x22b\x22 \x01" rt=1.5 0.1, 0.2 : 0.3`,
      String.raw`192.0.2.1 ${start} "\x16\x03\x01" 400 0 "-" "-" "203.0.113.5, 192.0.2.9"`,
      `203.0.113.5, 192.0.2.9 ${start} "GET / HTTP/1.1" 200 5`,
      `192.0.2.1 ${start} "GET / HTTP/1.1" 200 5 "-" "-" 9 "web@docker" "http://192.0.2.7" 12ms`,
    ],
  });
  assert.deepEqual(valuesOf(reading, 'duration_ms'), [237, 1500, 12]);
  assert.equal(valuesOf(reading, 'path')[1], '/café');
});

test('SQL makes fields of JSON in a cell', async t => {
  const rows = ['n,props', '1,"{""plan"": ""pro"", ""a"": {""b"": 2}}"', '2,', '3,"{""plan"": ""free""}"'];
  assert.deepEqual(valuesOf(await readsInSql(t, {'a.csv': rows}), 'props.plan'), ['pro', 'free']);
});

const jsonLine = (second, key = 'time') => `{"${key}":"2024-05-01T10:00:0${second}Z","level":"info","msg":"x"}`;

test('the loaders read the lines that SQL cannot, and those not understood are listed', async t => {
  const {folder} = folderOf({
    'a.json': [
      jsonLine(0),
      jsonLine(1),
      '2024-05-01 10:00:02 ERROR now as text',
      '',
      '\tat a.B.c(B.java:1)',
      jsonLine(3, 'when'),
      'garbage',
      String.raw`{"time":"2024-05-01T10:00:04Z","level":"info","msg":"\x22bot\x22","a.b":1,"a":{"b":2}}`,
    ],
    'b.log': ['May  1 10:00:00 web-1 sshd[7]: Failed password for root from 192.0.2.1 port 22 ssh2'],
  });
  const reading = await readsAlike(t, {paths: [folder]});
  assert.deepEqual(valuesOf(reading, 'remote_user'), ['root']);
  assert.deepEqual(
    reading.bad.map(([, line, cause]) => [line, cause]),
    [
      [6, 'untimed'],
      [7, 'rejected'],
    ],
  );
});

test('a crash is an error of its own, and a banner is passed over', async t => {
  const {folder} = folderOf({
    'a.log': [
      'Picked up JAVA_TOOL_OPTIONS: -Xmx1g',
      '2024-05-01 10:00:00 INFO up',
      'Exception in thread "main" java.lang.OutOfMemoryError',
      '\tat a.B.c(B.java:1)',
      '2024-05-01 10:00:01 ERROR lost',
      'panic: and this is why',
      '2024-05-01 10:00:02 INFO up',
    ],
  });
  const reading = await readsAlike(t, {paths: [folder]});
  assert.deepEqual([valuesOf(reading, 'level'), reading.bad], [['info', 'error', 'error', 'info'], []]);
});

test('a record joined to another trips a check, and a raw record has all its lines', () => {
  const lines = [
    '2024-05-01 10:00:00 ERROR failed',
    '\tat a.B.c(B.java:1)',
    '2024-05-01 10:00:01 INFO fine',
    'ERROR no time any more',
  ];
  const args = ['run', 'rows', 'a.log', '--format', 'raw', '--fail-if', 'rows > 9', '--engine', 'spark'];
  const {status, stdout, stderr} = folderOf({'a.log': lines}).run(args, {env: {SPARK_REMOTE: remote}});
  assert.match(stderr, /a\.log, line 4: the line starts with a level, but has no time/);
  assert.deepEqual([status, stdout], [3, `${lines.join('\n')}\n`]);
});

test('too many lines without SQL, and several records on a line, are refused by name', async t => {
  const {path} = folderOf({
    syslog: Array.from({length: 100_001}, () => 'May  1 10:00:00 a b: c'),
    'events.json': [
      '{"events":[{"timestamp":1714557600000,"message":"a","ingestionTime":1},{"timestamp":1714557601000,"message":"b","ingestionTime":1}]}',
    ],
  });
  await assert.rejects(readingOf(t, {paths: [path('syslog')]}), /syslog, line 1: .* in a log of syslog/);
  await assert.rejects(readingOf(t, {paths: [path('events.json')]}), /events\.json, line 1: .*several records/);
});

test('a large Docker log is read in SQL as plain records, with a note', async t => {
  const line = String.raw`{"log":"up\n","stream":"stdout","time":"2024-05-01T10:00:00.1Z"}`;
  const {path} = folderOf({'large.log': Array.from({length: 100_001}, () => line), 'small.log': [line]});
  const {tables, notes} = await (await engineFor(t, {paths: [path('large.log')]})).load();
  assert.deepEqual([tables.log.rows, tables.log.fields.map(({name}) => name)], [100_001, ['log', 'stream', 'time']]);
  assert.match(notes[0], /large\.log: too many lines .* read as log, stream and time/);
  const streamed = t.mock.method(LoadContext.prototype, 'batches');
  const reading = await readsAlike(t, {paths: [path('small.log')], inputFormat: 'json'});
  assert.deepEqual([valuesOf(reading, 'log'), streamed.mock.callCount()], [['up\n'], 0]);
});
