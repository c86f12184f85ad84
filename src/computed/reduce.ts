// Brings very many shapes down to a number that `merge.ts` can compare. Like Drain's prefix tree, it splits them by
// their count of words and then word by word from the left. Where one place has very many words, the rare ones become
// a value. A rare message branches off at its first distinct word, and so stays whole.
//
// The crowded places are found in a sample, chosen by hash so that order cannot matter. Then one pass over the bytes
// of all shapes groups them, and a string is made only for each group.

import {unitMark, valueEnd, valueStart} from './shapes.ts';
import type {Shapes} from './shapes.ts';

/** Up to this many shapes are not reduced. */
export const maxShapes = 5000;
/** How many different words a place may have. Each is tried in turn, until no more than `maxGroups` remain. */
const maxBranchesToTry = [200, 16, 3, 1];
const maxGroups = 30_000;
const maxSampled = 8000;
/** In a crowded place, a word that has this share of the shapes stays. */
const minCommonShare = 0.05;
const masked = -1;

export type Reduced = {
  texts: string[];
  /** For each shape, its index in `texts`. */
  groupOf: Int32Array;
};

/** The common words of each crowded place. A place is the hash of a layout and of the words before it. */
type CrowdedPlaces = Map<number, Set<number>>;

/** It keeps to 30 bits, which V8 holds without allocating. */
function extended(hash: number, word: number): number {
  return Math.imul((hash ^ (hash >>> 15)) + word, 0x2c1b3c6d) >>> 2;
}

/** The hashes of one shape's words, which end at a space or `=`. It is reused for the next. */
class Words {
  readonly hashes = new Int32Array(1024);
  count = 0;
  /** The hash of the separators. */
  layout = 0;

  read(shapes: Shapes, shape: number): this {
    const {hashes} = this;
    const page = shapes.page(shape);
    let [count, layout, hash] = [0, 1, 0];
    for (let at = shapes.start(shape), end = shapes.end(shape); at < end; at++) {
      const byte = page[at]!;
      if (byte === 61 || (byte === 32 && page[at - 1] !== 3)) {
        hashes[count++] = hash >>> 2;
        layout = extended(layout, byte);
        hash = 0;
      } else hash = Math.imul((hash ^ (hash >>> 15)) + byte, 0x5bd1e995);
    }
    hashes[count++] = hash >>> 2;
    this.count = count;
    this.layout = layout;
    return this;
  }
}

function withMasks(text: string, masks: readonly number[]): string {
  const pieces = masks.length > 0 ? text.split(new RegExp(`((?<!${unitMark}) |=)`)) : [text];
  return pieces.map((piece, at) => (masks.includes(at / 2) ? valueStart + valueEnd : piece)).join('');
}

function crowdedPlaces(sample: readonly {layout: number; words: Int32Array}[], maxBranches: number): CrowdedPlaces {
  const crowded: CrowdedPlaces = new Map();
  let walking = sample.map(({layout, words}) => ({place: layout, words}));
  for (let at = 0; walking.length > 0; at++) {
    const places = new Map<number, {size: number; counts: Map<number, number>}>();
    for (const {place, words} of walking) {
      const found = places.get(place) ?? {size: 0, counts: new Map<number, number>()};
      if (found.size++ === 0) places.set(place, found);
      found.counts.set(words[at]!, (found.counts.get(words[at]!) ?? 0) + 1);
    }
    for (const [place, {size, counts}] of places) {
      if (counts.size <= maxBranches) continue;
      const common = [...counts].filter(([, count]) => count >= size * Math.max(minCommonShare, 1 / maxBranches));
      const inCommon = common.reduce((sum, [, count]) => sum + count, 0);
      // Beside common words the rare ones are messages of their own, unless that has left too many groups.
      if (2 * inCommon < size || maxBranches !== maxBranchesToTry[0])
        crowded.set(place, new Set(common.map(([word]) => word)));
    }
    walking = walking.filter(({place, words}) => at + 1 < words.length && places.get(place)!.size > maxBranches);
    for (const each of walking) {
      const word = each.words[at]!;
      each.place = extended(each.place, crowded.get(each.place)?.has(word) === false ? masked : word);
    }
  }
  return crowded;
}

function grouped(shapes: Shapes, chosen: Int32Array, crowded: CrowdedPlaces, limit: number): Reduced | undefined {
  const texts: string[] = [];
  const groupOf = new Int32Array(shapes.count);
  const groups = new Map<number, number>();
  const words = new Words();
  const masks = new Int32Array(words.hashes.length);
  for (let index = 0; index < chosen.length; index++) {
    const shape = chosen[index]!;
    const {hashes, count, layout} = words.read(shapes, shape);
    // A second hash, since 30 bits are too few to tell all groups apart.
    let [place, check, maskCount] = [layout, 0, 0];
    for (let at = 0; at < count; at++) {
      let word = hashes[at]!;
      if (crowded.get(place)?.has(word) === false) {
        word = masked;
        masks[maskCount++] = at;
      }
      place = extended(place, word);
      check = Math.imul(check ^ word, 0x01000193) + at;
    }
    const key = place * 2 ** 22 + (check >>> 10);
    let group = groups.get(key);
    if (group === undefined) {
      if (texts.length >= limit) return undefined;
      groups.set(key, (group = texts.push(withMasks(shapes.text(shape), [...masks.subarray(0, maskCount)])) - 1));
    }
    groupOf[shape] = group;
  }
  return {texts, groupOf};
}

/** The texts to find patterns among, for some of the shapes. */
export function reduceShapes(shapes: Shapes, chosen: Int32Array): Reduced {
  if (chosen.length > maxShapes) {
    const oneIn = Math.ceil(chosen.length / maxSampled);
    const words = new Words();
    const sample = Array.from(
      chosen.filter(shape => shapes.hash(shape) % oneIn === 0),
      shape => ({layout: words.read(shapes, shape).layout, words: words.hashes.slice(0, words.count)}),
    );
    for (const maxBranches of maxBranchesToTry) {
      const limit = maxBranches === maxBranchesToTry.at(-1) ? Infinity : maxGroups;
      const reduced = grouped(shapes, chosen, crowdedPlaces(sample, maxBranches), limit);
      if (reduced) return reduced;
    }
  }
  const groupOf = new Int32Array(shapes.count);
  for (const [at, shape] of chosen.entries()) groupOf[shape] = at;
  return {texts: Array.from(chosen, shape => shapes.text(shape)), groupOf};
}
