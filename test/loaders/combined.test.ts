import assert from 'node:assert/strict';
import {test} from 'node:test';
import fc from 'fast-check';
import {readAnyCombined, readCombined} from '../../src/loaders/kinds/combined.ts';

test('the short way for a plain access line gives what the general one does', () => {
  const odd = fc.constantFrom(...'"\\ ?-\t[]:\r', '\x1b', '" 200 5 ', ' HTTP/1.1');
  const piece = (...usual) =>
    fc.oneof(
      {weight: 8, arbitrary: fc.constantFrom(...usual)},
      fc.tuple(fc.constantFrom(...usual), odd, fc.constantFrom('', 'x')).map(parts => parts.join('')),
    );
  const line = fc
    .tuple(
      piece('192.0.2.1', '::1', '2001:db8::7', 'cafe:80', '::1:50000'),
      piece('01/May/2024:10:00:00 +0000'),
      piece('GET', 'POST'),
      piece('/', '/a?b=1', '/a?', '/a?b?c', '/é'),
      piece('200', '000'),
      piece('0', '512', '007', '12345678901234567890'),
      piece('-', '', 'https://example.com/'),
      piece('-', '', 'curl/8 (x)'),
    )
    .map(
      ([ip, time, method, url, status, bytes, referer, agent]) =>
        `${ip} - - [${time}] "${method} ${url} HTTP/1.1" ${status} ${bytes} "${referer}" "${agent}"`,
    );
  fc.assert(
    fc.property(line, text => assert.deepEqual(readCombined(text), readAnyCombined(text))),
    {seed: 14, numRuns: 5000},
  );
});
