import assert from 'node:assert/strict';
import {test} from 'node:test';
import fc from 'fast-check';
import {agentField} from '../../src/computed/agent.ts';
import {Patterns} from '../../src/computed/patterns.ts';
import {maxShapes} from '../../src/computed/reduce.ts';
import {hostOf, routeOf} from '../../src/computed/route.ts';
import {Shapes} from '../../src/computed/shapes.ts';
import {simplifications} from '../../src/computed/simplify.ts';
import {slotsOf} from '../../src/computed/slots.ts';
import {seededRandom} from '../../src/demos/random.ts';

function patternsOf(messages) {
  const shapes = new Shapes();
  for (const message of messages) shapes.add(message);
  const patterns = new Patterns(shapes);
  return messages.map(message => patterns.of(message));
}

const distinctPatterns = messages => [...new Set(patternsOf(messages))];
const names = 'acme globex initech hooli stark wayne wonka tyrell umbrella cyberdyne'.split(' ');
const cities = 'oslo lima rome kyiv doha baku riga bern suva male'.split(' ');

test('values are known by their form, even in a message that is said once', () => {
  for (const [message, pattern, slots] of [
    ['served 12 of -3.5 in 16ms.', 'served <*> of <*> in <*>ms.', ['12', '-3.5', '16']],
    [
      'peer 192.0.2.1:8080 is 2001:db8::a1 on aa:bb:cc:dd:ee:ff',
      'peer <*> is <*> on <*>',
      ['192.0.2.1:8080', '2001:db8::a1', 'aa:bb:cc:dd:ee:ff'],
    ],
    ['lease 1bd7ce734227de21 (deadbeefcafe) lost', 'lease <*> (<*>) lost', ['1bd7ce734227de21', 'deadbeefcafe']],
    [
      'I/O error on /var/lib/a.db: see https://example.org/a?b=c',
      'I/O error on <*>: see <*>',
      ['/var/lib/a.db', 'https://example.org/a?b=c'],
    ],
    ['open C:\\logs\\new failed', 'open <*> failed', ['C:\\logs\\new']],
    [
      `can't find "a b" or 'c' for ann@example.org`,
      `can't find "<*>" or '<*>' for <*>`,
      ['a b', 'c', 'ann@example.org'],
    ],
    [
      'seen Fri Jun  7 20:55:07 2024 and 2024-06-07 20:55:07,123',
      'seen <*> and <*>',
      ['Fri Jun  7 20:55:07 2024', '2024-06-07 20:55:07,123'],
    ],
    ['"GET /a/b?c=1 HTTP/1.1" 200', '"GET <*> <*>" <*>', ['/a/b?c=1', 'HTTP/1.1', '200']],
    ['{"user":"ann","n":1}', '{"user":"<*>","n":<*>}', ['ann', '1']],
    ['java.io.IOException at db.example.org over ssh2', 'java.io.IOException at <*> over ssh2', ['db.example.org']],
    ['\n  \x1b[31mfailed\x1b[0m   twice\r\n\tat Main.run(Main.java:3)', 'failed twice', []],
    ['用户42登录', '用户<*>登录', ['42']],
    ['freed 12.5 KB, a literal <*> too', 'freed <*> KB, a literal <*> too', ['12.5', '<*>']],
    ['order.created with db.key=7 in a.csv', 'order.created with db.key=<*> in <*>', ['7', 'a.csv']],
    ['job.run', 'job.run', []],
    ['', '', []],
  ]) {
    assert.deepEqual(patternsOf([message]), [pattern]);
    assert.deepEqual(slotsOf(pattern, message), slots, message);
  }
});

test('a word with many values varies, and one with two or three is meaning', () => {
  const each = (words, write) => distinctPatterns(words.map(write));
  assert.deepEqual(
    each(names, name => `tenant ${name}`),
    ['tenant <*>'],
  );
  assert.deepEqual(
    each(names, name => `${name} logged in`),
    ['<*> logged in'],
  );
  assert.equal(each(names.slice(0, 3), name => `cache warmed for tenant ${name}`).length, 3);
  assert.equal(
    each(['opened', 'closed', 'refused', 'dropped', 'down'], state => `the link to the broker ${state}`).length,
    5,
  );
  assert.equal(each(names, name => name).length, 10);
  assert.deepEqual(
    each(names, (name, at) => `user ${name} logged in from ${cities[at]}`),
    ['user <*> logged in from <*>'],
  );
  const both = names.flatMap((name, at) =>
    ['opened', 'closed'].map(state => `shop ${name} in ${cities[at]} was ${state}`),
  );
  assert.deepEqual(distinctPatterns(both), ['shop <*> in <*> was opened', 'shop <*> in <*> was closed']);
  assert.equal(distinctPatterns(['user 1 登录 ok', 'user 2 退出 ok']).length, 2);
});

test('lists, empty values, units and numbered words do not split a pattern', () => {
  for (const [messages, pattern, lastSlots] of [
    [['delete blocks 1', 'delete blocks 2 3 4'], 'delete blocks <*>', ['2 3 4']],
    [['call from 1 (a.example.org) ended', 'call from 2 () ended'], 'call from <*> (<*>) ended', ['2', '']],
    [['in sync:1,leader:2', 'in sync:1,2,3,leader:4'], 'in sync:<*>,leader:<*>', ['1,2,3', '4']],
    [['took 1.5s here', 'took 300ms here'], 'took <*> here', ['300ms']],
    [['sent 2 B 7 times', 'sent 3 KB 8 times'], 'sent <*> <*> times', ['3 KB', '8']],
    [['link eth0 is up', 'link eth1 is up'], 'link <*> is up', ['eth1']],
    [['the limit is 5', 'the limit is unknown'], 'the limit is <*>', ['unknown']],
  ]) {
    assert.deepEqual(distinctPatterns(messages), [pattern]);
    assert.deepEqual(slotsOf(pattern, messages.at(-1)), lastSlots);
  }
});

