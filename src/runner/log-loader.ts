// Loads what a view needs and opens its log. The exact period depends on the log's clock, and for `latest` and `busiest`
// on its rows, so the first load takes the partitions of a rough period and only the ends of large files. A second load
// then takes the view's subset, with the earlier period of `--compare` and the history that some analyses look back
// over. Nothing is loaded twice until a request asks for a refresh, so a figure and its drill see the same rows.

import {generic} from '../profiles/generic.ts';
import type {Profile} from '../profiles/profile.ts';
import {Database} from '../query/database.ts';
import type {Dataset} from '../query/dataset.ts';
import type {Engine, LoadRequest, Subset} from '../query/engine.ts';
import {NotLoadedError, UsageError} from '../query/errors.ts';
import {clockFor} from '../query/time/clock.ts';
import {day} from '../query/time/duration.ts';
import {dataDependentDates, isAllTime} from '../query/time/period.ts';
import type {Period} from '../query/time/period.ts';
import {machineZone, parseZone} from '../query/time/zone.ts';
import type {View} from '../query/view.ts';
import type {Request} from './answer.ts';
import {coverageOf} from './coverage.ts';
import type {Coverage} from './coverage.ts';
import {chosenPeriod, daysOf, earlierPeriod, writtenPeriod} from './dates.ts';
import {judgesByHistory, periodToLoad, withFindingsDate} from './history.ts';
import {mayNeedSubset, subsetOf} from './subset.ts';
import type {Log} from '../analyses/log/log.ts';
import {openLog, logOptionsOf} from '../analyses/log/open-log.ts';

/** A log with everything loaded that a view needs, and the view's dates. */
export type LoadedView = {
  db: Database;
  log: Log;
  period: Period;
  earlier: Period | undefined;
  coverage: Coverage;
  /** Of the dates, only the rows that may hold a word have been loaded. */
  isSearchOnly: boolean;
};

type Needed = Pick<LoadRequest, 'days' | 'subset'>;

export class LogLoader {
  following = false;
  private readonly engine: Engine;
  private readonly profiles: readonly Profile[];
  private dataset: Dataset | undefined;
  private readonly loadedKeys = new Set<string>();
  private hasLoadedNewest = false;
  private keepFrom: number | undefined;
  private cached: {key: string; log: Log} | undefined;

  constructor(engine: Engine, profiles: readonly Profile[]) {
    this.engine = engine;
    this.profiles = profiles;
  }

