import assert from 'node:assert/strict';
import {appendFileSync, existsSync, readdirSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {test} from 'node:test';
import {openEngine} from '../../src/engines/open.ts';
import {builtInProfiles} from '../../src/profiles/index.ts';
import {Session} from '../../src/runner/session.ts';
import {commandFor} from '../../src/query/command.ts';
import {drilled} from '../../src/query/view.ts';
import {workspace} from '../support/cli.ts';
import {objectsOf, openPath, openText, summaryOf} from '../support/session.ts';
import {mmdb} from './mmdb.ts';

const line = (day, hour, level, message) =>
  `${JSON.stringify({time: `2024-05-0${day}T${String(hour).padStart(2, '0')}:00:00Z`, level, message})}\n`;
const app = [
  ...[10, 20, 30, 40].map((ms, at) => line(1, at, 'info', `order ${at} priced in ${ms} ms`)),
  line(1, 5, 'info', 'lease a1b2c3 not renewed'),
  line(2, 0, 'warning', 'lease d4e5f6 not renewed'),
  line(2, 6, 'error', 'payment refused with code 51\n  at pay.js:3'),
  line(2, 23, 'info', 'order 007 priced in 50.5 ms'),
].join('');
const [priced, lease, refused] = [
  'order <*> priced in <*> ms',
  'lease <*> not renewed',
  'payment refused with code <*>',
];

const request = (ip, path, agent) =>
  `${ip} - - [01/May/2024:10:00:00 +0000] "GET ${path} HTTP/1.1" 200 5 "https://example.org/a" "${agent}"\n`;
const firefox = 'Mozilla/5.0 (X11; Linux x86_64; rv:125.0) Gecko/20100101 Firefox/125.0';
const access =
  request('192.0.2.1', '/a/1', firefox) +
  request('192.0.2.1', '/b', firefox) +
  request('203.0.113.9', '/a/2', 'curl/8');

const savedPatterns = () =>
  readdirSync(process.env.LOGDRILL_CACHE).flatMap(dataset => {
    const folder = join(process.env.LOGDRILL_CACHE, dataset, 'patterns');
    return existsSync(folder) ? readdirSync(folder).map(file => join(folder, file)) : [];
  });

for (const engine of ['sqlite', 'duckdb']) {
  const source = {engine};

  test(`patterns count their rows, with or without a filter, on ${engine}`, async () => {
    const log = await openText(app, {name: 'app.jsonl', source});
    const expected = [
      [priced, 5, 62.5, 'info', '2024-05-01T00:00:00Z', '2024-05-02T23:00:00Z'],
      [lease, 2, 25, 'warning', '2024-05-01T05:00:00Z', '2024-05-02T00:00:00Z'],
      [refused, 1, 12.5, 'error', '2024-05-02T06:00:00Z', '2024-05-02T06:00:00Z'],
    ];
    for (const where of [[], 'level != fatal']) {
      const {result} = await log.ask('patterns', {}, {where});
      assert.deepEqual(
        result.rows.map(row => row.map(cell => cell.replace?.('+00:00', 'Z') ?? cell)),
        expected,
      );
      const day = (await log.ask('patterns', {order: 'errors'}, {where, date: '2024-05-02'})).result;
      assert.deepEqual(
        day.rows.map(([pattern]) => pattern),
        [refused, lease, priced],
      );
      assert.deepEqual(
        day.sparklines.map(counts => counts.indexOf(1)),
        [6, 0, 23],
      );
    }
    const fresh = await log.ask('patterns', {new: ''}, {date: '2024-05-02'});
    assert.deepEqual(
      fresh.result.rows.map(([pattern]) => pattern),
      [refused],
    );
    assert.match(commandFor(fresh.view), / --new$/);
    assert.deepEqual(await log.table('patterns', {new: ''}, {date: '2024-05-02', where: 'level = warn'}), []);
    const first = (await log.ask('patterns', {new: ''}, {date: '2024-05-01'})).result;
    assert.deepEqual([first.rows, summaryOf(first).patterns], [[], 0]);
    assert.match(first.notes.join(), /no earlier row/);
  });

  test(`a pattern and its slots are fields wherever one can be named, on ${engine}`, async () => {
    const log = await openText(app, {name: 'app.jsonl', source});
    const then = async (analysis, options, more) =>
      objectsOf(
        (await log.session.answer(drilled(log.viewOf('patterns'), '1', {analysis, options, where: [], ...more})))
          .result,
      );
    assert.deepEqual(await then('rows', {}, {fields: 'slot1,slot2,slot3', sort: '-slot2', where: ['slot2 > 35']}), [
      {slot1: '007', slot2: 50.5, slot3: null},
      {slot1: 3, slot2: 40, slot3: null},
    ]);
    assert.equal((await then('top', {by: 'pattern', measure: 'p50:slot2'}))[0].value, 30);
    const statement = `select count(*) as n from log where pattern = '${lease}'`;
    assert.deepEqual(await log.table('sql', {statement}), [{n: 2}]);
    assert.equal((await log.table('rows', {}, {where: '"<*>"'})).length, 0);
    assert.ok(!('pattern' in (await log.table('rows'))[0]));
  });

  test(`patterns follow a file that grows, is rewritten or has its cache damaged, on ${engine}`, async () => {
    const shop = name => line(1, 1, 'info', `cache warmed for tenant ${name}`);
    const path = workspace({'a.jsonl': ['acme', 'globex', 'hooli'].map(shop).join('')}).path('a.jsonl');
    const log = await openPath(path, {source});
    const counts = async () =>
      (await log.session.answer(log.viewOf('patterns'), {refresh: true})).result.rows.map(row => row.slice(0, 2));
    const before = savedPatterns();
    await log.ask('rows');
    assert.deepEqual(savedPatterns(), before, 'nothing is computed until it is asked for');
    assert.equal((await counts()).length, 3);
    const saved = savedPatterns().filter(file => !before.includes(file));
    assert.equal(saved.length, 1);
    appendFileSync(path, ['stark', 'wayne'].map(shop).join(''));
    assert.deepEqual(await counts(), [['cache warmed for tenant <*>', 5]]);
    writeFileSync(path, ['wonka', 'wonka', 'wonka', 'wonka', 'wonka', 'wonka'].map(shop).join(''));
    assert.deepEqual(await counts(), [['cache warmed for tenant wonka', 6]]);
    writeFileSync(saved[0], 'not what was saved');
    appendFileSync(path, shop('wonka'));
    assert.deepEqual(await counts(), [['cache warmed for tenant wonka', 7]]);
  });

  test(`a request has a route, a browser and a place, on ${engine}`, async () => {
    const space = workspace({'access.log': access, 'bad.mmdb': 'no database'});
    writeFileSync(
      space.path('city.mmdb'),
      mmdb({'192.0.2.0/24': {country: {names: {en: 'Norway'}}, city: {names: {en: 'Tromsø'}}}}),
    );
    writeFileSync(space.path('asn.mmdb'), mmdb({'203.0.113.0/24': {autonomous_system_organization: 'Example Net'}}));
    const log = await openPath(space.path('access.log'), {source});
    const geo = [space.path('city.mmdb'), space.path('asn.mmdb')];
    assert.deepEqual(
      (await log.ask('rows', {}, {fields: 'route,browser,bot,referer_host,country,city,network', geo})).result.rows,
      [
        ['/a/:id', 'Firefox', false, 'example.org', 'Norway', 'Tromsø', null],
        ['/b', 'Firefox', false, 'example.org', 'Norway', 'Tromsø', null],
        ['/a/:id', 'curl', true, 'example.org', null, null, 'Example Net'],
      ],
    );
    const funnel = await log.table('funnel', {steps: '/a/:id,/b'}, {event: 'route'});
    assert.deepEqual(
      funnel.map(({count}) => count),
      [2, 1],
    );
    assert.equal((await log.table('rows', {}, {where: 'bot'})).length, 0);
    await assert.rejects(log.ask('top', {by: 'country'}), /--geo FILE\.mmdb adds country/);
    await assert.rejects(
      log.ask('top', {by: 'city'}, {geo: [space.path('bad.mmdb')]}),
      /bad\.mmdb: it is damaged, or not a database/,
    );
  });
}

test('a record that was still being written gets its pattern again', async () => {
  const start = '2024-05-01 10:00:00,000 INFO [main] a.Shop: ';
  const path = workspace({'a.log': `${start}ready\n`.repeat(5) + `${start}disk`}).path('a.log');
  const log = await openPath(path);
  const last = async () => (await log.session.answer(log.viewOf('patterns'), {refresh: true})).result.rows.at(-1)[0];
  assert.match(await last(), /disk$/);
  appendFileSync(path, ' is full\n');
  assert.match(await last(), /disk is full$/);
});

test('differences names the pattern of the errors, but not that of rows chosen by their pattern or message', async () => {
  const lines = Array.from({length: 60}, (_, at) =>
    at % 3 ? line(1, 1, 'info', `sold ${at}`) : line(1, 2, 'error', `lost ${at}`),
  );
  const log = await openText(lines.join(''), {name: 'app.jsonl'});
  const found = async focus => (await log.table('differences', {focus})).map(({field, value}) => `${field} ${value}`);
  assert.deepEqual(await found(undefined), ['pattern lost <*>']);
  assert.deepEqual(await found('pattern = "lost <*>"'), ['level error']);
  assert.deepEqual(await found('message ~ lost'), ['level error']);
});

test('dates and filters do not change the patterns of a log that is large enough to be read in part', async () => {
  const tenants = ['acme', 'globex', 'hooli', 'stark', 'wayne'];
  const lines = Array.from({length: 7500}, (_, at) => {
    const day = 1 + Math.floor(at / 1500);
    return line(day, 0, 'info', at % 1500 === 750 ? `cache warmed for tenant ${tenants[day - 1]}` : `sold ${at}`);
  });
  for (const more of [{where: 'hooli'}, {date: '2024-05-03'}]) {
    const source = {paths: [workspace({'a.jsonl': lines.join('')}).path('a.jsonl')]};
    const engine = await openEngine({source, profiles: builtInProfiles, gapBytes: 2 ** 15});
    const {where = [], date} = more;
    const view = {source, date, tz: 'UTC', steps: [{analysis: 'top', options: {by: 'pattern'}, where: [where].flat()}]};
    const {result} = await new Session(engine, builtInProfiles).answer(view, {loads: 'needed'});
    await engine.close();
    assert.deepEqual(result.rows.at(-1).slice(0, 2), ['cache warmed for tenant <*>', 1]);
  }
});

test("a log's own field keeps its name", async () => {
  const log = await openText('message,pattern\nsold 1,stripes\nsold 2,dots\n');
  assert.deepEqual((await log.ask('rows', {}, {fields: 'pattern,computed.pattern'})).result.rows, [
    ['stripes', 'sold <*>'],
    ['dots', 'sold <*>'],
  ]);
  assert.equal((await log.rowsBehind(await log.ask('patterns'), 0)).rows.length, 2);
});
