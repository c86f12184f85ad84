// Small logs whose figures can be counted by hand.

const session = (day, hour, id, user, brand, events) =>
  events.map(
    (event, at) => `2019-11-${day} ${hour}:0${at}:00 UTC,${event},7,1,phones,${brand},${10 * (at + 1)},${user},${id}`,
  );

/**
 * On the 16th: 2 sessions, 3 rows. On the 17th: 4 sessions, 8 rows, 5 of them in hour 14. On the 18th: 1 row.
 * Of the 7 sessions all view, 3 reach the cart and 2 purchase; those that only view are all about nokia.
 */
export const shop = [
  'event_time,event_type,product_id,category_id,category_code,brand,price,user_id,user_session',
  ...session(16, '09', 's1', 1, 'apple', ['view', 'cart']),
  ...session(16, '22', 's2', 2, 'nokia', ['view']),
  ...session(17, '10', 's3', 1, 'apple', ['view', 'cart', 'purchase']),
  ...session(17, '14', 's4', 3, 'sony', ['view', 'cart', 'purchase']),
  ...session(17, '14', 's5', 4, 'nokia', ['view']),
  ...session(17, '14', 's6', 5, 'nokia', ['view']),
  ...session(18, '08', 's7', 1, 'nokia', ['view']),
  '',
].join('\n');

/** 1,500 flights land at PHX and 500 at LAX; flight N is on line N + 1. */
export const flights = [
  'FL_DATE,CRSDepTime,UniqueCarrier,FlightNum,Origin,Dest,Distance',
  ...Array.from({length: 2000}, (_, at) => `2008-01-03,1200,WN,${at + 1},SFO,${at % 4 === 0 ? 'LAX' : 'PHX'},651`),
  '',
].join('\n');

/** Row N has the time of second N and the number N, and a column of text that differs from row to row. */
export function numberedRows(from, to) {
  const time = n => new Date(Date.UTC(2024, 0, 1, 0, 0, n)).toISOString();
  const noise = n => (Math.imul(n, 2654435761) >>> 0).toString(36).padEnd(7, '-').repeat(4);
  return Array.from({length: to - from + 1}, (_, at) => from + at)
    .map(n => `${time(n)},${n},row-${n},${noise(n)},${noise(n + 7)},${noise(n + 9)},last-${n % 3}\n`)
    .join('');
}

export const numbered = count => `time,n,name,first,second,third,tail\n${numberedRows(1, count)}`;

/**
 * Line N, from 1, is written at second N after 10:00. Lines 700 and 1,400 are errors with a trace of 40 lines, and the
 * others are about a cache, a lease or a price in turn.
 */
export function appLines(from, to) {
  const trace = Array.from({length: 40}, (_, at) => `\tat shop.Frame${at + 1}.run(Frame.java)\n`).join('');
  const said = n => [`INFO cache hit for key ${n}`, `WARN lease ${n} renewed late`, `INFO priced in ${n} ms`][n % 3];
  const time = n => new Date(Date.UTC(2024, 4, 1, 10, 0, n)).toISOString().replace('T', ' ').slice(0, 19);
  return Array.from({length: to - from + 1}, (_, at) => from + at)
    .map(n => `${time(n)},000 ${n % 700 === 0 ? `ERROR basket ${n} was lost\n${trace}` : `${said(n)}\n`}`)
    .join('');
}

export const endlessQuery = 'with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) from n';
