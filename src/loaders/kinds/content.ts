import type {Sample} from '../records.ts';

/** What a log's records are, whatever their format. A system log has messages of programs, few of which have a level. */
export type Content = 'requests' | 'messages' | 'system';

/** Tables, and JSON of no known kind, may be anything. */
export function contentOf({kind}: {kind?: string}, {fields, records}: Sample): Content | undefined {
  if (kind === undefined) return undefined;
  const shareWith = (...names: string[]) => {
    const columns = names.map(name => fields.indexOf(name));
    return records.filter(record => columns.every(column => (record[column] ?? null) !== null)).length / records.length;
  };
  const requests = shareWith('status', 'method');
  // An application that logs its requests with a level, and without their client, keeps its level as the event.
  const isApplication = shareWith('ip') < requests / 2 && (kind === 'json' || shareWith('level') > 0.5);
  if (requests >= 0.5 && !isApplication) return 'requests';
  if (kind !== 'json' && shareWith('program', 'message') > 0.5 && shareWith('level') < 0.5) return 'system';
  return kind === 'json' || kind === 'w3c' || kind === 'cloudtrail' ? undefined : 'messages';
}
