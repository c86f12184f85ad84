import {glyphs, paint} from '../../render/style.ts';
import type {Style, Tone} from '../../render/style.ts';
import {cut, fit, phrase, wrap} from '../../render/text.ts';
import type {Alignment} from '../../render/text.ts';

const unicodeMarks = {
  cursor: '▸',
  crumb: '›',
  before: '‹',
  ascending: '↑',
  descending: '↓',
  teeDown: '┬',
  live: '●',
  spinner: '⠋⠙⠸⠴⠦⠇',
};

const asciiMarks: typeof unicodeMarks = {
  cursor: '>',
  crumb: '>',
  before: '<',
  ascending: '^',
  descending: 'v',
  teeDown: '+',
  live: '*',
  spinner: '|/-\\',
};

export type Theme = ReturnType<typeof themeFor>;

/** The drawing functions of src/render, bound to what the terminal can show. */
export function themeFor(style: Style) {
  const colour = (tone: Tone) => (text: string) => paint(text, tone, style);
  // Bold and inverse are no colours, and without them no cursor could be seen.
  const emphasis = (tone: Tone) => (text: string) => paint(text, tone, {...style, color: true});
  const inverse = emphasis('inverse');
  return {
    style,
    marks: {...glyphs(style), ...(style.ascii ? asciiMarks : unicodeMarks)},
    bold: emphasis('bold'),
    inverse,
    faint: colour('faint'),
    accent: colour('accent'),
    good: colour('good'),
    warning: colour('warning'),
    bad: colour('bad'),
    /** The bar that marks the chosen row. Its text must have no colours of its own. */
    selected: (text: string) => inverse(paint(text, 'accent', style)),
    phrase: (text: string) => phrase(text, style),
    cut: (text: string, columns: number) => cut(text, columns, style),
    fit: (text: string, columns: number, alignment: Alignment = 'left') => fit(text, columns, alignment, style),
    /** A message of ours, which may quote a log or have several lines. */
    paragraph: (text: string, columns: number) => text.split('\n').flatMap(line => wrap(phrase(line, style), columns)),
  };
}

export type Area = {width: number; height: number};

/** Exactly so many lines. */
export function filled(lines: readonly string[], height: number): string[] {
  return Array.from({length: height}, (_, at) => lines[at] ?? '');
}
