import type {Value} from '../query/value.ts';
import {findPatterns} from './merge.ts';
import {reduceShapes} from './reduce.ts';
import type {Shapes} from './shapes.ts';
import {slotValue, slotsOf} from './slots.ts';

/** The patterns of a dataset, found among the shapes that its rows have. */
export class Patterns {
  /** Each pattern once. */
  readonly texts: string[];
  /** For each shape, its index in `texts`. */
  readonly ofShape: Int32Array;
  readonly #shapes: Shapes;

  constructor(shapes: Shapes, inUse: Int32Array = Int32Array.from({length: shapes.count}, (_, shape) => shape)) {
    const {texts, groupOf} = reduceShapes(shapes, inUse);
    const found = findPatterns(texts);
    this.texts = [...new Set(found)];
    const indexes = new Map(this.texts.map((text, at) => [text, at]));
    const ofGroup = found.map(text => indexes.get(text)!);
    this.ofShape = groupOf.map(group => ofGroup[group] ?? 0);
    this.#shapes = shapes;
  }

  /** The pattern of one of the dataset's messages. */
  of(message: string): string | null {
    return this.texts[this.ofShape[this.#shapes.add(message)] ?? -1] ?? null;
  }

  /** The value of `pattern`, or of a field such as `slot2`. */
  field(name: string, message: string): Value {
    const pattern = this.of(message);
    if (name === 'pattern' || pattern === null) return pattern;
    return slotValue(slotsOf(pattern, message)[Number(name.slice('slot'.length)) - 1]);
  }
}
