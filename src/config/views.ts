import {existsSync, rmSync, statSync} from 'node:fs';
import {basename, dirname, join} from 'node:path';
import * as v from 'valibot';
import {generic} from '../profiles/generic.ts';
import type {Profile} from '../profiles/profile.ts';
import {DataError, UsageError, messageOf, whatWouldWork} from '../query/errors.ts';
import {portableSource} from '../query/paths.ts';
import type {View} from '../query/view.ts';
import {configFolder} from './folders.ts';
import {formatVersion, onlyKeys, readChecked} from '../query/schema.ts';
import {listConfigFiles, writeConfigFile} from './files.ts';
import {viewSchema} from './view-schema.ts';

const version = 1;

const fileSchema = onlyKeys({
  version: formatVersion(version),
  view: viewSchema,
  /** Print the profile's report for the view's dates and filters, instead of its analysis. */
  report: v.optional(v.boolean()),
  limit: v.optional(v.string()),
  failIf: v.optional(v.array(v.string())),
  tolerate: v.optional(v.string()),
});

export type SavedView = Omit<v.InferOutput<typeof fileSchema>, 'version'>;

function pathOf(name: string): string {
  if (/^[\p{L}\p{N}_][\p{L}\p{N}_. -]{0,79}$/u.test(name)) return join(configFolder(), 'views', `${name}.json`);
  throw new UsageError(`"${name}" cannot name a view. Use up to 80 letters, digits, spaces, dots, - and _.`);
}

function viewNames(): string[] {
  return listConfigFiles('views').map(path => basename(path, '.json'));
}

function existingPathOf(name: string): string {
  if (existsSync(pathOf(name))) return pathOf(name);
  const advice = viewNames().length > 0 ? whatWouldWork(name, viewNames()) : 'Save one with --save-view NAME.';
  throw new UsageError(`There is no saved view ${name} in ${dirname(pathOf(name))}. ${advice}`);
}

export function readView(name: string): SavedView {
  const path = existingPathOf(name);
  const advice = `Mend it, or run: logdrill views remove ${name}`;
  return readChecked(
    path,
    fileSchema,
    reason => new DataError(`Cannot open the saved view ${path}. ${reason} ${advice}`),
  );
}

export function listViews(): ({name: string; damage?: string} & Partial<SavedView>)[] {
  return viewNames().map(name => {
    try {
      return {name, ...readView(name)};
    } catch (error) {
      return {name, damage: messageOf(error)};
    }
  });
}

/** A folder's profile is that of most of its bytes. A saved check must not turn to another log when that one grows. */
export function keepingProfile(view: View, {name}: Profile): View {
  const {paths, profile} = view.source;
  const hasFolder = paths.some(path => statSync(path, {throwIfNoEntry: false})?.isDirectory());
  const shouldPin = hasFolder && profile === undefined && name !== generic.name;
  return shouldPin ? {...view, source: {...view.source, profile: name}} : view;
}

/** Replaces a view of the same name, unless that one is damaged or newer and so may hold something we cannot see. */
export function saveView(name: string, view: View, printOptions: Omit<SavedView, 'view'> = {}): void {
  if (existsSync(pathOf(name))) readView(name);
  writeConfigFile(pathOf(name), {version, view: {...view, source: portableSource(view.source)}, ...printOptions});
}

export function removeView(name: string): void {
  rmSync(existingPathOf(name));
}
