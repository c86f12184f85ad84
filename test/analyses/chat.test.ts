import assert from 'node:assert/strict';
import {test} from 'node:test';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import {groupBy, jsonLines, mean, quantile} from '../support/arithmetic.ts';
import {workspace} from '../support/cli.ts';
import {assertClose} from '../support/close.ts';
import {objectsOf, openText, summaryOf} from '../support/session.ts';

/** 09:00 in Seoul. */
const morning = Date.UTC(2024, 4, 1) / 1000;

function record({room = 'a', at = 0, status = 'ing', id = 'air', channel = id, user = 'u1', name = '가람', ...rest}) {
  const {age = '20', os = 'ios', text = ''} = rest;
  return {
    channel: {disp_id: id, disp_nm: channel},
    message: {msg_list: JSON.stringify(text.split('|').map(body => ({type: 'text', body})))},
    writer: {user_id: user, user_nm: name, user_age: age, app_os: os},
    room: {id: room, jobseq: '1', status},
    logdate: {date: '2024-05-01'},
    timestamp: String(morning + at),
  };
}

const openChat = messages => openText(jsonLines(messages.map(record)), {name: 'chat.jsonl', tz: undefined});
const inOrder = messages => messages.toSorted((a, b) => a.at - b.at);

const randomMessages = fc.array(
  fc.record({
    room: fc.constantFrom(...'abcdefgh'),
    // Few different times, so that many rows tie.
    at: fc.nat(12).map(step => step * 700),
    status: fc.constantFrom('auto', 'wait', 'ing', 'giveup', 'end-auto'),
    id: fc.constantFrom('common', 'air', 'hotel'),
    os: fc.constantFrom('ios', 'android'),
    age: fc.constantFrom('20', '30', '40', '00', null),
  }),
  {minLength: 40, maxLength: 80},
);

const randomLogs = await Promise.all(
  fc.sample(randomMessages, {seed: 4, numRuns: 10}).map(async messages => ({
    conversations: [...groupBy(inOrder(messages.filter(({age}) => age && age !== '00')), ({room}) => room).values()],
    log: await openChat(messages),
  })),
);

test('statuses and the rows behind them agree with a naive model', async () => {
  for (const {conversations, log} of randomLogs) {
    const answer = await log.ask('statuses');
    assert.equal(summaryOf(answer.result).consultations, conversations.length);
    for (const [at, row] of objectsOf(answer.result).entries()) {
      const expected = {
        seen: conversations.filter(rows => rows.some(({status}) => status === row.status)),
        final: conversations.filter(rows => rows.at(-1).status === row.status),
      };
      for (const [way, found] of Object.entries(expected)) {
        assert.equal(row[way], found.length);
        if (found.length > 0) assert.equal((await log.rowsBehind(answer, at, way)).total, found.flat().length);
      }
    }
  }
});

function naiveWait(rows, by) {
  const endAt = rows.findIndex(({status}) => status === 'ing');
  const start = rows.slice(0, Math.max(endAt, 0)).findLast(({status}) => status === 'auto');
  if (!start) return [];
  const end = rows[endAt];
  const channel = start.id === 'common' ? end.id : start.id;
  const key = {channel_id: channel, os: end.os, user_age: end.age, hour: 9 + Math.floor(end.at / 3600)}[by];
  return [{key, seconds: end.at - start.at}];
}

test('waits agree with a naive model, however they are grouped', async () => {
  for (const {conversations, log} of randomLogs) {
    for (const by of ['channel_id', 'os', 'user_age', 'hour']) {
      const waits = conversations.flatMap(rows => naiveWait(rows, by));
      const expected = [...groupBy(waits, ({key}) => key)]
        .map(([key, group]) => [key, group.map(({seconds}) => seconds)])
        .sort(([a, ofA], [b, ofB]) => ofB.length - ofA.length || (a < b ? -1 : 1))
        .map(([key, all]) => [key, all.length, mean(all), quantile(all, 0.5), quantile(all, 0.95), Math.max(...all)]);
      assertClose((await log.ask('wait-times', {by})).result.rows, expected);
    }
  }
});

test('the response rate counts a consultation under each status, and once by its last', async () => {
  const paths = {a: 'wait ing end-passive', b: 'wait giveup', c: 'no-zipsa', d: 'auto end-auto', e: 'ing holding'};
  const log = await openChat(
    Object.entries(paths).flatMap(([room, path]) => path.split(' ').map(status => ({room, status}))),
  );
  assert.deepEqual((await log.ask('response-rate')).result.rows, [
    ['not_ended', 3, 1],
    ['distributed', 5, 3],
    ['no_zipsa', 1, 1],
    ['wait', 2, 0],
    ['manual', 8, 4],
    ['auto', 2, 2],
    ['total', 10, 6],
    ['response_rate', 62.5, 75],
  ]);
});

