import type {Cell, Sample} from '../records.ts';
import {dateOrders} from './dates.ts';
import {areDayNumbers} from './day-numbers.ts';
import {timeParser} from './parser.ts';

/** Where a record's time is. With a `clockField`, `field` holds only the day. */
export type TimeGuess = {field: string; clockField?: string};

const timeFieldNames =
  /^(timestamp|time|ts|t|datetime|eventtime|eventtimestamp|realtimetimestamp|logtime|timelocal|asctime)$/;
const timeWords =
  /\b(time|timestamp|ts|date|datetime|at|when|created|epoch|utc|day|dt|start|started)\b|time(stamp)?$|date$|시간|시각|일시|날짜|일자|zeit|datum|fecha/;
/** Times of something other than the event. */
const otherTimeWords = /\b(birth|dob|born|expires?|expiry|updated?|modified|end|ended|due|signup|monotonic)\b/;
/** Lengths of time, and counts by day. */
const lengthWords = /response|request|elapsed|duration|wait|cpu|run|load|total|per|count|[_ ](ms|us|s|sec)$/i;
const isClock = /^(?:오[전후] ?)?\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]M)?(?: ?(?:Z|UTC|[+-]\d\d:?\d\d))?$/i;

/** Counts of seconds outside these years are more likely ids or durations. */
const minEpochMicros = Date.UTC(1990, 0) * 1000;
const maxEpochMicros = Date.UTC(2100, 0) * 1000;

const maxCellsTried = 20;

function nameScore(field: string): number {
  const words = field
    .replaceAll(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replaceAll(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
  if (timeFieldNames.test(words.replaceAll(' ', ''))) return 4;
  if (!timeWords.test(words)) return 0;
  return otherTimeWords.test(words) ? 0.5 : 2;
}

function mostPass(cells: Cell[], passes: (cell: Cell) => boolean): boolean {
  return cells.length > 0 && cells.filter(passes).length >= cells.length / 2;
}

/** The field that most likely holds each record's time, by its name and its values. */
export function guessTime({fields, records}: Sample): TimeGuess | undefined {
  const parsers = dateOrders.map(dateOrder => timeParser({dateOrder, fileDateMs: Date.now()}));
  const isNumeric = (cell: Cell) => typeof cell !== 'string' || (/^[\d.]+$/.test(cell) && !/\..*\./.test(cell));

  function isTime(cell: Cell, hasTimeName: boolean): boolean {
    // Without a telling name, a count is an id and `1.2.10` a version.
    if (!hasTimeName && (isNumeric(cell) || !/\d{4}|:|\d\d\D\d\d\D\d\d/.test(String(cell)))) return false;
    return parsers.some(parser => {
      const micros = parser.parse(cell);
      return micros !== null && (!isNumeric(cell) || (micros >= minEpochMicros && micros < maxEpochMicros));
    });
  }

  const columns = fields.map((field, at) => {
    const cells = records.map(record => record[at] ?? null).filter(cell => cell !== null);
    return {
      field,
      at,
      name: nameScore(field),
      filledShare: cells.length / records.length,
      cells: cells.slice(0, maxCellsTried),
    };
  });
  if (records.length === 0) {
    const named = columns.filter(({name}) => name >= 2).sort((a, b) => b.name - a.name)[0];
    return named && {field: named.field};
  }

  const written = columns.filter(({cells, name}) => mostPass(cells, cell => isTime(cell, name > 0)));
  const counted = columns.filter(
    ({field, cells, name}) => name >= 2 && !lengthWords.test(field) && areDayNumbers(cells),
  );
  const [best] = (written.length > 0 ? written : counted)
    .map(column => {
      const hasClock = column.cells.some(cell => /:|\d{9}/.test(String(cell)));
      return {...column, hasClock, score: column.name + (hasClock ? 2.5 : 0) + 5 * column.filledShare};
    })
    .sort((a, b) => b.score - a.score);
  if (best === undefined || best.hasClock) return best && {field: best.field};
  const clocks = columns.filter(({cells}) => mostPass(cells, cell => isClock.test(String(cell).trim())));
  const clock = clocks.find(({name}) => name === 4) ?? clocks.find(({at, name}) => at === best.at + 1 && name !== 0.5);
  return clock ? {field: best.field, clockField: clock.field} : {field: best.field};
}
