import {actionFor, calendarKeys, moveKeys} from '../keys.ts';
import type {Move} from '../keys.ts';
import {Scroll} from '../state/scroll.ts';
import type {Key} from '../terminal/decoder.ts';
import {addDays, addMonths, monthOf, yearOf} from './days.ts';

export const presets = [
  {label: 'All dates', date: undefined},
  {label: 'Latest day', date: 'latest'},
  {label: 'Busiest day', date: 'busiest'},
  {label: 'Today', date: 'today'},
  {label: 'Yesterday', date: 'yesterday'},
  {label: 'Last 7 days', date: '7d'},
  {label: 'Last hour', date: '1h'},
];

type CalendarOptions = {
  /** In order. `rows` is null for a partition that has not been read. */
  days: readonly {day: string; rows: number | null}[];
  /** The dates now chosen, as `--date` names them. */
  date: string | undefined;
  pick(date: string | undefined): void;
  type(): void;
};

/** Rows in each day or month that has any; null while none of it has been read. */
type Volumes = Map<string, number | null>;

function volumesBy(days: CalendarOptions['days'], periodOf: (day: string) => string): Volumes {
  const volumes: Volumes = new Map();
  for (const {day, rows} of days) {
    const sum = volumes.get(periodOf(day)) ?? null;
    volumes.set(periodOf(day), rows === null ? sum : rows + (sum ?? 0));
  }
  return volumes;
}

/** Picks a day, a month, a year or a range of them, by their volume of rows. */
export class Calendar {
  readonly title = 'Dates';
  readonly keys = calendarKeys;
  /** Over the months or years on screen. */
  readonly scrolls = {days: new Scroll(), months: new Scroll()};
  readonly first: string;
  readonly last: string;
  zoom: 'days' | 'months';
  day: string;
  /** Where a range was started. */
  #anchor: string | undefined;
  readonly #volumes: Record<'days' | 'months', Volumes>;
  readonly #options: CalendarOptions;

  constructor(options: CalendarOptions) {
    const {days, date = ''} = options;
    const today = new Date().toISOString().slice(0, 10);
    this.#options = options;
    this.#volumes = {days: volumesBy(days, day => day), months: volumesBy(days, monthOf)};
    this.first = days[0]?.day ?? today;
    this.last = days.at(-1)?.day ?? today;
    const chosen = /^\d{4}(-\d\d){0,2}/.exec(date)?.[0];
    this.day = (chosen && days.find(({day}) => day >= chosen)?.day) || this.last;
    this.zoom = this.#volumes.months.size > 6 && chosen?.length !== today.length ? 'months' : 'days';
  }

  get volumes(): Volumes {
    return this.#volumes[this.zoom];
  }

  /** The day or month under the cursor. */
  get period(): string {
    return this.#periodOf(this.day);
  }

  /** The first and last period that Enter would pick. */
  get range(): [string, string] {
    const anchor = this.#periodOf(this.#anchor ?? this.day);
    return anchor < this.period ? [anchor, this.period] : [this.period, anchor];
  }

  /** What Enter would pick, as `--date` names it. */
  get date(): string {
    return [...new Set(this.range)].join('..');
  }

  /** The rows in what Enter would pick; null if some have not been read. */
  get rows(): number | null {
    const [from, to] = this.range;
    const counts = [...this.volumes].filter(([period]) => period >= from && period <= to).map(([, rows]) => rows);
    return counts.includes(null) ? null : counts.reduce<number>((sum, rows) => sum + (rows ?? 0), 0);
  }

  press(key: Key, close: () => void): void {
    const action = actionFor(calendarKeys, key);
    if (action === undefined) return this.#move(actionFor(moveKeys, key));
    const {days} = this.#options;
    const pick = (date: string | undefined) => {
      close();
      this.#options.pick(date);
    };
    const handlers: Record<typeof action, () => void> = {
      pick: () => pick(this.date),
      preset: () => pick(presets[Number(key.name) - 1]?.date),
      month: () => pick(monthOf(this.day)),
      year: () => pick(yearOf(this.day)),
      range: () => (this.#anchor = this.#anchor ? undefined : this.day),
      zoom: () => this.#switchZoom(),
      earlier: () => (this.day = days.findLast(({day}) => this.#periodOf(day) < this.period)?.day ?? this.day),
      later: () => (this.day = days.find(({day}) => this.#periodOf(day) > this.period)?.day ?? this.day),
      type: this.#options.type,
      close,
    };
    handlers[action]();
  }

  #periodOf(day: string): string {
    return this.zoom === 'days' ? day : monthOf(day);
  }

  #switchZoom(): void {
    this.zoom = this.zoom === 'days' ? 'months' : 'days';
    if (this.#volumes.days.has(this.day)) return;
    this.day = this.#options.days.find(({day}) => monthOf(day) === monthOf(this.day))?.day ?? this.day;
  }

  #move(move: Move | undefined): void {
    if (move === undefined) return;
    if (move === 'top' || move === 'bottom') {
      this.day = move === 'top' ? this.first : this.last;
      return;
    }
    const sign = move === 'left' || move === 'up' || move === 'pageUp' ? -1 : 1;
    const sideways = move === 'left' || move === 'right';
    let day: string;
    if (this.zoom === 'months') day = addMonths(this.day, sign * (sideways ? 1 : 12));
    else if (move === 'pageUp' || move === 'pageDown') day = addMonths(this.day, sign);
    else day = addDays(this.day, sign * (sideways ? 1 : 7));
    // The cursor stays on the pages that show the log: its months, or its years.
    const pageOf = this.zoom === 'days' ? monthOf : yearOf;
    if (pageOf(day) >= pageOf(this.first) && pageOf(day) <= pageOf(this.last)) this.day = day;
  }
}
