import type {NamedQuery} from './engine.ts';
import {UsageError} from './errors.ts';
import type {Row} from './value.ts';

export const readOnlyMessage = 'SQL is read-only here: give one SELECT statement. It cannot write or attach.';

/** Refuses the statements that may fail to prepare, with a message that hides the real reason. */
export function checkFirstWord(statement: string): void {
  const firstWord = /^(?:\s|;|--[^\n]*|\/\*[^]*?\*\/)*(\w*)/.exec(statement)?.[1] ?? '';
  if (/^(alter|attach|create|delete|drop|insert|replace|update|vacuum)$/i.test(firstWord)) {
    throw new UsageError(readOnlyMessage);
  }
}

/** Gives a function that turns the text of boolean fields into booleans, in place. */
export function withBooleans(columns: readonly string[], tables: readonly NamedQuery[]): (batch: Row[]) => Row[] {
  const booleans = new Set(
    tables.flatMap(({fields}) => fields.filter(({kind}) => kind === 'boolean').map(f => f.name)),
  );
  const indexes = [...columns.keys()].filter(at => booleans.has(columns[at] ?? ''));
  return batch => {
    for (const row of batch) {
      for (const at of indexes) if (row[at] === 'true' || row[at] === 'false') row[at] = row[at] === 'true';
    }
    return batch;
  };
}
