// Picks a file's profile and layout from a preview of its start. Profiles and their layouts are tried in order, and the
// first match wins. A layout matches by the file's format, by its field names and first values, or by a pattern that
// most lines match. Failing those, a CSV file matches if its first row looks like a record of the layout, which then
// supplies the column names. Any other file is `generic`.

import {compileRegex} from '../query/regex/compile.ts';
import {generic} from './generic.ts';
import type {Layout, OwnKind, Profile} from './profile.ts';
import {spelledAs} from './spellings.ts';

/** What the start of a file shows. */
export type FilePreview = {
  format: string;
  content?: Layout['content'];
  /** Whether the file's first lines are of a user's own kind. */
  isOfKind?(kind: OwnKind): boolean;
  /** The header's names, or the keys of the first records. */
  fields: readonly string[];
  /** A CSV file's first row as written, header or not. */
  firstRow?: readonly string[];
  /** The first record's cells, in the order of `fields`. */
  firstRecord?: readonly unknown[];
  /** A text file's first lines. */
  lines?: readonly string[];
};

export type Recognition = {
  profile: Profile;
  layout: Layout;
  /** The columns' names, when the first row turned out to be a record. */
  columns?: string[];
  /** The file is ignored when choosing a folder's profile, unless all its files are bystanders. */
  bystander?: boolean;
};

function matchesMostLines(pattern: string, lines: readonly string[]): boolean {
  const expression = compileRegex(pattern);
  return lines.filter(line => expression.test(line)).length > lines.length / 2;
}

function hasFields({needs, values = {}}: Layout, {fields, firstRecord}: FilePreview): boolean {
  return (
    needs !== undefined &&
    needs.every(spellings => spelledAs(spellings, fields).length > 0) &&
    Object.entries(values).every(([name, pattern]) =>
      new RegExp(pattern).test(`${firstRecord?.[fields.indexOf(name)]}`),
    )
  );
}

/** A separator at the end of the line is no column. */
function isRecordOf(
  {columns, firstRow: pattern}: NonNullable<Layout['headerless']>,
  cells: readonly string[],
): boolean {
  const fits = cells.length === columns.length || (cells.length === columns.length + 1 && cells.at(-1) === '');
  return fits && new RegExp(pattern).test(cells.slice(0, columns.length).join(','));
}

function match(profile: Profile, layout: Layout, preview: FilePreview): Recognition | undefined {
  const {format, firstRow, lines} = preview;
  const {formats, pattern, headerless} = layout;
  if (
    formats?.includes(format) ||
    (layout.content !== undefined && layout.content === preview.content) ||
    (layout.kind !== undefined && preview.isOfKind?.(layout.kind)) ||
    hasFields(layout, preview) ||
    (pattern !== undefined && lines !== undefined && matchesMostLines(pattern, lines))
  ) {
    return layout.bystander ? {...recogniseAs(preview, generic), bystander: true} : {profile, layout};
  }
  return headerless && firstRow && isRecordOf(headerless, firstRow)
    ? {profile, layout, columns: headerless.columns}
    : undefined;
}

function firstMatch(preview: FilePreview, profiles: readonly Profile[]): Recognition | undefined {
  // Within a profile, what the records are says more than their format.
  const inOrder = ({layouts}: Profile) => layouts.toSorted((a, b) => Number(isByContent(b)) - Number(isByContent(a)));
  const isByContent = ({content}: Layout) => content !== undefined && content === preview.content;
  return profiles.flatMap(profile => inOrder(profile).map(layout => match(profile, layout, preview))).find(Boolean);
}

/** The first profile and layout that match a file, else `generic`. */
export function recognise(preview: FilePreview, profiles: readonly Profile[]): Recognition {
  return firstMatch(preview, profiles) ?? recogniseAs(preview, generic);
}

/** The profile's matching layout, else its first. */
function recogniseAs(preview: FilePreview, profile: Profile): Recognition {
  return firstMatch(preview, [profile]) ?? {profile, layout: profile.layouts[0] ?? {id: profile.name}};
}
