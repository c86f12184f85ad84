// Turns an nginx `log_format` or an Apache `LogFormat` into a kind.

import type {Kind} from '../catalogue/kind.ts';
import {OptionError} from '../errors.ts';
import type {ReadOptions} from '../records.ts';
import {strftimeParser} from '../time/strftime.ts';
import {addUsersPattern} from './pattern.ts';

/** A field, and the pattern of its value where the text after it would not show its end. */
type Variable = {field: string; pattern?: string; timeFormat?: string};
type Part = string | Variable;

const clfTime = String.raw`\d\d/\w{3}/\d{4}:[\d:]{8} [+-]\d{4}`;
const number = String.raw`[\d.]+|-`;
const list = String.raw`[^\s,]*?(?:(?:, ?| : )[^\s,]+?){0,20}?`;

const table = (text: string): Partial<Record<string, string>> =>
  Object.fromEntries(
    text
      .trim()
      .split(/\s+/)
      .map(pair => pair.split('=') as [string, string]),
  );

const nginxFields =
  table(`remote_addr=ip time_local=time time_iso8601=time msec=time request_method=method request_uri=url uri=path
  document_uri=path args=query query_string=query server_protocol=protocol body_bytes_sent=bytes bytes_sent=bytes request_time=duration_s
  http_referer=referer http_user_agent=agent http_x_request_id=request_id req_id=request_id hostname=host otel_trace_id=trace_id`);
const apacheFields =
  table(`h=ip a=ip A=local_ip l=ident u=remote_user r=request s=status b=bytes B=bytes O=bytes I=received_bytes
  S=transferred_bytes D=duration_us T=duration_s m=method U=path q=query H=protocol v=vhost V=vhost p=port P=pid f=filename
  k=keepalive L=request_id R=handler X=connection_status`);
const headerFields = table('referer=referer user_agent=agent x_request_id=request_id unique_id=request_id');
const valuePatterns = table(
  `status=\\d{3}|- bytes=${number} duration_s=${number} duration_ms=${number} duration_us=${number} pid=\\d+ method=[^\\s"]* protocol=[^\\s"]*`,
);

function nginxVariable(name: string): Variable {
  const field = nginxFields[name] ?? name;
  if (name === 'time_local') return {field, pattern: clfTime};
  if (name === 'time_iso8601') return {field, pattern: String.raw`\d{4}-[\d-]+T[\d:]+(?:Z|[+-]\d\d:\d\d)`};
  if (name === 'msec') return {field, pattern: String.raw`\d+\.\d+`};
  return {
    field,
    pattern: /^upstream_(?:addr|status|\w+_(?:time|length)|bytes_\w+)$|forwarded_for$/.test(name) ? list : undefined,
  };
}

function apacheTime(argument: string | undefined): Part[] {
  const format = argument?.replace(/^(?:begin|end):/, '');
  if (!format) return ['[', {field: 'time', pattern: clfTime}, ']'];
  if (/^[mu]?sec$/.test(format)) return [{field: 'time', pattern: String.raw`\d+`}];
  if (format.endsWith('sec_frac')) return [{field: format, pattern: String.raw`\d+`}];
  if (format === '%z') return [{field: 'zone', pattern: String.raw`[+-]\d{4}`}];
  strftimeParser(format, 0);
  const pattern = format
    .split(/\s+/)
    .map(() => String.raw`\S+?`)
    .join(' +');
  return [{field: 'time', pattern, timeFormat: format}];
}

function apacheVariable(letter: string, argument: string | undefined): Part[] {
  const name = argument?.toLowerCase().replaceAll(/\W/g, '_');
  if (letter === '%') return ['%'];
  if (letter === 't') return apacheTime(argument);
  if (letter === 'T' && name !== undefined) return [{field: `duration_${name}`}];
  if (letter === 'q') return [{field: 'url', pattern: String.raw`(?:\?[^\s"]*)?`}];
  if (letter === 'P' && name?.endsWith('tid')) return [{field: 'thread'}];
  if (name !== undefined && 'ioenCx'.includes(letter)) {
    const field = (letter === 'o' ? undefined : headerFields[name]) ?? (name === 'host' ? 'vhost' : name);
    return [{field, pattern: name.endsWith('forwarded_for') ? list : undefined}];
  }
  const field = apacheFields[letter];
  if (field === undefined)
    throw new OptionError(`--log-format has %${letter}, which is not a directive of Apache's LogFormat.`);
  return [{field}];
}

