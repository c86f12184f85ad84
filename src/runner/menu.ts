import type {Analysis} from '../analyses/analysis.ts';
import type {Log} from '../analyses/log/log.ts';
import {isRequestLog} from '../analyses/web/requests.ts';
import {hasSeveralKinds} from '../query/sources.ts';
import {analysesFor} from './registry.ts';

export type MenuEntry = Analysis & {group: string};

const overTime = ['timeline', 'hourly', 'anomalies'];
const ofUsers = ['active-users', 'sessions', 'funnel', 'paths', 'retention'];

/** What this log's owner came for. */
function suiting(log: Log, offered: readonly Analysis[]): string[] {
  const {profile, dataset} = log;
  return [
    'overview',
    'findings',
    'rows',
    ...offered.filter(analysis => analysis.profile !== undefined).map(({id}) => id),
    ...(isRequestLog(log) ? ['endpoints'] : []),
    ...(['app', 'access'].includes(profile.name) ? ['patterns'] : []),
    ...(profile.funnel ? ['funnel', 'paths'] : []),
    ...(hasSeveralKinds(dataset) ? ['sources'] : []),
  ];
}

/** The analyses for a log in groups, first those that suit it. Any that no group names go to the last. */
export function menuFor(log: Log): MenuEntry[] {
  const offered = analysesFor(log);
  const [time, users] = [['Time', overTime] as const, ['Users', ofUsers] as const];
  const groups = [
    ['This log', suiting(log, offered)] as const,
    ...(log.roles.session ? [users, time] : [time, users]),
    ['Fields', ['top', ...offered.map(({id}) => id)]] as const,
  ];
  const entries = new Map<string, MenuEntry>();
  for (const [group, ids] of groups) {
    for (const analysis of ids.flatMap(id => offered.filter(each => each.id === id))) {
      if (!entries.has(analysis.id)) entries.set(analysis.id, {...analysis, group});
    }
  }
  return [...entries.values()];
}
