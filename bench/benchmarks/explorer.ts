import {setTimeout as sleep} from 'node:timers/promises';
import {formatCount} from '../../src/query/words.ts';
import {bytesOf, TestTerminal} from '../../test/support/terminal.ts';
import type {Benchmark} from '../harness/benchmark.ts';
import {demoLog} from '../harness/data.ts';
import {ratio, times} from '../harness/figures.ts';
import type {Figure} from '../harness/figures.ts';
import {homeWith, logdrill} from '../harness/logdrill.ts';
import {bareNode} from '../harness/peers.ts';
import {execute, median, percentile, residentMegabytes} from '../harness/race.ts';
import {environmentIn, newFolder} from '../harness/scratch.ts';
import {textLog} from '../harness/text-log.ts';

type Frame = {bytes: number; millis: number};

const endOfFrame = '\u001B[?2026l';
const pressesPerMillionRows = 10_000;
const idleSeconds = 3;
const timeoutMs = 60_000;

function open(home: string, ...args: string[]): TestTerminal {
  const [program, ...rest] = logdrill(...args);
  return new TestTerminal(program, rest, {folder: home, env: environmentIn(home), columns: 120, rows: 40});
}

/** The bytes of the next frame, and the time until its last one arrives. */
function nextFrame({pty}: TestTerminal, started = performance.now()): Promise<Frame> {
  return new Promise((resolve, reject) => {
    let received = '';
    const timer = setTimeout(() => reject(new Error('The explorer drew no frame.')), timeoutMs);
    const listener = pty.onData(data => {
      received += data;
      if (!received.endsWith(endOfFrame)) return;
      listener.dispose();
      clearTimeout(timer);
      resolve({bytes: Buffer.byteLength(received), millis: performance.now() - started});
    });
  });
}

/** Presses keys in a cycle, each once the one before has been drawn. Every one must change the screen. */
async function pressed(terminal: TestTerminal, keys: string[], count: number): Promise<Frame[]> {
  const frames = [];
  for (let at = 0; at < count; at++) {
    terminal.output = '';
    const [before, started] = [terminal.text, performance.now()];
    const next = nextFrame(terminal, started);
    terminal.pty.write(bytesOf(keys[at % keys.length] ?? ''));
    const frame = await next;
    await terminal.until(() => terminal.text !== before && !terminal.text.includes('esc cancel'));
    // A slow key first draws a spinner, which is not yet its frame.
    const {output} = terminal;
    const drewOnce = output.indexOf(endOfFrame) === output.lastIndexOf(endOfFrame);
    frames.push(drewOnce ? frame : {bytes: Buffer.byteLength(output), millis: performance.now() - started});
  }
  return frames;
}

function costs(name: string, frames: Frame[], {isCursorMove}: {isCursorMove: boolean}): Figure[] {
  const millis = frames.map(frame => frame.millis);
  const bytes = Math.max(...frames.map(frame => frame.bytes));
  return [
    {label: `${name}: most bytes`, value: bytes, unit: 'B', target: isCursorMove ? {atMost: 1500} : undefined},
    {label: `${name}: key to frame, median`, value: median(millis), unit: 'ms', target: {atMost: 50}},
    {label: `${name}: key to frame, p95`, value: percentile(millis, 0.95), unit: 'ms'},
  ];
}

async function firstFrameSeconds(home: string, log: string): Promise<number> {
  const started = performance.now();
  const terminal = open(home, log);
  const {millis} = await nextFrame(terminal, started);
  await terminal.close();
  return millis / 1000;
}

async function starts(home: string, log: string, runs: number): Promise<Figure[]> {
  const samples = {loaded: [] as number[], loading: [] as number[], node: [] as number[]};
  for (let run = 0; run < runs; run++) {
    samples.loaded.push(await firstFrameSeconds(home, log));
    samples.loading.push(await firstFrameSeconds(newFolder(), log));
    const started = performance.now();
    execute(bareNode.command, home);
    samples.node.push((performance.now() - started) / 1000);
  }
  const loaded = {name: 'first frame', seconds: median(samples.loaded)};
  const loading = {name: 'first frame during a load', seconds: median(samples.loading)};
  const node = {name: bareNode.name, seconds: median(samples.node)};
  return [...times({loaded, loading, node}), ratio(loaded, node, {atMost: 4}), ratio(loading, node, {atMost: 4})];
}

