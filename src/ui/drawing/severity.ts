import type {Paint} from './spans.ts';
import type {Theme} from './theme.ts';

const errors = /^(5\d\d|err|error|fatal|crit|critical|alert|emerg|severe|panic)$/i;
const warnings = /^(4\d\d|warn|warning)$/i;

/** The colour of a level or a status that should stand out. */
export function severityPaint(text: string, theme: Theme): Paint | undefined {
  if (errors.test(text)) return theme.bad;
  return warnings.test(text) ? theme.warning : undefined;
}
