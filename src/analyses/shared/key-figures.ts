import type {Figure, Kind} from '../../query/result.ts';
import type {Value} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {Context, Selection} from '../analysis.ts';
import {figure} from './columns.ts';

/** A figure of the overview, with the rows behind it. */
export type KeyFigure = Figure & {
  selection: Selection | undefined;
  /** The general figure that it says again in the profile's own word, and that people then do not see. */
  replaces?: string;
};

/** The figures that one kind of log opens on, the most wanted first. It may build on those that every log has. */
export type KeyFigures = (context: Context, general: readonly KeyFigure[]) => Promise<KeyFigure[]>;

export function generalFigure(name: string, general: readonly KeyFigure[]): KeyFigure {
  return general.find(each => each.name === name) ?? keyFigure(name, 'count', null);
}

/** The number of users, under a profile's own word for them. */
export function usersAs(noun: string, general: readonly KeyFigure[]): KeyFigure {
  const {value, selection} = generalFigure('users', general);
  const labelled = selection && {...selection, label: counted(Number(value), noun)};
  return {...keyFigure(`${noun}s`, 'count', value, labelled), replaces: 'users'};
}

export function keyFigure(name: string, kind: Kind, value: Value | undefined, selection?: Selection): KeyFigure {
  return {...figure(name, kind, value), selection};
}