async function alongChart(terminal: TestTerminal): Promise<Figure[]> {
  await terminal.press(':hourly<enter>g', ' 1 of 24 ');
  const frames = await pressed(terminal, [...'l'.repeat(23), ...'h'.repeat(23)], 4 * 23);
  return costs('along a chart', frames, {isCursorMove: true});
}

async function throughRows(terminal: TestTerminal, rows: number): Promise<Figure[]> {
  const at = (row: number) => ` ${formatCount(row)} of ${formatCount(rows)} `;
  await terminal.press(':rows<enter>', at(1));
  const moves = await pressed(terminal, ['j'], 500);
  await terminal.sees(at(501));
  const pages = await pressed(terminal, ['<pagedown>'], 100);
  const ends = await pressed(terminal, ['g', 'G'], 40);
  await terminal.sees(at(rows));
  await terminal.press('lls', 'brand↑', at(1));
  const sortedEnds = await pressed(terminal, ['G', 'g'], 40);
  return [
    ...costs('down a row', moves, {isCursorMove: true}),
    ...costs('down a page', pages, {isCursorMove: false}),
    ...costs('last and first row', ends, {isCursorMove: false}),
    ...costs('last and first row, sorted', sortedEnds, {isCursorMove: false}),
  ];
}

/** The same keys on a text log, whose rows are lines, and those that only lines have. */
async function throughLines(rows: number): Promise<Figure[]> {
  const log = textLog(rows);
  const terminal = open(homeWith(log), log, '--analysis', 'rows');
  try {
    await terminal.sees(` 1 of ${formatCount(rows)} `, '▲');
    const moves = await pressed(terminal, ['j'], 500);
    const pages = await pressed(terminal, ['<pagedown>'], 100);
    const ends = await pressed(terminal, ['G', 'g'], 40);
    const errors = await pressed(terminal, ['>'], 40);
    await pressed(terminal, ['W'], 1);
    return [
      ...costs('lines: down a row', moves, {isCursorMove: true}),
      ...costs('lines: down a page', pages, {isCursorMove: false}),
      ...costs('lines: last and first row', ends, {isCursorMove: false}),
      ...costs('lines: next error', errors, {isCursorMove: false}),
      ...costs('lines: down a wrapped row', await pressed(terminal, ['j'], 200), {isCursorMove: true}),
    ];
  } finally {
    await terminal.close();
  }
}

async function whileIdle(terminal: TestTerminal): Promise<Figure> {
  const before = terminal.output.length;
  await sleep(idleSeconds * 1000);
  return {label: `idle for ${idleSeconds} s`, value: terminal.output.length - before, unit: 'B', target: {atMost: 0}};
}

/** The keys never come back to a row, so whatever is kept for each row or line would show. */
async function memoryOver(terminal: TestTerminal, presses: number): Promise<Figure[]> {
  const megabytes = [];
  for (let tenth = 0; tenth < 10; tenth++) {
    await pressed(terminal, [...'jjjjjjjjj', '<pagedown>'], Math.ceil(presses / 10));
    megabytes.push(residentMegabytes(terminal.pty.pid));
  }
  const [halfway, atEnd] = [Math.max(...megabytes.slice(0, 5)), Math.max(...megabytes)];
  return [
    {label: `peak memory over ${formatCount(presses)} keys`, value: atEnd, unit: 'MB'},
    {label: 'peak memory ÷ that of the first half', value: atEnd / halfway, unit: '×', target: {atMost: 1.1}},
  ];
}

export const explorer: Benchmark = {
  name: 'explorer',
  title: 'the explorer on a shop log and a text log, in colour in a 120×40 pseudo-terminal',
  async run({rows, runs}) {
    const log = await demoLog('shop', rows);
    const home = homeWith(log);
    // Times this short vary more.
    const figures = await starts(home, log, 5 * runs);
    figures.push(...(await throughLines(rows)));
    const terminal = open(home, log);
    try {
      figures.push(...(await alongChart(terminal)), ...(await throughRows(terminal, rows)), await whileIdle(terminal));
      return [...figures, ...(await memoryOver(terminal, Math.round((pressesPerMillionRows * rows) / 1e6)))];
    } finally {
      await terminal.close();
    }
  },
};
