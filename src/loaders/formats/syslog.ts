import {cellOf} from '../numbers.ts';
import {levelPattern} from './entry-parts.ts';
import {shareOf, unindented} from './format.ts';
import type {TextFormat} from './format.ts';
import {multilineParser} from './line-records.ts';
import type {FieldPairs} from './line-records.ts';

const bsdTime = String.raw`[A-Z][a-z]{2} [ \d]?\d \d\d:\d\d:\d\d(?:\.\d+)?`;
const isoTime = String.raw`\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:?\d\d)`;
const notALevel = String.raw`(?!(?:${levelPattern}|trace|debug|info|warn|error|stdout|stderr)[ :])`;
/** A program's name may have spaces only where a process id follows. */
const program = String.raw`${notALevel}(?<program>[^\s:[]+(?:(?: [^\s:[]+){1,3}(?=\[\d+\]:))?)(?:\[(?<pid>\d+)\])?:(?: |$)`;

/** RFC 3164, and the same with an ISO time as rsyslog and journalctl write it. */
const rfc3164 = new RegExp(
  String.raw`^(?:<(?<priority>\d{1,3})>)?(?<time>${bsdTime}|${isoTime}) ${notALevel}(?<host>\w[\w.:-]*)` +
    String.raw`(?: (?:${program})?(?<message>.*))?$`,
  's',
);
const rfc5424 = new RegExp(
  String.raw`^<(?<priority>\d{1,3})>1 (?<time>\S+) (?<host>\S+) (?<program>\S+) (?<pid>\S+) ` +
    String.raw`(?:(?<msgid>\S+) (?:(?<structured_data>-|\[.*?(?<!\\)\])(?: |$))?)?\ufeff?(?<message>.*)$`,
  's',
);

const severities = ['emerg', 'alert', 'crit', 'error', 'warn', 'notice', 'info', 'debug'];

function groupsOf(text: string): Partial<Record<string, string>> | undefined {
  return (rfc3164.exec(text) ?? rfc5424.exec(text))?.groups;
}

function startRecord(text: string): FieldPairs | undefined {
  const groups = groupsOf(text);
  if (groups === undefined) return undefined;
  const valueOf = (name: string) => (groups[name] === '-' ? '' : (groups[name] ?? ''));
  const pairs: FieldPairs = [
    ['time', valueOf('time') || null],
    ['host', valueOf('host') || null],
    ['program', valueOf('program') || null],
    ['pid', cellOf(valueOf('pid'))],
    ['message', groups.message || null],
  ];
  if (groups.priority !== undefined) pairs.push(['level', severities[Number(groups.priority) % 8]!]);
  for (const name of ['msgid', 'structured_data']) if (valueOf(name) !== '') pairs.push([name, valueOf(name)]);
  return pairs;
}

export const syslog: TextFormat = {
  name: 'syslog',
  recognises({texts}) {
    const matching = texts.filter(text => groupsOf(text) !== undefined);
    const namesProgram = (text: string) => groupsOf(text)?.program !== undefined;
    return matching.length >= 0.3 * unindented(texts).length && shareOf(matching, namesProgram) >= 0.6;
  },
  prepare: () => ({parser: builder => multilineParser(builder, {start: startRecord, messageFields: ['message']})}),
};
