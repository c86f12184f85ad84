import type {Database} from '../query/database.ts';
import type {Micros} from '../query/dataset.ts';
import {allOf, integer, sql} from '../query/sql.ts';
import type {Sql} from '../query/sql.ts';
import {day, quarterHour} from '../query/time/duration.ts';
import {allTime, isAllTime} from '../query/time/period.ts';
import type {Period} from '../query/time/period.ts';
import {dayNumber, hourOfDay} from '../query/time/time-sql.ts';
import type {Span} from '../query/time/time-sql.ts';
import {offsetChanges} from '../query/time/zone.ts';
import type {Log} from './log/log.ts';

type TimeRange = {from: Micros; to: Micros};

function within(time: Sql, {from, to}: TimeRange): Sql[] {
  return [
    ...(Number.isFinite(from) ? [sql`${time} >= ${integer(from)}`] : []),
    ...(Number.isFinite(to) ? [sql`${time} < ${integer(to)}`] : []),
  ];
}

/** The rows of a log that dates, filters and drills have selected. */
export class Scope {
  readonly log: Log;
  readonly period: Period;
  private readonly conditions: readonly Sql[];

  constructor(log: Log, period: Period = allTime, conditions: readonly Sql[] = []) {
    this.log = log;
    this.period = period;
    this.conditions = conditions;
  }

  /** What follows FROM. It has each field's column, and `_time`, `_order`, `_file` and `_line`. */
  get from(): Sql {
    if (this.isWhole) return this.log.from;
    return sql`(SELECT * FROM ${this.log.from} WHERE ${allOf([this.during(this.period), ...this.conditions])})`;
  }

  get isFiltered(): boolean {
    return this.conditions.length > 0;
  }

  get isWhole(): boolean {
    return this.conditions.length === 0 && isAllTime(this.period);
  }

  /** A row's hour of the day in the display zone, from 0 to 23. */
  get hour(): Sql {
    return hourOfDay(sql`_time`, this.log.clock.zone, this.log.bounds);
  }

  /** A row's day in the display zone, counted from 1970-01-01. */
  get day(): Sql {
    return dayNumber(sql`_time`, this.log.clock.zone, this.log.bounds);
  }

  /** The aggregate that counts rows. Only a ranking is run on rows with weights. */
  get countOfRows(): Sql {
    return this.log.table.hasWeights ? sql`SUM(_weight)` : sql`COUNT(*)`;
  }

  narrowed(...conditions: Sql[]): Scope {
    return new Scope(this.log, this.period, [...this.conditions, ...conditions]);
  }

  /** The same conditions on other dates. */
  withPeriod(period: Period): Scope {
    return new Scope(this.log, period, this.conditions);
  }

  /** The same dates in another of the profile's tables. Filters do not carry over, since they name the log's fields. */
  table(name: string): Scope | undefined {
    const other = this.log.others[name];
    return other && new Scope(other, other.table.span ? this.period : allTime);
  }

  /** The condition for rows from one time on and before another. */
  during(range: TimeRange): Sql {
    // Converted times have no index. The written ones may, and differ by under a day, so a wider range on them is
    // added.
    const coarse = this.log.converted ? within(sql`_written`, {from: range.from - day, to: range.to + day}) : [];
    return allOf([...coarse, ...within(sql`_time`, range)]);
  }

  /**
   * For counting timed rows by hour, by day or between the given edges: rows with `_time`, and the `_rows` that each
   * stands for. These are the engine's counts per quarter hour whenever no edge cuts through one.
   */
  timeCounts(edges: readonly Micros[] = []): Sql {
    const {table, converted, clock, bounds} = this.log;
    const offsets = offsetChanges(clock.zone, bounds.first, bounds.last).flatMap(({from, offset}) => [from, offset]);
    const cuts = [...edges, ...offsets, this.period.from, this.period.to].filter(Number.isFinite);
    if (table.quarters && !converted && this.conditions.length === 0 && cuts.every(cut => cut % quarterHour === 0)) {
      return sql`(SELECT _time, _rows FROM ${table.quarters} WHERE ${this.during(this.period)})`;
    }
    return sql`(SELECT _time, 1 AS _rows FROM ${this.from} WHERE _time IS NOT NULL)`;
  }

  async count(db: Database): Promise<number> {
    if (this.isWhole) return this.log.table.rows;
    if (isAllTime(this.period)) return db.count(sql`SELECT ${this.countOfRows} FROM ${this.from}`);
    return db.count(sql`SELECT SUM(_rows) FROM ${this.timeCounts()}`);
  }

  /** The first and last time. */
  async span(db: Database): Promise<Span | undefined> {
    if (this.isWhole && !this.log.converted) return this.log.table.span;
    const [first = null, last] = await db.row(sql`SELECT MIN(_time), MAX(_time) FROM ${this.from}`);
    return first === null ? undefined : {first: Number(first), last: Number(last)};
  }
}
