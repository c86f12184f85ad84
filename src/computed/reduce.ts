// Brings very many shapes down to a number that `merge.ts` can compare. Like Drain's prefix tree, it splits them by
// their count of words and then word by word from the left. Where one place has very many words, the rare ones become
// a value. A rare message leaves the crowd at its first word of its own, and so stays whole. It reads the shapes'
// bytes and makes a string only for each group that remains.

import {valueEnd, valueStart} from './shapes.ts';
import type {Shapes} from './shapes.ts';

/** Up to this many shapes are not reduced. */
export const maxShapes = 10_000;

/** How many different words a place may have. Each is tried in turn, until few enough groups remain. */
const branchLimits = [200, 16, 3];
/** In a place with too many words, one that has this share of the shapes stays. */
const minCommonShare = 0.05;
const counterCount = 2 ** 16;
const [ended, masked] = [0, -1];

export type Reduced = {texts: string[]; /** For each shape, its index in `texts`. */ groupOf: Int32Array};

function isSeparator(byte: number): boolean {
  return byte === 32 || byte === 61;
}

function withMasks(text: string, masks: readonly number[]): string {
  if (masks.length === 0) return text;
  return text
    .replaceAll(/\x03 /g, '\x03\x04')
    .split(/([ =])/)
    .map((piece, at) => (masks.includes(at / 2) ? valueStart + valueEnd : piece))
    .join('')
    .replaceAll('\x04', ' ');
}

/** Moves the shapes with equal keys together, and gives each such run. */
function partition(members: Int32Array, keys: Int32Array): [key: number, members: Int32Array][] {
  const firstKey = keys[members[0]!]!;
  if (members.every(shape => keys[shape] === firstKey)) return [[firstKey, members]];
  const runs = new Map<number, {size: number; next: number}>();
  for (const shape of members) {
    const run = runs.get(keys[shape]!);
    if (run) run.size++;
    else runs.set(keys[shape]!, {size: 1, next: 0});
  }
  let start = 0;
  for (const run of runs.values()) start = (run.next = start) + run.size;
  for (const shape of members.slice()) members[runs.get(keys[shape]!)!.next++] = shape;
  return [...runs].map(([key, {size, next}]) => [key, members.subarray(next - size, next)]);
}

function reduceOnce(shapes: Shapes, all: Int32Array, maxBranches: number, maxGroups: number): Reduced | undefined {
  const texts: string[] = [];
  const groupOf = new Int32Array(shapes.count);
  const cursors = new Int32Array(shapes.count);
  const keys = new Int32Array(shapes.count);
  const counters = new Int32Array(counterCount);

  /** Gives each shape the hash of its next word and the separator after it. */
  function readWords(members: Int32Array): void {
    for (const shape of members) {
      const page = shapes.page(shape);
      const end = shapes.end(shape);
      let at = cursors[shape]!;
      let hash = 0x811c9dc5 | 0;
      for (; at < end && !(isSeparator(page[at]!) && page[at - 1] !== 3); at++)
        hash = Math.imul(hash ^ page[at]!, 0x01000193);
      keys[shape] = at > end ? ended : ((hash ^ (hash >>> 15)) & 0x1fffffff) + 1;
      cursors[shape] = at + 1;
    }
  }

  function maskRareWords(members: Int32Array): void {
    if (members.length <= maxBranches) return;
    let [distinct, rare] = [0, 0];
    const minCommon = Math.max(2, members.length * Math.max(minCommonShare, 1 / maxBranches));
    for (const shape of members) if (counters[keys[shape]! % counterCount]!++ === 0) distinct++;
    for (const shape of members) if (counters[keys[shape]! % counterCount]! < minCommon) rare++;
    const isCrowded = distinct > maxBranches && 2 * rare > members.length;
    const common = new Set<number>();
    for (const shape of members) {
      const counter = keys[shape]! % counterCount;
      if (counters[counter]! >= minCommon) common.add(counter);
      counters[counter] = 0;
      if (isCrowded && keys[shape] !== ended && !common.has(counter)) keys[shape] = masked;
    }
  }

  function split(members: Int32Array, place: number, masks: number[]): void {
    if (texts.length > maxGroups) return;
    if (members.length > 1) {
      readWords(members);
      maskRareWords(members);
    }
    for (const [key, run] of members.length > 1 ? partition(members, keys) : [[ended, members] as const]) {
      if (key !== ended) {
        split(run, place + 1, key === masked ? [...masks, place] : masks);
        continue;
      }
      for (const shape of run) groupOf[shape] = texts.length;
      texts.push(withMasks(shapes.text(run[0]!), masks));
    }
  }

  for (const shape of all) {
    const page = shapes.page(shape);
    // Where the separators are, as a hash, so that the shapes of a group differ in their words alone.
    let layout = 0;
    for (let at = (cursors[shape] = shapes.start(shape)), end = shapes.end(shape); at < end; at++) {
      if (isSeparator(page[at]!) && page[at - 1] !== 3) layout = (Math.imul(layout, 31) + page[at]!) & 0x1fffffff;
    }
    keys[shape] = layout;
  }
  for (const [, run] of partition(all, keys)) split(run, 0, []);
  return texts.length > maxGroups ? undefined : {texts, groupOf};
}

/** The texts to find patterns among, for some of the shapes. */
export function reduceShapes(shapes: Shapes, chosen: Int32Array): Reduced {
  for (const maxBranches of chosen.length > maxShapes ? branchLimits : []) {
    const reduced = reduceOnce(shapes, chosen, maxBranches, maxBranches === branchLimits.at(-1) ? Infinity : maxShapes);
    if (reduced) return reduced;
  }
  const groupOf = new Int32Array(shapes.count);
  for (const [at, shape] of chosen.entries()) groupOf[shape] = at;
  return {texts: Array.from(chosen, shape => shapes.text(shape)), groupOf};
}
