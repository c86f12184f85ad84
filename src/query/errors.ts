import {getSystemErrorMap} from 'node:util';
import {distance} from 'fastest-levenshtein';

/** An error in the command: an unknown flag, field, analysis, zone or date. Exit status 2. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** An error in the data or a file. Exit status 1. */
export class DataError extends Error {
  override name = 'DataError';
}

/** No file of a log could be read. That fails a check, as one unreadable file among others does. */
export class UnreadableError extends DataError {}

/** A query needs more than the subset that was loaded. It works after a load of everything. */
export class NotLoadedError extends Error {
  override name = 'NotLoadedError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Why a file could not be used, without the code, call and path that Node puts in its message. */
export function reasonOf(error: unknown): string {
  const errno = error instanceof Error && 'errno' in error ? Number(error.errno) : 0;
  return getSystemErrorMap().get(errno)?.[1] ?? messageOf(error);
}

const maxChoicesListed = 30;

/** The closest candidate by edit distance, if `word` could be a typo for it. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const allowed = Math.max(2, Math.floor(word.length / 3));
  return candidates
    .map(candidate => ({candidate, edits: distance(word.toLowerCase(), candidate.toLowerCase())}))
    .filter(({edits}) => edits <= allowed && edits < word.length)
    .sort((a, b) => a.edits - b.edits)[0]?.candidate;
}

/** The sentence that follows a bad value: its likely correction, or else the values that would work. */
export function whatWouldWork(word: string, choices: readonly string[]): string {
  const guess = nearest(word, choices);
  if (guess !== undefined) return `Did you mean ${guess}?`;
  if (choices.length === 0) return 'There is none to choose from.';
  const rest = choices.length - maxChoicesListed;
  return `Choose from: ${choices.slice(0, maxChoicesListed).join(', ')}${rest > 0 ? ` and ${rest} more` : ''}.`;
}