test('where no two lines are alike, a rare message stays whole, in any order', () => {
  const random = seededRandom(1);
  const word = () => Array.from({length: 7}, () => 'ghijklmnopqrstuvwxyz'[random.below(20)]).join('');
  const messages = Array.from(
    {length: 2 * maxShapes},
    (_, at) => `user ${word()} from ${word()} ${at % 2 ? 'left' : 'came'}`,
  );
  messages.push('deadlock while saving basket 7');
  const expected = ['user <*> from <*> came', 'user <*> from <*> left', 'deadlock while saving basket <*>'];
  assert.deepEqual(distinctPatterns(messages), expected);
  assert.deepEqual(
    distinctPatterns(messages.toReversed()),
    expected.toReversed().toSpliced(1, 2, expected[1], expected[0]),
  );
});

test('a common message keeps its words beside very many lines that share none', () => {
  const random = seededRandom(4);
  const word = () => Array.from({length: 7}, () => 'ghijklmnopqrstuvwxyz'[random.below(20)]).join('');
  const messages = Array.from({length: 80_000}, (_, at) => `${at % 5 < 3 ? 'user' : word()} ${word()} left ${word()}`);
  assert.equal(patternsOf(messages)[0], 'user <*> left <*>');
});

test('a line of megabytes has a short pattern', () => {
  for (const piece of ['a', 'a.', '" ', '/a', 'ab:', 'word ', '한'])
    assert.ok(patternsOf([piece.repeat(1e6)])[0].length < 5000, piece);
});

const pieces = [
  ...names,
  'opened',
  'ms',
  'KB',
  'Jun',
  'eth1',
  '7',
  '42',
  '3.5',
  'ab12cd34',
  'deadbeef',
  '/a/b',
  'a.org',
  'é',
  '한',
];
const separators = [' ', ' ', ' ', ' ', '', '=', ':', ', ', ' (', ') ', '"', "'", '.', '-', '\n'];
const message = fc
  .array(fc.tuple(fc.constantFrom(...pieces), fc.constantFrom(...separators)), {maxLength: 5})
  .map(parts => parts.flat().join(''));
const seeded = {seed: 15, numRuns: 150};

test('neither the order of rows nor their repeats change a pattern', () => {
  const holds = messages =>
    assert.deepEqual(patternsOf([...messages.toReversed(), ...messages]).slice(messages.length), patternsOf(messages));
  fc.assert(fc.property(fc.array(message, {minLength: 40, maxLength: 80}), holds), {...seeded, numRuns: 40});
});

test('a message that an engine has simplified keeps its shape', () => {
  const holds = text => {
    const shapes = new Shapes();
    const simple = simplifications.reduce((each, [from, to]) => each.replaceAll(new RegExp(from, 'g'), to), text);
    assert.equal(shapes.add(simple), shapes.add(text), simple);
  };
  fc.assert(fc.property(message, holds), {...seeded, numRuns: 3000});
});

test('a route has :id for what names one thing among many', () => {
  for (const [path, route = path] of [
    ['/api/orders/761111?full=1', '/api/orders/:id'],
    ['https://example.org/u/123e4567-e89b-12d3-a456-426614174000/files/9f86d081884c7d65/raw', '/u/:id/files/:id/raw'],
    ['/orders/ORD-2024-0042/items/7.json', '/orders/:id/items/:id.json'],
    ['/customers/cus_N4fFrFeU9fNOv6/mail/ann@example.org', '/customers/:id/mail/:id'],
    ['/assets/app.3f9a1c2b.js', '/assets/app.:id.js'],
    ['/api/v2/health'],
    ['/oauth2/sha256/s3/html5-video/decade/'],
    ['/img/logo@2x.png'],
    ['/files/jquery-3.7.1.min.js'],
    ['*'],
  ]) {
    assert.equal(routeOf(path), route);
  }
  const hosts = ['https://News.Example.org:8443/a', 'android-app://com.example.mail/', 'example.org/a', '-', ''].map(
    hostOf,
  );
  assert.deepEqual(hosts, ['news.example.org', 'com.example.mail', 'example.org', null, null]);
});

test('an agent gives its browser, system and device, and whether it is a bot', () => {
  const phone =
    'Mozilla/5.0 (iPhone; CPU iPhone OS 17_4 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.4 Mobile/15E148 Safari/604.1';
  for (const [agent, ...expected] of [
    ['Mozilla/5.0 (X11; Linux x86_64; rv:125.0) Gecko/20100101 Firefox/125.0', 'Firefox', 'Linux', 'desktop', 'false'],
    [phone, 'Safari', 'iOS', 'mobile', 'false'],
    ['Mozilla/5.0 (compatible; ExampleBot/2.1; +https://example.org/bot.html)', 'ExampleBot', null, 'bot', 'true'],
    ['curl/8.5.0', 'curl', null, 'bot', 'true'],
    ['-', null, null, null, null],
  ]) {
    assert.deepEqual(
      ['browser', 'os', 'device', 'bot'].map(name => agentField(name, agent)),
      expected,
    );
  }
});
