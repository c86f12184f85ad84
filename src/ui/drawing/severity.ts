import {levelOf} from '../../query/levels.ts';
import type {Paint} from './spans.ts';
import type {Theme} from './theme.ts';

export const maxLevelWidth = 6;

/** A level as written, or by its name on the common scale if that is too long. */
export function shortLevel(text: string): string {
  return text.length > maxLevelWidth ? (levelOf(text) ?? text) : text;
}

/** The colour of a level or a status that should stand out. */
export function severityPaint(text: string, theme: Theme): Paint | undefined {
  const level = /^\d+$/.test(text) ? undefined : levelOf(text);
  if (/^5\d\d$/.test(text) || level === 'error' || level === 'fatal') return theme.bad;
  return /^4\d\d$/.test(text) || level === 'warn' ? theme.warning : undefined;
}
