import {width} from '../../render/text.ts';
import type {Theme} from './theme.ts';

/** A horizontal line with text let into its left and right ends. The left text gives way. */
export function rule(theme: Theme, columns: number, left = '', right = ''): string {
  const line = (length: number) => theme.faint(theme.marks.rule.repeat(Math.max(0, length)));
  const end = right && ` ${right} ${line(1)}`;
  const start = left && `${line(1)} ${theme.cut(left, columns - width(end) - 4)} `;
  return start + line(columns - width(start) - width(end)) + end;
}
