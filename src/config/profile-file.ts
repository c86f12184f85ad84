import * as v from 'valibot';
import {builtInProfiles} from '../profiles/index.ts';
import type {OwnKind, Profile, ReportSection} from '../profiles/profile.ts';
import {UsageError, messageOf} from '../query/errors.ts';
import {parseExtraction} from '../query/regex/extraction.ts';
import {parseZone} from '../query/time/zone.ts';
import {formatVersion, onlyKeys, readChecked} from '../query/schema.ts';

/** Text that passes a check, whose error finishes the sentence that the key starts. */
function checkedString(check: (text: string) => unknown) {
  return v.pipe(
    v.string(),
    v.rawCheck<string>(({dataset, addIssue}) => {
      try {
        if (dataset.typed) check(dataset.value);
      } catch (error) {
        addIssue({message: messageOf(error).trim()});
      }
    }),
  );
}

function groupsOf(pattern: string): string[] {
  return Object.keys(new RegExp(`${pattern}|`).exec('')?.groups ?? {});
}

function checkCompiles(pattern: string): void {
  try {
    RegExp(pattern);
  } catch (error) {
    throw new Error(`does not compile: ${messageOf(error)}.`);
  }
}

function checkPattern(pattern: string): void {
  checkCompiles(pattern);
  if (groupsOf(pattern).length === 0) throw new Error('needs a named group for each field, like (?<user>\\w+).');
}

function checkName(name: string): void {
  if (name.trim() === '') throw new Error('must not be empty.');
  if (builtInProfiles.some(profile => profile.name === name))
    throw new Error(`is taken by the built-in ${name} profile.`);
}

const text = v.optional(v.string());
const zone = v.optional(checkedString(name => parseZone(name, '')));
const optionValue = v.union([v.string(), v.number(), v.array(v.string())]);
const section = v.objectWithRest({analysis: v.string(), limit: v.optional(v.number())}, optionValue, 'is missing.');

const patterns = v.optional(v.array(checkedString(checkPattern)));
const lineTest = v.optional(checkedString(checkCompiles));
const names = v.optional(v.array(v.string()));
const flag = v.optional(v.boolean());

/** What an entry of the catalogue can say. */
const kindKeys = {
  logFormat: text,
  patterns,
  loosePatterns: patterns,
  details: patterns,
  continues: lineTest,
  leads: lineTest,
  ignore: lineTest,
  isEnvelope: flag,
  prefix: lineTest,
  programs: names,
  lacks: names,
  keys: v.optional(v.record(v.string(), v.array(v.string()))),
  lists: names,
  templatePrefix: text,
  levels: v.optional(v.record(v.string(), v.string())),
  defaults: v.optional(v.record(v.string(), v.string())),
  isUtc: flag,
  escapes: v.optional(v.picklist(['backslash', 'octal', 'percent', 'plus'])),
  hasNoPairs: flag,
};

const fileSchema = onlyKeys({
  version: formatVersion(1),
  name: checkedString(checkName),
  description: text,
  pattern: v.optional(checkedString(checkPattern)),
  fields: v.optional(v.pipe(v.array(v.string()), v.minLength(1, 'must list at least one field.'))),
  time: text,
  timeFormat: text,
  user: text,
  session: text,
  event: text,
  extract: v.optional(v.array(checkedString(parseExtraction))),
  sourceZone: zone,
  zone,
  funnel: v.optional(v.pipe(v.array(v.string()), v.minLength(2, 'must list at least two events.'))),
  report: v.optional(v.array(section)),
  ...kindKeys,
});

function reportSection({analysis, limit, ...rest}: v.InferOutput<typeof section>): ReportSection {
  const options = Object.entries(rest).map(([name, value]): [string, string | string[]] => [
    name,
    typeof value === 'number' ? String(value) : value,
  ]);
  return {analysis, limit, options: Object.fromEntries(options)};
}

/** With `pattern` alone, each line is one record and its groups are stored as they are. */
function kindOf(file: v.InferOutput<typeof fileSchema>): OwnKind | undefined {
  const said = Object.entries(file).filter(([key, value]) => key in kindKeys && value !== undefined);
  if (said.length === 0) return undefined;
  const {name, pattern, fields, time, timeFormat} = file;
  const implied = {
    patterns: pattern === undefined ? file.patterns : [pattern, ...(file.patterns ?? [])],
    needs: fields,
    timeFormat: time === undefined ? timeFormat : undefined,
  };
  return {
    name,
    title: name,
    ...Object.fromEntries([...said, ...Object.entries(implied)].filter(([, value]) => value !== undefined)),
  };
}

/** A team's own kind of log, from its JSON file. */
export function readProfileFile(path: string): Profile {
  const profileError = (message: string): Error => new UsageError(`The profile ${path} cannot be used. ${message}`);
  const file = readChecked(path, fileSchema, profileError);
  const {name, pattern, time, timeFormat, user, session, event} = file;
  const kind = kindOf(file);
  if (timeFormat !== undefined && time === undefined && !kind)
    throw profileError('"timeFormat" needs "time" to name its field.');
  const roles = Object.entries({user, session, event}).flatMap(([role, field]) => (field ? [{role, field}] : []));
  const groups = pattern === undefined || kind ? undefined : groupsOf(pattern);
  for (const {role, field} of [...roles, ...(time ? [{role: 'time', field: time}] : [])]) {
    const isExtracted = role !== 'time' && file.extract?.some(each => each.includes(`<${field}>`));
    if (groups?.includes(field) === false && !isExtracted)
      throw profileError(`"${role}" is ${field}, but "pattern" has only ${groups.join(', ')}.`);
  }
  const layout = {
    id: name,
    pattern: kind ? undefined : pattern,
    kind,
    needs: file.fields?.map(field => [field]),
    time: time === undefined ? undefined : {fields: [time], format: timeFormat},
    roles: Object.fromEntries(roles.map(({role, field}) => [role, [field]])),
  };
  return {
    name,
    description: file.description ?? `your own, from ${path}`,
    layouts: [layout],
    guessRoles: true,
    zone: file.zone,
    sourceZone: file.sourceZone,
    extract: file.extract,
    funnel: file.funnel,
    report: {sections: file.report?.map(reportSection)},
  };
}