test('a rate of nothing is null, and an unknown status is named', async () => {
  const {result} = await (await openChat([{status: 'snoozed'}])).ask('response-rate');
  assert.deepEqual(result.rows.at(-1), ['response_rate', null, null]);
  assert.match(result.notes.join('\n'), /not among the known statuses: snoozed/);
});

test('a figure leads to its consultations, and one of those to its messages in order', async () => {
  const log = await openChat([
    {room: 'b', at: 9, status: 'giveup', text: '그만|할게요'},
    {room: 'a', at: 1, text: '안녕하세요'},
    {room: 'b', at: 2, status: 'wait', text: '여보세요'},
  ]);
  const members = await log.session.answer((await log.ask('statuses')).drill(8, 'final').view);
  assert.deepEqual(members.result.rows, [
    ['2024-05-01-b-1', '2024-05-01T09:00:02+09:00', '2024-05-01T09:00:09+09:00', 2, 'u1'],
  ]);
  const messages = objectsOf(await log.rowsBehind(members, 0));
  assert.deepEqual(
    messages.map(({text}) => text),
    ['여보세요', '그만 할게요'],
  );
});

test('waits say who was left out, and refuse to start where they end', async () => {
  const log = await openChat([{status: 'ing'}, {at: 5, status: 'auto'}]);
  const {result} = await log.ask('wait-times');
  assert.deepEqual(summaryOf(result), {count: 0, mean: null, median: null, max: null});
  assert.match(result.notes.join('\n'), /1 consultation with no auto before ing/);
  await assert.rejects(log.ask('wait-times', {start: 'ing'}), /both ing/);
});

const travellers = await openChat([
  {user: 'u1', name: 'Ann', channel: '국내숙박/제주'},
  {user: 'u1', name: 'Ann', channel: '임박항공/유럽·미주'},
  {user: 'u2', name: '나래2', channel: '유럽특가'},
  {user: 'u3', name: '다솜', channel: '유럽특가'},
  {user: 'u4', name: null, channel: null},
]);

test('origins and scopes split the rows, and a missing name is counted and noted', async () => {
  const origin = await travellers.ask('user-origin');
  assert.deepEqual(origin.result.rows, [
    ['international', 3, 60, 2],
    ['domestic', 2, 40, 2],
  ]);
  assert.match(origin.result.notes.join('\n'), /Counted as domestic: 1 row with no user_name/);
  assert.equal((await travellers.rowsBehind(origin, 1, 'rows')).total, 2);
  assert.equal((await travellers.session.answer(origin.drill(0, 'users').view)).result.total, 2);
  assert.deepEqual((await travellers.ask('travel-scope')).result.rows, [
    ['domestic', 1, 1, 20],
    ['overseas', 2, 4, 80],
  ]);
});

test('a row counts once for each overseas place', async () => {
  const answer = await travellers.ask('destinations');
  assert.deepEqual(answer.result.rows, [
    ['유럽', 3],
    ['특가', 2],
    ['미주', 1],
  ]);
  assert.equal((await travellers.rowsBehind(answer, 0)).total, 3);
});

test('word lists are read however an editor saved them', async () => {
  const {path, write} = workspace();
  for (const [encoding, addBOM] of [
    ['utf8', false],
    ['utf8', true],
    ['utf16le', true],
    ['cp949', false],
  ]) {
    write('stop.txt', iconv.encode('할인\r\n특가\r\n\r\n', encoding, {addBOM}));
    const places = await travellers.table('destinations', {'stop-words': path('stop.txt')});
    assert.deepEqual(
      places.map(({place}) => place),
      ['유럽', '미주'],
      encoding,
    );
  }
  await assert.rejects(
    travellers.ask('destinations', {places: path('none.txt')}),
    /--places .*none\.txt cannot be read/,
  );
});

test('without ages nothing is filtered, and a question that needs a missing field says so', async () => {
  const {room, logdate, timestamp} = record({});
  const log = await openText(jsonLines([{room, logdate, timestamp}]), {name: 'chat.jsonl'});
  assert.equal(summaryOf((await log.ask('statuses')).result).consultations, 1);
  await assert.rejects(log.ask('destinations'), /needs a field for the channel/);
  await assert.rejects(log.ask('wait-times', {by: 'os'}), /no field os/);
});
