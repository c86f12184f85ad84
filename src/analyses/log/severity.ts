// Finds each row's level and HTTP status, by which errors are counted. The profile follows the largest files, so it
// cannot say where they are: a folder may hold access, application and system logs, each with its own spellings. Every
// field that goes by a usual name and holds such values in some file is used, and a row takes the first that it has.

import type {Database} from '../../query/database.ts';
import type {Field} from '../../query/dataset.ts';
import {isNumericField, plainNumberOf, textOf} from '../../query/fields.ts';
import {hasRank, levelFieldNames, rankSql} from '../../query/levels.ts';
import {coalesce, list, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {fieldsMatching, withField} from './derive.ts';
import {namedLike} from './guess-roles.ts';
import {numberedLevels} from './level-numbers.ts';
import {visibleFields} from './log.ts';
import type {Relation} from './log.ts';
import {holdsInSomeFile} from './sample.ts';
import type {SampledLog} from './sample.ts';

const statusNames = `status statuscode httpstatus httpstatuscode responsestatus responsecode response scstatus`;

/** The hidden field by which rows sort when they are sorted by level. */
export const rankFieldName = '_level_rank';

export type WithRole = Relation & {
  /** Undefined if no row has such a value. */
  field?: Field;
  /** Whether the values decided it, and not the profile. */
  guessed?: boolean;
  notes?: string[];
};

/** Whether it is a log of programs or servers, whose rows have a `level`, a `message` and a `body`. */
export function isServerLog({profile, dataset, fields}: SampledLog): boolean {
  if (profile.name === 'app' || profile.name === 'access') return true;
  const has = (names: string[]): boolean => fieldsMatching(names, fields).length > 0;
  return profile.name === 'generic' && dataset.files.length > 1 && has(['message', 'msg']) && has(levelFieldNames);
}

/** A shop's or a chat's `status` is no HTTP status. In such a log only files of another format are searched. */
function searchedRows(log: SampledLog): SampledLog | undefined {
  const {profile, dataset} = log;
  if (profile.guessRoles || isServerLog(log)) return log;
  const [largest] = dataset.files.toSorted((a, b) => b.bytes - a.bytes);
  const others = dataset.files.filter(({format}) => format !== largest?.format).map(({path}) => path);
  return others.length > 0 ? {...log, among: sql`_file IN (${list(others)})`} : undefined;
}

function within({among}: SampledLog, value: Sql): Sql {
  return among ? sql`CASE WHEN ${among} THEN ${value} END` : value;
}

function fieldsInRole(role: string, {layouts, fields}: SampledLog): Field[] {
  const spellings = layouts.flatMap(layout => layout.roles?.[role] ?? []);
  return fieldsMatching(spellings, fields);
}

const holdsValues = ({kind}: Field): boolean => kind !== 'empty' && kind !== 'boolean';

/** journald's `PRIORITY` is a level. In another case it is more often a job's, so it is the last resort. */
function fieldsNamedAsLevels(log: SampledLog): Field[] {
  const named = fieldsMatching(levelFieldNames, log.fields);
  const priorities = fieldsMatching(['PRIORITY'], log.fields);
  const isLastResort = named.length === 0 && log.profile.name === 'app';
  return [...named, ...priorities.filter(({name}) => name === 'PRIORITY' || isLastResort)];
}

/** A known word wins over a number, and a number over a word that is not on the scale. */
async function levelIn(db: Database, log: SampledLog, fields: readonly Field[]) {
  const lowered = (field: Field): Sql => sql`LOWER(${textOf(field)})`;
  const knownWord = (field: Field): Sql => sql`CASE WHEN ${hasRank(textOf(field))} THEN ${lowered(field)} END`;
  const words = fields.length > 1 ? fields.filter(field => !isNumericField(field)).map(knownWord) : [];
  const numbers = [];
  for (const field of fields) numbers.push(await numberedLevels(db, log, field));
  return {
    value: coalesce([...words, ...numbers.map(({word}) => word), ...fields.map(lowered)]),
    notes: numbers.flatMap(({notes}) => notes),
  };
}

async function anyRowHas(db: Database, {from}: Relation, condition: Sql): Promise<boolean> {
  return (await db.query(sql`SELECT 1 FROM ${from} WHERE ${condition} LIMIT 1`)).length > 0;
}

function withRank(relation: WithRole): WithRole {
  const {field} = relation;
  if (!field) return relation;
  const rank = {name: rankFieldName, kind: 'integer', hidden: true} as const;
  return {...relation, ...withField(relation, rank, rankSql(textOf(field)))};
}

async function withServerLevel(db: Database, log: SampledLog): Promise<WithRole> {
  const fields = fieldsNamedAsLevels(log);
  if (fields.length === 0) return log;
  const filled = fields.filter(({kind}) => kind !== 'empty');
  const {value, notes} = await levelIn(db, log, filled);
  const relation = withField(log, {name: 'level', kind: 'text'}, filled.length > 0 ? value : sql`LOWER(NULL)`);
  const field = relation.fields.find(({name}) => name === 'level');
  const isUsed = field && (log.table.rows === 0 || (await anyRowHas(db, relation, hasRank(textOf(field)))));
  // A number beside its name decides nothing, so its scale needs no note.
  const numbersDecide = notes.length > 0 && (await numbersAreUsed(db, log, filled));
  return {...relation, field: isUsed ? field : undefined, notes: numbersDecide ? notes : []};
}

async function numbersAreUsed(db: Database, log: SampledLog, fields: readonly Field[]): Promise<boolean> {
  const words = fields.filter(field => !isNumericField(field)).map(field => rankSql(textOf(field)));
  if (words.length === 0 || fields.length === 1) return true;
  const from = log.dataset.files.length > 1 ? log.from : sql`(SELECT * FROM ${log.from} LIMIT 2000)`;
  const numbers = coalesce(fields.map(plainNumberOf));
  return anyRowHas(db, {...log, from}, sql`${numbers} IS NOT NULL AND ${coalesce(words)} IS NULL`);
}

/** In any other log the fields stay as they are written, and a hidden one holds the level where they differ from it. */
async function withOtherLevel(db: Database, whole: SampledLog): Promise<WithRole> {
  const declared = fieldsInRole('level', whole);
  const log = declared.length > 0 ? whole : searchedRows(whole);
  if (!log) return whole;
  const named = [
    ...fieldsNamedAsLevels(log),
    ...namedLike('level loglevel severity levelname lvl', visibleFields(log)),
  ];
  const fields = [];
  for (const field of (declared.length > 0 ? declared : [...new Set(named)]).filter(holdsValues)) {
    const {value} = await levelIn(db, log, [field]);
    // Lone letters are as likely to be grades.
    const isLevel = sql`LENGTH(${value}) > 2 AND ${hasRank(value)}`;
    if (declared.length > 0 || (await holdsInSomeFile(db, log, field, isLevel))) fields.push(field);
  }
  const [first] = fields;
  if (!first) return whole;
  const guessed = declared.length === 0;
  const {value, notes} = await levelIn(db, log, fields);
  if (fields.length === 1 && notes.length === 0 && !log.among) return {...whole, field: first, guessed};
  const relation = withField(whole, {name: '_level', kind: 'text', hidden: true}, within(log, value));
  return {...relation, field: relation.fields.at(-1), guessed, notes};
}

export async function withLevel(db: Database, log: SampledLog): Promise<WithRole> {
  const {from, fields, field, guessed, notes} = await (isServerLog(log) ? withServerLevel : withOtherLevel)(db, log);
  return withRank({from, fields, field, guessed, notes});
}

export async function withStatus(db: Database, whole: SampledLog): Promise<WithRole> {
  const relation = {from: whole.from, fields: whole.fields};
  const declared = fieldsInRole('status', whole).filter(field => holdsValues(field) || whole.table.rows === 0);
  const isHttp = (field: Field): Sql => sql`${plainNumberOf(field)} BETWEEN 100 AND 599`;
  // One file has one spelling; the others are needed only for the files beside it.
  const log = declared.length > 0 && whole.dataset.files.length === 1 ? undefined : searchedRows(whole);
  const found = [];
  for (const field of log ? new Set(namedLike(statusNames, visibleFields(log))) : []) {
    if (!log || declared.includes(field) || !holdsValues(field) || field.kind === 'number') continue;
    if (await holdsInSomeFile(db, log, field, isHttp(field))) found.push(field);
  }
  const fields = [...declared, ...found];
  const guessed = declared.length === 0;
  if (!log || fields.length === 0 || (fields.length === 1 && !log.among))
    return {...relation, field: fields[0], guessed};
  const values = [
    ...declared.map(plainNumberOf),
    ...found.map(field => within(log, sql`CASE WHEN ${isHttp(field)} THEN ${plainNumberOf(field)} END`)),
  ];
  const merges = fields.map(({name}) => name);
  const name = merges.length > 1 ? merges.join('|') : '_status';
  const merged = withField(
    relation,
    {name, kind: 'integer', hidden: true, merges},
    sql`CAST(${coalesce(values)} AS BIGINT)`,
  );
  return {...merged, field: merged.fields.at(-1), guessed};
}
