import * as v from 'valibot';
import {messageOf, reasonOf, whatWouldWork} from './errors.ts';
import {readJson} from './json-file.ts';

/** A strict object schema. Its error for an unknown key suggests the nearest known one. */
export function onlyKeys<const Entries extends v.ObjectEntries>(entries: Entries) {
  return v.strictObject(entries, issue => {
    if (issue.expected === 'never')
      return `is not a known key. ${whatWouldWork(String(issue.input), Object.keys(entries))}`;
    return issue.expected === 'Object' ? 'must be an object.' : 'is missing.';
  });
}

export function formatVersion(version: number) {
  return v.literal(version, ({input}) =>
    typeof input === 'number' && input > version
      ? `is ${input}, so a newer logdrill wrote this file. Upgrade to open it.`
      : `must be ${version}.`,
  );
}

/** Reads a JSON file and validates it. Throws what `toError` makes of a message that names the invalid key. */
export function readChecked<Schema extends v.GenericSchema>(
  path: string,
  schema: Schema,
  toError: (message: string) => Error,
): v.InferOutput<Schema> {
  let json: unknown;
  try {
    json = readJson(path);
  } catch (error) {
    throw toError(
      error instanceof SyntaxError ? `It is not JSON: ${messageOf(error)}.` : `It cannot be read: ${reasonOf(error)}.`,
    );
  }
  const message = (issue: v.BaseIssue<unknown>): string => `must be ${issue.expected}, not ${issue.received}.`;
  const checked = v.safeParse(schema, json, {abortEarly: true, message});
  if (checked.success) return checked.output;
  const key = v.getDotPath(checked.issues[0]);
  throw toError(`${key === null ? 'The file' : `"${key}"`} ${checked.issues[0].message}`);
}
