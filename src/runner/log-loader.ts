// Loads the partitions that a view needs and opens its log. The exact period depends on the log's clock, and for
// `latest` and `busiest` on its rows, so a rough period picks the first load. A second load follows for `latest`,
// for the earlier period of `--compare`, and for the history that some analyses look back over. Loaded days are not read again until a request asks for a refresh, so a figure
// and its drill see the same rows.

import {generic} from '../profiles/generic.ts';
import type {Profile} from '../profiles/profile.ts';
import {Database} from '../query/database.ts';
import type {Dataset} from '../query/dataset.ts';
import type {Engine, LoadRequest} from '../query/engine.ts';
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
import {periodToLoad, withFindingsDate} from './history.ts';
import type {Log} from '../analyses/log/log.ts';
import {openLog, logOptionsOf} from '../analyses/log/open-log.ts';

/** A log with everything loaded that a view needs, and the view's dates. */
export type LoadedView = {db: Database; log: Log; period: Period; earlier: Period | undefined; coverage: Coverage};

export class LogLoader {
  following = false;
  private readonly engine: Engine;
  private readonly profiles: readonly Profile[];
  private dataset: Dataset | undefined;
  private readonly daysLoaded = new Set<string>();
  private keepFrom: number | undefined;
  private cached: {key: string; log: Log} | undefined;

  constructor(engine: Engine, profiles: readonly Profile[]) {
    this.engine = engine;
    this.profiles = profiles;
  }

  async loadView(given: View, request: Request): Promise<LoadedView> {
    const view = withFindingsDate(given);
    const db = new Database(this.engine, {signal: request.signal});
    // Validate zones and dates before a long load. The zone may be off, but the engine loads an extra day at each end.
    if (view.sourceTz !== undefined) parseZone(view.sourceTz, '--source-tz');
    const roughClock = clockFor('zoned', view.tz === undefined ? machineZone() : parseZone(view.tz, '--tz'), undefined);
    const rough = writtenPeriod(view, roughClock);
    const dependsOnData = dataDependentDates.includes(view.date ?? '');
    if (view.compare !== undefined && !dependsOnData) earlierPeriod(rough, view.compare, roughClock);

    const days = view.date === 'latest' && isAllTime(rough) ? 'latest' : daysOf(rough, roughClock);
    let log = await this.open(db, view, days, request);
    const period = await chosenPeriod(db, log, view);
    const comparable = view.compare !== undefined && !(dependsOnData && isAllTime(period));
    const earlier = comparable ? earlierPeriod(period, view.compare ?? '', log.clock) : undefined;
    const needed = periodToLoad(view, {...period, from: earlier?.from ?? period.from}, log, request);
    if (needed.from < period.from || needed.to > period.to || days === 'latest')
      log = await this.open(db, view, daysOf(needed, log.clock), {...request, refresh: false});
    this.keepFrom =
      Number.isFinite(needed.from) && !dependsOnData ? needed.from - (log.converted ? day : 0) : undefined;
    return {db, log, period, earlier, coverage: await coverageOf(db, log, period)};
  }

  /** The log with no more than its latest partitions loaded, which is enough to know its profile and fields. */
  loadLatest(view: View, request: Request): Promise<Log> {
    return this.open(new Database(this.engine, {signal: request.signal}), view, 'latest', request);
  }

  private async load(days: LoadRequest['days'], {refresh, signal, onProgress}: Request): Promise<Dataset> {
    const key = JSON.stringify(days ?? 'all');
    const hasDays = this.dataset?.unreadDays.length === 0 || this.daysLoaded.has(key);
    if (this.dataset && hasDays && !refresh) return this.dataset;
    if (refresh) this.daysLoaded.clear();
    const {following} = this;
    const keepFrom = following && refresh ? this.keepFrom : undefined;
    this.dataset = await this.engine.load({days, following, keepFrom, signal, onProgress});
    this.daysLoaded.add(key);
    return this.dataset;
  }

  private async open(db: Database, view: View, days: LoadRequest['days'], request: Request): Promise<Log> {
    const dataset = await this.load(days, request);
    const logOptions = logOptionsOf(view);
    const key = JSON.stringify([dataset.version, dataset.notes, logOptions]);
    if (this.cached?.key === key) return this.cached.log;
    const profile = this.profiles.find(({name}) => name === dataset.profile) ?? generic;
    const log = await openLog(db, dataset, profile, logOptions);
    this.cached = {key, log};
    return log;
  }
}
