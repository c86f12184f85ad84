// An archive may hold rows that were stored before the common fields were, from files that are gone. This derives in
// SQL those that the stored text still shows. A field is added only if one of the first rows has it, and a value that
// was stored always wins.

import type {Database} from '../../query/database.ts';
import type {Field, FileSummary} from '../../query/dataset.ts';
import {columnOf, plainNumberOf, textOf} from '../../query/fields.ts';
import {kindOfFile} from '../../query/sources.ts';
import {call, coalesce, integer, list, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {firstValueOf, withField} from './derive.ts';
import type {Relation} from './log.ts';

const sampleRows = 500;

type Derivation = {name: string; kind: Field['kind']; value: Sql};
type FieldNamed = (name: string) => Field | undefined;

/** `[main] com.example.Shop - started`, which is what remains of a line without its time and level. */
const threadAndLogger = String.raw`^(?:\[([^\]\n]+)\] +)?(?:([A-Za-z_][\w$]*\.[\w$.]+)(?: +-+| ?:) +)?([^]*)`;
const address = String.raw`(\d{1,3}\.\d{1,3}\.\d{1,3}\.\d{1,3}|[\da-f]*:[\da-f]*:[\da-f:.]*[\da-f])`;
/** A client chooses its user name, so the address is the last one in the line. */
const sshdAddress = String.raw`^.*(?: |rhost=)${address}(?:$|[ :\]])`;
const sshdUser = String.raw`(?:[Ii]nvalid user|authenticating user|from user|(?:Failed|Accepted) \S+ for(?: invalid user)?) (\S+) (?:from |\d)`;

const group = (field: Field, pattern: string, number = 1): Sql =>
  call('group', textOf(field), pattern, integer(number));

function fromLog4j(named: FieldNamed): Derivation[] {
  const [message, body] = [named('message'), named('body')];
  if (!message) return [];
  return ['thread', 'logger', 'body'].map((name, at) => {
    const value = group(message, threadAndLogger, at + 1);
    return {name, kind: 'text', value: body ? sql`CASE WHEN ${columnOf(body)} IS NULL THEN ${value} END` : value};
  });
}

function fromSyslog(named: FieldNamed): Derivation[] {
  const [message, program] = [named('message'), named('program')];
  if (!message || !program) return [];
  const ofSshd = (pattern: string): Sql =>
    sql`CASE WHEN ${textOf(program)} LIKE 'sshd%' THEN ${group(message, pattern)} END`;
  return [
    {name: 'ip', kind: 'text', value: ofSshd(sshdAddress)},
    {name: 'remote_user', kind: 'text', value: ofSshd(sshdUser)},
    {
      name: 'repeats',
      kind: 'integer',
      value: sql`CAST(${group(message, String.raw`^message repeated (\d{1,9}) times`)} AS BIGINT)`,
    },
  ];
}

/** nginx's request time: a decimal after the combined format, bare or with its name. */
function fromAccess(named: FieldNamed): Derivation[] {
  const extras = [1, 2, 3, 4, 5].flatMap(at => named(`extra${at}`) ?? []);
  const labelled = extras
    .filter(({kind}) => kind === 'text' || kind === 'mixed')
    .map(extra => call('real', group(extra, String.raw`^(?:rt|request_time)=(\d+\.\d+)$`)));
  const bare = extras.find(({kind}) => kind === 'number');
  const seconds = [...labelled, ...(bare ? [plainNumberOf(bare)] : [])];
  if (seconds.length === 0) return [];
  return [{name: 'duration_ms', kind: 'number', value: sql`ROUND(${coalesce(seconds)} * 1000, 3)`}];
}

const byFormat: Record<string, (named: FieldNamed) => Derivation[]> = {
  log4j: fromLog4j,
  syslog: fromSyslog,
  access: fromAccess,
};

function withFilled(relation: Relation, {name, kind, value}: Derivation): Relation {
  const stored = relation.fields.find(field => field.name === name);
  if (!stored) return withField(relation, {name, kind, merges: []}, value);
  const extended = withField(relation, {name: `_derived_${name}`, kind, hidden: true}, value);
  const isWidened = kind === 'number' && stored.kind === 'integer';
  const merged = firstValueOf([isWidened ? {...stored, kind} : stored, ...extended.fields.slice(-1)]);
  return withField(extended, {name, kind: merged.kind, merges: []}, merged.value);
}

export async function withArchivedFields(
  db: Database,
  relation: Relation,
  files: readonly FileSummary[],
): Promise<Relation> {
  const absent = files.filter(
    file => file.rows > 0 && file.modifiedMs === undefined && kindOfFile(file) === file.format,
  );
  const named: FieldNamed = name => relation.fields.find(field => field.name === name);
  const derivations = Object.entries(byFormat).flatMap(([format, derive]) =>
    absent.some(file => file.format === format) ? derive(named) : [],
  );
  if (derivations.length === 0) return relation;
  const counts = derivations.map(({name, value}) => {
    const stored = named(name);
    return sql`COUNT(${stored ? sql`CASE WHEN ${columnOf(stored)} IS NULL THEN ${value} END` : value})`;
  });
  const found = await db.row(
    sql`SELECT ${list(counts)} FROM (SELECT * FROM ${relation.from} LIMIT ${integer(sampleRows)})`,
  );
  return derivations.filter((_, at) => Number(found[at]) > 0).reduce(withFilled, relation);
}
