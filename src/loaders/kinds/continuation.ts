// What a line that starts no record looks like.

import {banners} from '../catalogue/banners.ts';
import {findLevel} from '../formats/entry-parts.ts';
import {matches} from './pattern.ts';

/** What a runtime prints when a thread dies. Python's `Traceback` is not among them, since loggers print it too. */
export const crashStart =
  /^(?:Exception in thread |panic: |fatal error: |thread '.{0,80}' (?:\(\d+\) )?panicked at |Unhandled [Ee]xception[.:]|FATAL ERROR: .{0,80}heap)/;
export const traceStart = new RegExp(
  String.raw`${crashStart.source}|^(?:Traceback \(most recent call last\)|Unhandled exception|Uncaught )`,
);
export const traceLine =
  /^(?:\s|Caused by:|Suppressed:|During handling of|The above exception|goroutine \d+ \[|created by |exit status \d|\[signal |Stack trace:|\[stacktrace\]|#\d+ |--- End of |[}\])]|(?:[\w$]+\.){0,20}\w*(?:Exception|Error|Throwable|Interrupt|Exit)(?::|$| \[)|[\w./-]+\.[\w.()*]+\(.{0,400}\)$)/;

/** An indented line continues a record, unless it starts as those of a few loggers do. */
export const indentedStart = /^ {1,4}(?:[\dA-Z[]|(?:<--|-->|xxx|-x-) [A-Z]+ \/)/;

export const maxTraceCharacters = 400;

export function startsCrash(text: string): boolean {
  return crashStart.test(text);
}

export function startsTrace(text: string): boolean {
  return traceStart.test(text);
}

export function isTraceLine(text: string): boolean {
  return traceLine.test(text.slice(0, maxTraceCharacters)) || traceStart.test(text);
}

export function isBanner(text: string): boolean {
  return banners.some(source => matches(source, text));
}

export function isBinary(text: string): boolean {
  return /[\0-\x06\x0e-\x1a\x1c-\x1f\ufffd]/.test(text);
}

/** Why a line that is joined to the record above may well be a record itself. */
export function doubtAbout(text: string, {isUnderError}: {isUnderError: boolean}): string | undefined {
  const doubt = doubtAboutShape(text, isUnderError);
  return doubt === undefined || isBanner(text) ? undefined : doubt;
}

function doubtAboutShape(text: string, isUnderError: boolean): string | undefined {
  if (isTraceLine(text) || /^[A-Z][\w-]*[a-z]: /.test(text)) return undefined;
  const head = text.slice(0, 60);
  if (/^\{ ?"(?:@?t|ts|@?time(?:stamp)?|level|msg|message)" ?:/.test(head))
    return 'the line starts like a JSON record, but is not one';
  if (/^\W{0,2}(?:\S+ ){0,3}\S{0,12}\d:\d\d:\d\d/.test(head))
    return 'the line starts with a time in a layout that is not known';
  if (!isUnderError && findLevel(head)?.start === 0) return 'the line starts with a level, but has no time';
  return undefined;
}
