import type {Frame, Range} from './frame.ts';
import type {Sums} from './stretch.ts';
import type {Subject} from './subjects.ts';

/** What changed. Several of these are one `kind` to users. */
export type Change =
  | 'errors'
  | 'latency'
  | 'rise'
  | 'fall'
  | 'conversion'
  | 'silent'
  | 'new-pattern'
  | 'pattern'
  | 'stopped-pattern'
  | 'missed-pattern'
  | 'unread';

/** Something unusual, before it is known whether another explains it. */
export type Candidate = Range & Sums & {change: Change; subject: Subject; score: number; frame: Frame};

export function kindOf({change}: Candidate): string {
  if (change === 'rise' || change === 'fall' || change === 'conversion') return 'volume';
  return change === 'stopped-pattern' || change === 'missed-pattern' ? 'gone-pattern' : change;
}
