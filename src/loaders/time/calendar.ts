export const microsPerSecond = 1_000_000;
export const microsPerDay = 86_400 * microsPerSecond;

const monthNames = 'january february march april may june july august september october november december'.split(' ');
/** How Java and strftime shorten them in German, French, Spanish, Italian, Portuguese and Dutch, where English differs. */
const foreignMonths = [
  'jän janv ene gen',
  'févr fév fev',
  'mär märz mrz mars mrt',
  'avr abr',
  'mai mag mei',
  'juin juni giu',
  'juil juli lug',
  'août ago',
  'set',
  'okt ott out',
  '',
  'dez déc dic',
].map(names => names.split(' '));
const monthLengths = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Minutes east of UTC, for names that mean one thing. CST and IST do not, so such times stay as written. */
const zoneOffsets: Record<string, number> = {
  Z: 0,
  UT: 0,
  UTC: 0,
  GMT: 0,
  CET: 60,
  CEST: 120,
  EET: 120,
  EEST: 180,
  MSK: 180,
  HKT: 480,
  SGT: 480,
  KST: 540,
  JST: 540,
  AEST: 600,
  AEDT: 660,
  NZST: 720,
  NZDT: 780,
  EST: -300,
  EDT: -240,
  MST: -420,
  MDT: -360,
  PST: -480,
  PDT: -420,
};

export const zoneNames = Object.keys(zoneOffsets).filter(name => name.length > 2);

/** From 1, for an English name or its first three or more letters, or a short foreign one; else 0. */
export function monthNumber(name: string): number {
  const start = name.toLowerCase();
  if (start.length < 3) return 0;
  return (
    monthNames.findIndex(month => month.startsWith(start)) + 1 ||
    foreignMonths.findIndex(names => names.includes(start)) + 1
  );
}

/** Two digits mean 1969 to 2068, as in POSIX. */
export function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 69 ? 2000 : 1900);
}

/** The start of a day in microseconds, or null if there is no such day. Year 1 is a placeholder, never a log's time. */
export function dayStart(year: number, month: number, day: number): number | null {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 && !isLeap ? 28 : (monthLengths[month - 1] ?? 0);
  return year >= 1000 && day >= 1 && day <= length ? Date.UTC(year, month - 1, day) * 1000 : null;
}

/** The latest such day that is not after the file was last written, allowing a day for zones. */
export function yearlessDayStart(month: number, day: number, fileDateMs: number): number | null {
  const latest = fileDateMs * 1000 + microsPerDay;
  const lastYear = new Date(latest / 1000).getUTCFullYear();
  for (let year = lastYear; year >= lastYear - 8; year--) {
    const start = dayStart(year, month, day);
    if (start !== null && start <= latest) return start;
  }
  return null;
}

/** Microseconds since midnight, or null if no clock shows that. 24:00 and a leap second are allowed. */
export function clockMicros(hour: number, minute: number, second: number): number | null {
  const seconds = hour * 3600 + minute * 60 + second;
  return minute < 60 && second <= 60 && seconds <= 86_400 ? seconds * microsPerSecond : null;
}

export function hourOfDay(hour: number, meridiem: string | undefined): number {
  if (meridiem === undefined || hour > 12) return hour;
  return (hour % 12) + (/^(p|오후)/i.test(meridiem) ? 12 : 0);
}

export function fractionMicros(digits = ''): number {
  return Number(digits.slice(0, 6).padEnd(6, '0'));
}

/** Microseconds east of UTC, for `+09:00`, `-0700`, `+9` or a zone's name; undefined for a name that does not say. */
export function zoneMicros(text: string): number | undefined {
  const [, sign, hours, minutes = 0] = /^([+-])(\d\d?):?(\d\d)?$/.exec(text) ?? [];
  const offsetMinutes = sign
    ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes))
    : zoneOffsets[text.toUpperCase()];
  return offsetMinutes === undefined ? undefined : offsetMinutes * 60 * microsPerSecond;
}
