import type {Analysis} from './analysis.ts';
import {destinations} from './chat/destinations.ts';
import {responseRate} from './chat/response-rate.ts';
import {statuses} from './chat/statuses.ts';
import {travelScope} from './chat/travel-scope.ts';
import {userOrigin} from './chat/user-origin.ts';
import {waitTimes} from './chat/wait-times.ts';
import {busiestAirports} from './flights/busiest-airports.ts';
import {carriers} from './flights/carriers.ts';
import {routesByYear} from './flights/routes-by-year.ts';
import {routes} from './flights/routes.ts';
import {attemptsModel} from './game/attempts-model.ts';
import {attempts} from './game/attempts.ts';
import {problems} from './game/problems.ts';
import {activeUsers} from './general/active-users.ts';
import {describe} from './general/describe.ts';
import {differences} from './general/differences.ts';
import {funnel} from './general/funnel.ts';
import {histogram} from './general/histogram.ts';
import {hourly} from './general/hourly.ts';
import {members} from './general/members.ts';
import {overview} from './general/overview.ts';
import {paths} from './general/paths.ts';
import {regress} from './general/regress.ts';
import {rejects} from './general/rejects.ts';
import {retention} from './general/retention.ts';
import {rows} from './general/rows.ts';
import {sessions} from './general/sessions.ts';
import {sources} from './general/sources.ts';
import {userSql} from './general/sql.ts';
import {timeline} from './general/timeline.ts';
import {top} from './general/top.ts';
import {adConfusion} from './music/ad-confusion.ts';
import {adModel} from './music/ad-model.ts';
import {adTargets} from './music/ad-targets.ts';
import {listeners} from './music/listeners.ts';
import {anomalies} from './unusual/anomalies.ts';
import {endpoints} from './web/endpoints.ts';
import {patterns} from './patterns/patterns.ts';
import {findings} from './unusual/findings.ts';

/** In the order of `logdrill list`, which scripts rely on, so a new one goes last. The menu has its own order. */
export const analyses: readonly Analysis[] = [
  overview,
  rows,
  busiestAirports,
  carriers,
  routes,
  routesByYear,
  statuses,
  responseRate,
  waitTimes,
  userOrigin,
  travelScope,
  destinations,
  problems,
  attempts,
  attemptsModel,
  listeners,
  adModel,
  adConfusion,
  adTargets,
  hourly,
  timeline,
  activeUsers,
  sessions,
  funnel,
  top,
  retention,
  differences,
  describe,
  histogram,
  regress,
  rejects,
  members,
  userSql,
  findings,
  anomalies,
  patterns,
  sources,
  endpoints,
  paths,
];
