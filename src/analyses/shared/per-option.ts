import type {Context} from '../analysis.ts';
import type {Option} from '../option.ts';
import {sessions, users} from './units.ts';
import type {Unit} from './units.ts';

export const perOption: Option = {
  name: 'per',
  placeholder: 'UNIT',
  help: 'what is counted; by default sessions, if the log has a field for them',
  takes: {type: 'choice', choices: ['session', 'user']},
};

/** The sessions or users that `--per` asks for. */
export function chosenUnit({log, scope, options}: Context): {per: string; unit: Unit} {
  const per = options.text('per') ?? (log.roles.session ? 'session' : 'user');
  return {per, unit: per === 'session' ? sessions(scope) : users(scope)};
}
