import assert from 'node:assert/strict';
import {test} from 'node:test';
import xterm from '@xterm/headless';
import fc from 'fast-check';
import {Painter} from '../../src/ui/terminal/painter.ts';

/** Every cell's text and look, after a terminal has been sent the bytes. */
async function screenAfter(bytes, rows = 12) {
  const terminal = new xterm.Terminal({cols: 120, rows, allowProposedApi: true});
  await new Promise(resolve => terminal.write(bytes, resolve));
  return Array.from({length: terminal.rows}, (_, row) => {
    const line = terminal.buffer.active.getLine(row);
    return Array.from({length: terminal.cols}, (_, column) => {
      const cell = line.getCell(column);
      const look = [cell.getFgColor(), cell.isBold(), cell.isDim(), cell.isInverse()];
      return `${cell.getChars() || ' '}${look.join()}`;
    }).join('|');
  });
}

const piece = fc.constantFrom(
  'view',
  'purchase 1,204',
  '    ',
  '해외항공',
  '국내',
  'e\u0301',
  '█▏',
  '\u001B[7m 호텔 \u001B[27m',
  '\u001B[1m\u001B[36mcart\u001B[39m\u001B[2m!\u001B[22m',
  '\u001B[38;5;208mred\u001B[31mder\u001B[39m',
);
const line = fc.array(piece, {maxLength: 8}).map(pieces => pieces.join(''));

test('a run of changes leaves the screen as if the last frame had been drawn whole', async () => {
  const lines = fc.array(line, {minLength: 20, maxLength: 20});
  const windows = fc.array(fc.record({top: fc.nat(2), height: fc.constantFrom(10, 10, 7), last: line}), {minLength: 2});
  await fc.assert(
    fc.asyncProperty(lines, windows, async (body, shown) => {
      const frames = shown.map(({top, height, last}) => ['title', ...body.slice(top, top + height), last].join('\n'));
      const painter = new Painter();
      const painted = frames.map(frame => painter.paint(frame)).join('');
      assert.deepEqual(await screenAfter(painted), await screenAfter(frames.at(-1).replaceAll('\n', '\r\n')));
    }),
    {seed: 1, numRuns: 150},
  );
});

test('an unchanged frame sends nothing', () => {
  const painter = new Painter();
  assert.notEqual(painter.paint('a\nb'), '');
  assert.equal(painter.paint('a\nb'), '');
});

test('scrolling by a row sends the new row and not the others', async () => {
  const rows = Array.from({length: 13}, (_, at) => String.fromCharCode(97 + at).repeat(100));
  const frames = [rows.slice(0, 12), rows.slice(1), rows.slice(0, 12)].map(shown => shown.join('\n'));
  const painter = new Painter();
  const [first, down, up] = frames.map(frame => painter.paint(frame));
  assert.ok(down.length < 200 && up.length < 200);
  assert.deepEqual(await screenAfter(first + down), await screenAfter(frames[1].replaceAll('\n', '\r\n')));
  assert.deepEqual(await screenAfter(first + down + up), await screenAfter(first));
});

test('scrolling by several rows between lines that stay sends only the new rows', async () => {
  const rows = Array.from({length: 20}, (_, at) => String.fromCharCode(97 + at).repeat(100));
  const frames = [0, 3, 1].map(top =>
    [`top ${top}`, 'title', ...rows.slice(top, top + 15), 'note', `at ${top}`].join('\n'),
  );
  const painter = new Painter();
  const [first, down, up] = frames.map(frame => painter.paint(frame));
  assert.ok(down.length < 400 && up.length < 300, `${down.length} and ${up.length} bytes`);
  assert.deepEqual(await screenAfter(first + down, 19), await screenAfter(frames[1].replaceAll('\n', '\r\n'), 19));
  assert.deepEqual(await screenAfter(first + down + up, 19), await screenAfter(frames[2].replaceAll('\n', '\r\n'), 19));
});
