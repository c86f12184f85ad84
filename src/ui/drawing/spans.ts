import {width} from '../../render/text.ts';
import type {Theme} from './theme.ts';

export type Paint = (text: string) => string;

/** Printable text and the colour that it gets once it has been cut or wrapped. */
export type Span = {text: string; paint: Paint};

export function searchPattern(search: string | undefined): RegExp | undefined {
  return search ? new RegExp(`(${search.replaceAll(/[\\^$.*+?()[\]{}|/]/g, '\\$&')})`, 'iu') : undefined;
}

/** The spans in colour, with each match of the search marked. */
export function painted(spans: readonly Span[], search: RegExp | undefined, theme: Theme): string {
  const mark = (match: string) => theme.inverse(theme.warning(match));
  return spans
    .flatMap(({text, paint}) => (search ? text.split(search) : [text]).map((part, at) => (at % 2 ? mark : paint)(part)))
    .join('');
}

/** The spans up to a width. */
export function cutSpans(spans: readonly Span[], columns: number, theme: Theme): Span[] {
  const kept: Span[] = [];
  let room = columns;
  for (const {text, paint} of spans) {
    const part = theme.cut(text, room);
    kept.push({text: part, paint});
    room = part === text ? room - width(part) : 0;
  }
  return kept;
}
