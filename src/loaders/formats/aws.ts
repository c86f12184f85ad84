import {BatchBuilder} from '../batch-builder.ts';
import {accessFields} from '../kinds/combined.ts';
import {inMilliseconds} from '../kinds/entry.ts';
import {withoutBackslashes} from '../kinds/escapes.ts';
import {requestCells} from '../kinds/request-line.ts';
import {cellOf} from '../numbers.ts';
import type {Cell} from '../records.ts';
import type {Line} from '../text/lines.ts';
import {shareOf} from './format.ts';
import type {TextFormat} from './format.ts';
import {singleLineParser} from './line-records.ts';

type ServiceFormat = {lineStart: RegExp; names: string[]};

const balancerNames = 'time elb client target request_seconds target_seconds response_seconds status target_status';
const requestNames = 'received_bytes bytes request agent ssl_cipher ssl_protocol';
const routingNames =
  'target_group trace_id domain certificate rule_priority request_time actions redirect_url error_reason';
const bucketNames =
  'owner bucket time ip remote_user request_id operation key request status error_code bytes object_size';
const fromTime = String.raw`\d{4}-[\d-]+T[\d:.]+Z \S+ \S+:\d+ \S+(?: [\d.-]+){7} "`;

/** Each names its values in order. Those that AWS has added at the end over the years become extras. */
const serviceFormats: ServiceFormat[] = [
  {
    lineStart: new RegExp(`^[a-z\\d]+ ${fromTime}`),
    names: `type ${balancerNames} ${requestNames} ${routingNames}`.split(' '),
  },
  {lineStart: new RegExp(`^${fromTime}`), names: `${balancerNames} ${requestNames}`.split(' ')},
  {
    lineStart: /^[\da-f]{16,} \S+ \[[^\]]{26}\] \S+ \S+ \S+ [A-Z\d]+\.\S+ /,
    names: `${bucketNames} total_ms turnaround_ms referer agent`.split(' '),
  },
];

/** A quote closes a value only before a space or the end of the line. */
const token = /"(.*?)"(?= |$)|\[([^\]]*)\](?= |$)|[^ ]+/g;

const serviceFormatOf = (text: string) => serviceFormats.find(({lineStart}) => lineStart.test(text));

/** A balancer logs the whole URL, and a dash for each part of a request that it could not read. */
function requestFields(raw: string): [string, Cell][] {
  const [, start = '', host, rest = raw] = /^(\S+ )\w+:\/\/([^/ ]*?)(?::\d+)?-?([/ ].*)$/.exec(raw) ?? [];
  const cells = requestCells(/^[- ]*$/.test(start + rest) ? '-' : start + rest);
  const fields = ['method', 'path', 'query', 'protocol'].map((name, at): [string, Cell] => [name, cells[at] || null]);
  return host === undefined ? fields : [...fields, ['vhost', host]];
}

function fieldsOf(name: string, raw: string): [string, Cell][] {
  if (name === 'request') return requestFields(raw);
  if (name === 'client') return [['ip', raw.replace(/^\[?(.*?)\]?:\d+$/, '$1')]];
  // A balancer writes -1 for the seconds of a step that never happened.
  const isMissing = raw === '-' || (raw === '-1' && name.endsWith('_seconds'));
  return [[name, isMissing ? null : cellOf(name === 'agent' ? withoutBackslashes(raw) : raw)]];
}

/** A balancer times three steps in seconds, and S3 the whole in milliseconds. */
function durationOf(record: readonly Cell[], names: readonly string[], builder: BatchBuilder): Cell {
  const cellOfField = (field: string) => record[builder.column(field)] ?? null;
  if (names.includes('total_ms')) return cellOfField('total_ms');
  const steps = names.filter(name => name.endsWith('_seconds')).map(cellOfField);
  return steps.includes(null)
    ? null
    : inMilliseconds(
        steps.reduce((sum: number, step) => sum + Number(step), 0),
        's',
      );
}

function readLine({text, ending}: Line, builder: BatchBuilder): Cell[] | string {
  const names = serviceFormatOf(text)?.names;
  if (names === undefined) return 'the line is not in the log format of an AWS load balancer or S3';
  const tokens = [...text.matchAll(token)];
  const hasOpenQuote = tokens.some(([whole, quoted]) => quoted === undefined && whole.startsWith('"'));
  if (tokens.length <= names.indexOf('agent') || (hasOpenQuote && ending === '')) return 'the line is incomplete';
  const record: Cell[] = [];
  for (const [at, [whole, quoted, bracketed]] of tokens.entries()) {
    const name = names[at] ?? `extra${at - names.length + 1}`;
    for (const [field, value] of fieldsOf(name, quoted ?? bracketed ?? whole)) builder.set(record, field, value);
  }
  builder.set(record, 'duration_ms', durationOf(record, names, builder));
  return record;
}

/** The access logs of Application and Classic Load Balancers and of S3, under the names that a web server's have. */
export const aws: TextFormat = {
  name: 'aws',
  recognises: ({texts}) => shareOf(texts, text => serviceFormatOf(text) !== undefined) >= 0.5,
  prepare: ({lines}) => ({
    parser(builder) {
      for (const field of accessFields) builder.column(field);
      const sampler = new BatchBuilder({});
      for (const line of lines.slice(0, 60)) readLine(line, sampler);
      // The log's own fields come before the one that is worked out.
      for (const field of sampler.take({offset: 0, line: 0}).fields) if (field !== 'duration_ms') builder.column(field);
      return singleLineParser(builder, line => readLine(line, builder));
    },
  }),
};
