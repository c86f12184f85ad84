import type {SourceFile} from '../../loaders/discover.ts';
import type {Dataset, FileSummary} from '../../query/dataset.ts';
import {mayNameLevel} from '../../query/levels.ts';
import {inSourceOrder} from '../catalog/catalog.ts';
import {emptyTally} from '../read/tally.ts';
import type {Tally} from '../read/tally.ts';
import {kindOf} from '../read/value-types.ts';
import type {Loaded} from './loaded.ts';

function levelsOf({fields, alwaysFilled = []}: Tally): FileSummary['levels'] {
  const isSeverity = ([name, typeMask]: Tally['fields'][number]) =>
    alwaysFilled.includes(name) && (name !== 'status' || kindOf(typeMask) === 'integer');
  if (fields.some(isSeverity)) return 'all';
  return fields.some(([name]) => mayNameLevel(name)) ? undefined : 'none';
}

/** Every file of a database, also those that gave no rows. */
export function fileSummaries({catalog, choice, listing}: Loaded): FileSummary[] {
  const modified = new Map(listing?.files.map(({path, modifiedMs}) => [path, modifiedMs]));
  const withoutRows = (format: string, {path, size, modifiedMs}: Partial<SourceFile> & {path: string}) => ({
    path,
    format,
    bytes: size ?? 0,
    rows: 0,
    rejected: 0,
    modifiedMs,
  });
  return [
    ...inSourceOrder(catalog.files).map(({path, format, bytes, reading, gone, table}) => {
      const tally = reading?.tally ?? emptyTally;
      const listsUntimed = reading?.timeRule !== undefined && tally.badLines !== undefined;
      return {
        path,
        format: reading?.plan?.format ?? format,
        kind: reading?.plan?.kind,
        bytes,
        rows: tally.rows,
        rejected: tally.rejected,
        damage: reading?.damage,
        modifiedMs: gone ? undefined : modified.get(path),
        span: tally.span,
        unlistedUntimed: listsUntimed || table !== 'log' ? 0 : tally.untimed,
        levels: levelsOf(tally),
        addedFields: tally.addedFields,
      };
    }),
    ...(choice?.empty ?? []).map(file => withoutRows('empty', file)),
    ...(choice?.failed ?? []).map(({file, reason}) => ({...withoutRows('unknown', file), damage: reason})),
    ...(listing?.problems ?? []).map(({path, reason}) => ({...withoutRows('unknown', {path}), damage: reason})),
  ];
}

export function skippedLogs({choice}: Pick<Loaded, 'choice'>): Dataset['skippedLogs'] {
  return choice?.skipped
    .filter(({reason}) => reason.startsWith('the profile is'))
    .map(({file: {path, modifiedMs}, reason}) => ({path, modifiedMs, reason}));
}
