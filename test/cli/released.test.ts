import assert from 'node:assert/strict';
import {readFileSync} from 'node:fs';
import {join} from 'node:path';
import {test} from 'node:test';
import {gunzipSync} from 'node:zlib';
import {root, workspace} from '../support/cli.ts';
import {openText} from '../support/session.ts';

const stored = name => readFileSync(join(root, 'fixtures/released/60271a8', name));
const archive = name => gunzipSync(stored(`${name}.gz`));
const pick = (rows, ...names) => rows.map(row => names.map(name => row[name]));

test('a released archive of an access log opens without its file', () => {
  const {json} = workspace({'web.db': archive('access.db')});
  assert.deepEqual(pick(json(['run', 'rows', 'web.db']).rows, 'ip', 'remote_user', 'path', 'status', 'extra1'), [
    ['203.0.113.5', 'ann', '/cart', 200, 0.25],
    ['203.0.113.9', null, '/pay', 502, 1.5],
    ['203.0.113.5', null, '/', 404, 0.001],
  ]);
  assert.deepEqual(pick(json(['run', 'rejects', 'web.db']).rows, 'line', 'text'), [[3, 'not a request']]);
});

test('a released archive of an application log knows its file when it comes back longer', () => {
  const more = '2024-05-14 09:00:00,000 INFO [main] com.example.Shop - stopped\n';
  const {json} = workspace({'app.db': archive('app.db'), 'app.log': stored('app.log') + more});
  const levels = (...paths) => json(['run', 'rows', ...paths]).rows.map(({level}) => level);
  assert.deepEqual(levels('app.db'), ['info', 'error', 'warn']);
  assert.deepEqual(levels('app.log', '--db', 'app.db'), ['info', 'error', 'warn', 'info']);
});

test('released archives gain the common fields that their text shows', () => {
  const {json} = workspace({'web.db': archive('access.db'), 'app.db': archive('app.db')});
  assert.deepEqual(pick(json(['run', 'rows', 'web.db']).rows, 'duration_ms'), [[250], [1500], [1]]);
  const [first] = pick(json(['run', 'rows', 'app.db']).rows, 'thread', 'logger', 'body');
  assert.deepEqual(first, ['main', 'com.example.Shop', 'started on port 8080']);
});

test('a released view runs with its dates, filter and check', () => {
  const {path, run, write} = workspace({'access.db': archive('access.db')});
  write('../config/views/failing.json', String(stored('view.json')).replace('/logs/access.db', path('access.db')));
  const {status, stdout} = run(['run', '@failing', '--format', 'json']);
  assert.deepEqual([status, pick(JSON.parse(stdout).rows, 'path', 'count')], [3, [['/pay', 1]]]);
});

test('a released profile reads its log', () => {
  const {json} = workspace({'doors.json': stored('doors.json'), 'doors.log': stored('doors.log')});
  const {rows} = json(['run', 'funnel', 'doors.log', '--profile', 'doors.json', '--date', '2024-05-13']);
  assert.deepEqual(pick(rows, 'step', 'count'), [
    ['enter', 2],
    ['leave', 1],
  ]);
});

test('a released model keeps its weights', () => {
  const {json} = workspace({'model.json': stored('model.json')});
  const {rows} = json(['run', 'ad-model', join(root, 'fixtures/models/listeners.libsvm'), '--model', 'model.json']);
  const {intercept, weights} = JSON.parse(stored('model.json'));
  assert.deepEqual(Object.fromEntries(pick(rows, 'term', 'weight')), {intercept, ...weights});
});

test("a listing starts with the release's columns, and new fields follow `_line`", async () => {
  const time = '2024-05-01T10:00:00Z';
  const cases = [
    [stored('app.log'), 'time,level,message'],
    ['May  1 10:00:00 box kernel: [1.000000] up\n', 'time,host,program,pid,message'],
    [
      `{"name":"shop","hostname":"a","pid":1,"level":30,"msg":"up","time":"${time}","v":0}\n`,
      'name,hostname,pid,level,msg,time,v,message',
    ],
    [`{"log":"ERROR no disk\\n","stream":"stdout","time":"${time}"}\n`, 'log,stream,time'],
    ['May  1 10:00:00 box sshd[7]: error: no key\n', 'time,host,program,pid,message'],
    ['id,props\n1,"{""plan"":""free""}"\n', 'id,props'],
  ];
  for (const [text, own] of cases) {
    const log = await openText(text, {name: 'any.log'});
    const {result} = await log.session.answer(log.viewOf('rows'), {forScripts: true});
    assert.match(result.columns.map(({name}) => name).join(), new RegExp(`^${own},_time,_file,_line,\\w`));
  }
});
