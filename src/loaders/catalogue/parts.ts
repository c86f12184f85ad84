// Parts that the patterns of many kinds share.

export const re = String.raw;

export const clock = re`\d\d:\d\d:\d\d`;
export const fraction = re`(?:[.,]\d{1,9})?`;
export const offset = re`(?:Z|[+-]\d\d:?\d\d)`;
/** `2024-05-01 10:00:00,123`, or with a `T`, a point or an offset. */
export const isoTime = re`\d{4}-\d\d-\d\d[T ]${clock}${fraction}${offset}?`;
export const zonedTime = re`\d{4}-\d\d-\d\dT${clock}${fraction}${offset}`;
/** `2024/05/01 10:00:00` */
export const slashTime = re`\d{4}/\d\d/\d\d ${clock}${fraction}`;
/** `01/May/2024:10:00:00 +0000` */
export const clfTime = re`\d\d/\w{3}/\d{4}:${clock}${fraction}(?: [+-]\d{4})?`;
/** `May  1 10:00:00` */
export const bsdTime = re`[A-Z][a-z]{2} [ \d]?\d ${clock}(?:\.\d+)?`;
/** `Wed May  1 10:00:00 2024` */
export const cTime = re`[A-Z][a-z]{2} ${bsdTime} \d{4}`;

export const time = re`(?<time>${isoTime})`;
export const upperLevels = 'TRACE|DEBUG|INFO|NOTICE|WARNING|WARN|ERROR|SEVERE|CRITICAL|FATAL|PANIC';
export const level = re`(?<level>${upperLevels})`;
export const lowerLevel = re`(?<level>trace|debug|info|notice|warning|warn|error|crit|critical|alert|emerg|fatal|panic)`;
export const pid = re`(?<pid>\d+)`;
/** A class, module or package. */
export const logger = re`(?<logger>[A-Za-z_][\w.$]*)`;
/** In brackets, which a thread's name may have inside it too. */
export const thread = re`\[ *(?<thread>[^\[\]]*(?:\[[^\]]*\][^\[\]]*){0,3})\]`;
export const body = re`(?<body>.*)`;
export const address = re`(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-fA-F]{0,4}:[\da-fA-F]{0,4}:[\da-fA-F:.]*[\da-fA-F])`;
export const ip = re`(?<ip>${address})`;
export const status = re`(?<status>\d{3})`;
export const method = re`(?<method>[A-Z]{3,10})`;

/** The level of a PHP error, and what it says. */
export const phpError = re`PHP (?<level>Fatal error|Parse error|Recoverable fatal error|Warning|Notice|Deprecated|Strict Standards): +${body}`;
export const phpLevels = {
  'Fatal error': 'fatal',
  'Parse error': 'fatal',
  'Recoverable fatal error': 'error',
  Deprecated: 'notice',
  'Strict Standards': 'notice',
};

export const quoted = (name: string) => re`"(?<${name}>[^"\\]*(?:\\.[^"\\]*)*)"`;

export const letterLevels = {
  V: 'trace',
  T: 'trace',
  D: 'debug',
  I: 'info',
  N: 'notice',
  W: 'warn',
  E: 'error',
  C: 'fatal',
  F: 'fatal',
};
export const syslogLevels = {
  0: 'emerg',
  1: 'alert',
  2: 'crit',
  3: 'error',
  4: 'warn',
  5: 'notice',
  6: 'info',
  7: 'debug',
};
