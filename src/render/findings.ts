// Findings are sentences, so people get them as a list and not as a table of five columns.

import type {Result} from '../query/result.ts';
import {formatCell} from './cells.ts';
import {paint, type Style} from './style.ts';
import {phrase, visible, wrap} from './text.ts';

export type ShownFinding = {kind: string; isSevere: boolean; start: string; text: string; command: string};

const neededColumns = ['kind', 'start', 'text', 'command'];

const marks: Record<string, [unicode: string, ascii: string] | undefined> = {
  silent: ['○', 'o'],
  'gone-pattern': ['○', 'o'],
  'new-pattern': ['+', '+'],
  unread: ['?', '?'],
};

export function findingMark(kind: string, style: Style): string {
  return (marks[kind] ?? ['▲', '!'])[Number(style.ascii)] ?? '';
}

/** With `--fields` they are a table like any other. */
export function listsFindings({analysis, columns}: Result): boolean {
  return analysis === 'findings' && neededColumns.every(name => columns.some(column => column.name === name));
}

/** The notes for under the title, which has said already that nothing is unusual, and of which logs. */
export function findingsRemark({notes}: Result): string {
  return notes.join(' ').replace(/^Nothing unusual, compared/, 'Compared');
}

export function shownFindings({columns, rows, title}: Result): ShownFinding[] {
  const cells = rows.map(row =>
    neededColumns.map(name => row[columns.findIndex(column => column.name === name)] ?? null),
  );
  const starts = cells.map(([, start = null]) => formatCell(start, 'time').slice(0, 16));
  const isTitledDay =
    !title.includes('..') && starts.every(start => start.length > 10 && title.includes(start.slice(0, 10)));
  return cells.map(([kind, , text, command], at) => ({
    kind: String(kind),
    isSevere: ['errors', 'silent', 'unread'].includes(String(kind)),
    start: (starts[at] ?? '').slice(isTitledDay ? 11 : 0),
    text: visible(String(text)),
    command: visible(String(command ?? '')),
  }));
}

/** Each finding, and under it the command for its rows. A command is never wrapped, so that it can be copied. */
export function findingLines(result: Result, {width: room, style}: {width?: number; style: Style}): string[] {
  return shownFindings(result).flatMap(({kind, isSevere, start, text, command}) => {
    const indent = ' '.repeat(start.length + 4);
    const sentence = phrase(text, style);
    const [first = '', ...more] = room === undefined ? [sentence] : wrap(sentence, Math.max(20, room - indent.length));
    return [
      `${paint(findingMark(kind, style), isSevere ? 'bad' : 'warning', style)} ${start}  ${first}`,
      ...more.map(line => indent + line),
      ...(command ? [indent + paint(command, 'faint', style)] : []),
    ];
  });
}