/** The format without the directive, name and quotes that it has in a configuration file. */
function bareFormat(written: string): string {
  const text = written.trim();
  const apache = /^(?:LogFormat\s+)?"((?:[^"\\]|\\.)*%(?:[^"\\]|\\.)*)"(?:\s+[\w-]+)?$/is.exec(text)?.[1];
  const nginx =
    /^(?:log_format\s+[\w-]+\s+(?:escape=\w+\s+)?)?((?:'(?:[^'\\]|\\.)*'\s*)+);?$|^log_format\s+[\w-]+\s+(?:escape=\w+\s+)?((?:(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")\s*)+);?$/s.exec(
      text,
    );
  const strings = (nginx?.[1] ?? nginx?.[2])?.match(/'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/gs);
  const format = strings?.map(string => string.slice(1, -1)).join('') ?? apache ?? written;
  return format.replaceAll(/\\(["'\\t])/g, (_, character: string) => (character === 't' ? '\t' : character));
}

function partsOf(format: string): Part[] {
  const isNginx = /\$\{?[a-z_]/i.test(format);
  const variable = isNginx ? /\$\{(\w+)\}|\$(\w+)/g : /%[<>]?!?[\d,]*(?:\{([^}]*)\})?[<>]?([a-zA-Z%])/g;
  const parts: Part[] = [];
  let end = 0;
  for (const {0: whole, 1: first, 2: second, index} of format.matchAll(variable)) {
    parts.push(
      format.slice(end, index),
      ...(isNginx ? [nginxVariable(first ?? second!)] : apacheVariable(second!, first)),
    );
    end = index + whole.length;
  }
  return [...parts, format.slice(end)].filter(part => part !== '');
}

const escaped = (text: string) => text.replaceAll(/[\\^$.*+?()[\]{}|]/g, String.raw`\$&`);

/** A value ends at the text that follows it, so that matching never has far to go back. */
function valuePattern({field, pattern}: Variable, next: Part | undefined): string {
  const stop = typeof next === 'string' ? next[0]! : undefined;
  if (stop === '"') return String.raw`[^"\\]*(?:\\.[^"\\]*)*`;
  const known = pattern ?? valuePatterns[field];
  if (known !== undefined) return known;
  if (next === undefined) return '.*';
  if (stop === undefined) return String.raw`[^\s?]*`;
  if (stop === ' ' && field === 'request') return String.raw`\S+(?: \S+(?: HTTP/[\d.]+)?)?`;
  if (stop === ' ' && (field === 'agent' || field === 'remote_user')) return '.{0,600}?';
  // An IPv6 address has colons of its own.
  return stop === ':' && field === 'ip' ? String.raw`\S*` : `[^${escaped(stop)}]*`;
}

export function logFormatKind(written: string): Kind {
  const parts = partsOf(bareFormat(written));
  const variables = parts.filter(part => typeof part !== 'string');
  if (variables.length === 0)
    throw new OptionError(
      '--log-format has no variable such as $remote_addr or %h. Put it in single quotes, so that the shell leaves it alone.',
    );
  // Apache's %D is finer than its %T, which counts whole seconds.
  const hasFiner = variables.some(({field}) => field === 'duration_us' || field === 'duration_ms');
  const used = new Set<string>();
  const source = parts.map((part, at) => {
    if (typeof part === 'string') return escaped(part);
    const wanted = part.field === 'duration_s' && hasFiner ? 'seconds' : part.field.replace(/^\d/, '_$&');
    let name = wanted;
    for (let copy = 2; used.has(name); copy++) name = `${wanted}_${copy}`;
    used.add(name);
    return `(?<${name}>${valuePattern(part, parts[at + 1])})`;
  });
  const timeFormat = variables.find(({field}) => field === 'time')?.timeFormat;
  return {name: 'log-format', title: written, patterns: [`^${source.join('')}$`], escapes: 'backslash', timeFormat};
}

/** The user's own kind, from `--log-format` or else a profile. */
export function ownKindOf({logFormat, kind}: Pick<ReadOptions, 'logFormat' | 'kind'>): Kind | undefined {
  if (logFormat !== undefined) return logFormatKind(logFormat);
  if (kind === undefined) return undefined;
  const {patterns, loosePatterns, details, continues, leads, ignore, prefix} = kind;
  for (const source of [patterns, loosePatterns, details, continues, leads, ignore, prefix].flat())
    if (source !== undefined) addUsersPattern(source);
  return kind.logFormat === undefined ? kind : {...logFormatKind(kind.logFormat), ...kind};
}
