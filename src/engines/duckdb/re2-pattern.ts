import {UsageError} from '../../query/errors.ts';
import {beyondRe2, re2Pattern} from '../../query/regex/re2.ts';
import type {Sql} from '../../query/sql.ts';

export {spaces} from '../../query/regex/re2.ts';

function translated(pattern: string): string {
  const lacking = beyondRe2(pattern);
  if (!lacking) return re2Pattern(pattern);
  throw new UsageError(
    `DuckDB's regular expressions have no ${lacking.feature}, and ${pattern} has ${lacking.text} in it. Write it without, or use --engine sqlite.`,
  );
}

export function inRe2({parts}: Sql): Sql {
  return {
    parts: parts.map(part =>
      typeof part === 'object' && 'value' in part ? {value: translated(String(part.value))} : part,
    ),
  };
}