  async loadView(given: View, asked: Request): Promise<LoadedView> {
    const view = withFindingsDate(given);
    const request = judgesByHistory(view) ? {...asked, partial: false} : asked;
    const db = new Database(this.engine, {signal: request.signal});
    // Validate zones and dates before a long load. The zone may be off, but the engine loads an extra day at each end.
    if (view.sourceTz !== undefined) parseZone(view.sourceTz, '--source-tz');
    const roughClock = clockFor('zoned', view.tz === undefined ? machineZone() : parseZone(view.tz, '--tz'), undefined);
    const rough = writtenPeriod(view, roughClock);
    const dependsOnData = dataDependentDates.includes(view.date ?? '');
    if (view.compare !== undefined && !dependsOnData) earlierPeriod(rough, view.compare, roughClock);

    const days = view.date === 'latest' && isAllTime(rough) ? 'latest' : daysOf(rough, roughClock);
    const ends: Subset = days === 'latest' || (dependsOnData && request.partial) ? {times: 'latest'} : {maxBytes: 0};
    const needsAllTimes = dependsOnData && days !== 'latest' && !request.partial;
    const allTimes = request.loads === 'dates' && request.onlyFields ? {fields: request.onlyFields} : undefined;
    const first = needsAllTimes ? allTimes : mayNeedSubset(view, request) ? ends : undefined;
    let log = await this.open(db, view, {days, subset: first}, request);
    const period = await chosenPeriod(db, log, view);
    const comparable = view.compare !== undefined && !(dependsOnData && isAllTime(period));
    const earlier = comparable ? earlierPeriod(period, view.compare ?? '', log.clock) : undefined;
    const needed = periodToLoad(view, {...period, from: earlier?.from ?? period.from}, log, request);
    const needsMoreDays = needed.from < period.from || needed.to > period.to || days === 'latest';
    const neededDays = needsMoreDays ? daysOf(needed, log.clock) : days;
    const subset = subsetOf(view, needed, log, request);
    // A partial answer reads on only when it is refreshed, so that paging through it does not load.
    const needsSubset =
      log.dataset.unread !== undefined && (!request.partial || request.refresh || !this.hasLoadedNewest);
    if (request.partial && needsSubset) this.loadedKeys.delete(JSON.stringify([neededDays, subset]));
    this.hasLoadedNewest ||= request.partial === true;
    if (needsMoreDays || needsSubset) {
      const load = {days: neededDays, subset: needsSubset ? subset : first};
      log = await this.open(db, view, load, {...request, refresh: false});
    }
    // The lines that were read may have shown another field that the view needs, such as a second spelling of the level.
    const wider = subset?.fields && subsetOf(view, needed, log, request);
    if (wider && String(wider.fields) !== String(subset.fields)) {
      log = await this.open(db, view, {days: neededDays, subset: wider}, {...request, refresh: false});
    }
    this.keepFrom =
      Number.isFinite(needed.from) && !dependsOnData ? needed.from - (log.converted ? day : 0) : undefined;
    const isSearchOnly = subset?.word !== undefined && log.dataset.unread !== undefined;
    return {db, log, period, earlier, isSearchOnly, coverage: await coverageOf(db, log, period)};
  }

  /** The log with no more than its latest partitions loaded, which is enough to know its profile and fields. */
  loadLatest(view: View, request: Request): Promise<Log> {
    const subset = (request.loads ?? 'all') === 'all' ? undefined : {maxBytes: 0};
    return this.open(new Database(this.engine, {signal: request.signal}), view, {days: 'latest', subset}, request);
  }

  /** Does some work on a subset, and again on the whole log if it names a field that the subset lacks. */
  async orWithAll<Result>(request: Request, work: (request: Request) => Promise<Result>): Promise<Result> {
    try {
      return await work(request);
    } catch (error) {
      const mayBeUnread = error instanceof UsageError && /There is no field|needs a field/.test(error.message);
      if (!(error instanceof NotLoadedError || (mayBeUnread && !request.partial)) || !this.dataset?.unread) throw error;
      return work({...request, loads: 'all', partial: false, refresh: false});
    }
  }

  private async load({days, subset}: Needed, {refresh, signal, onProgress}: Request): Promise<Dataset> {
    const key = JSON.stringify([days, subset]);
    const isLoaded = (this.dataset?.unreadDays.length === 0 && !this.dataset.unread) || this.loadedKeys.has(key);
    if (this.dataset && isLoaded && !refresh) return this.dataset;
    if (refresh) this.loadedKeys.clear();
    const {following} = this;
    const keepFrom = following && refresh ? this.keepFrom : undefined;
    this.dataset = await this.engine.load({days, subset, following, keepFrom, signal, onProgress});
    this.loadedKeys.add(key);
    return this.dataset;
  }

  private async open(db: Database, view: View, needed: Needed, request: Request): Promise<Log> {
    const loaded = await this.load(needed, request);
    const {log: table} = loaded.tables;
    const grouped = needed.subset?.isGrouped ? table.grouped : undefined;
    const dataset = grouped ? {...loaded, tables: {...loaded.tables, log: {...table, ...grouped}}} : loaded;
    const logOptions = logOptionsOf(view);
    const key = JSON.stringify([dataset.version, dataset.notes, logOptions, grouped !== undefined]);
    if (this.cached?.key === key) return this.cached.log;
    const profile = this.profiles.find(({name}) => name === dataset.profile) ?? generic;
    const log = await openLog(db, dataset, profile, logOptions);
    this.cached = {key, log};
    return log;
  }
}
