import assert from 'node:assert/strict';
import {test} from 'node:test';
import {forPeople} from '../../src/render/outline.ts';
import {jsonLines} from '../support/arithmetic.ts';
import {openText, summaryOf} from '../support/session.ts';

const generalNames = 'profile rows rejected first last users sessions errors error_percent client_errors'.split(' ');

/** `expected` has each own figure's value, and how many rows or members lie behind it. */
async function assertOpensOn(log, expected) {
  const answer = await log.ask('overview');
  const [names, summary] = [Object.keys(expected), summaryOf(answer.result)];
  assert.deepEqual(Object.keys(summary), [...generalNames, ...names]);
  const shown = forPeople(answer.result).rows;
  assert.deepEqual(
    shown.slice(0, names.length),
    names.map(name => [name, expected[name][0]]),
  );
  assert.ok(shown.every(([, value]) => value !== null));
  for (const [at, name] of names.entries()) {
    const {result} = await log.session.answer(answer.drill(generalNames.length + at).view);
    assert.equal(result.total, expected[name][1], name);
  }
}

test('a shop opens on purchases, revenue and conversion', async () => {
  const events = ['view 5 s1', 'purchase 5.5 s1', 'purchase 2 s1', 'view 9 s2', 'cart 9 s3', 'view 1 s4'];
  const rows = events
    .map(event => event.split(' '))
    .map(([type, price, session]) => `2024-01-01 10:00:00 UTC,${type},1,${price},7,${session}\n`);
  const log = await openText(`event_time,event_type,product_id,price,user_id,user_session\n${rows.join('')}`);
  await assertOpensOn(log, {purchases: [2, 2], revenue: [7.5, 2], conversion_percent: [25, 1]});
  const {purchases, revenue} = summaryOf((await log.ask('overview', {}, {where: 'event_type = view'})).result);
  assert.deepEqual([purchases, revenue], [0, 0]);
});

test('a chat opens on consultations, the response rate and the median wait', async () => {
  const messages = ['a auto 0', 'a ing 10', 'b auto 0', 'b wait 5', 'b ing 30', 'c wait 0', 'd auto 0'].map(text => {
    const [id, status, seconds] = text.split(' ');
    const timestamp = String(1_714_521_600 + Number(seconds));
    return {room: {id, jobseq: '1', status}, logdate: {date: '2024-05-01'}, timestamp};
  });
  const log = await openText(jsonLines(messages), {name: 'chat.jsonl'});
  await assertOpensOn(log, {consultations: [4, 4], response_rate: [50, 3], median_wait: [20, 2]});
});

test('flights open on the shares on time and cancelled, which are null where the file does not say', async () => {
  const flights = ['14,0', '15,0', '-3,0', 'NA,1', 'NA,0'].map(cells => `2001-01-01,AA,JFK,LAX,${cells}\n`);
  const log = await openText(`FlightDate,Carrier,Origin,Dest,ArrDelay,Cancelled\n${flights.join('')}`);
  await assertOpensOn(log, {flights: [5, 5], on_time_percent: [40, 2], cancelled_percent: [20, 1]});
  const bare = await openText('FlightDate,Carrier,Origin,Dest\n2001-01-01,AA,JFK,LAX\n');
  const {on_time_percent, cancelled_percent} = summaryOf((await bare.ask('overview')).result);
  assert.deepEqual([on_time_percent, cancelled_percent], [null, null]);
});

test('a game opens on learners, problems and the share of right answers', async () => {
  const actions = [
    'A Start',
    'A Answer no',
    'A Answer no',
    'A Answer yes',
    'B Start',
    'B Answer no',
    'B Quit',
    'C Start',
  ];
  const records = actions.map((text, index) => {
    const [user, action, verdict] = text.split(' ');
    const info = {log: {index: {global: index}}, time: {network: {UTC: 1.6e9 + index}}};
    return {
      action,
      target: 'Count-1',
      device: {full_id: user},
      result: {is_correct: verdict && verdict === 'yes'},
      info,
    };
  });
  const log = await openText(jsonLines(records), {name: 'game.jsonl'});
  await assertOpensOn(log, {learners: [3, 3], problems: [2, 2], correct_percent: [25, 4]});
});

test('music opens on listeners, plays and the share on mobile', async () => {
  const plays = [
    [1, 1],
    [1, 0],
    [2, 0],
    [2, 0],
  ].map(([customer, mobile]) => `1,${customer},5,"2024-05-01 10:00:00",${mobile},"00601"\n`);
  await assertOpensOn(await openText(plays.join('')), {listeners: [2, 2], plays: [4, 4], mobile_percent: [25, 1]});
});
