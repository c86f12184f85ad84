import type {Row} from '../../query/value.ts';
import type {Selection} from '../analysis.ts';
import type {Unit} from './units.ts';

/** The rows of one member, from a row that starts with its id, its first time and its last. */
export function memberSelection(unit: Unit, [id = null, start, end]: Row = []): Selection | undefined {
  if (id === null) return undefined;
  return {label: `${unit.noun} ${id}`, where: unit.whereMember({id, start: Number(start), end: Number(end)})};
}
