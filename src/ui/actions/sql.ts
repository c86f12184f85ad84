import {UsageError} from '../../query/errors.ts';
import {lastStep, step, withLastStep} from '../../query/view.ts';
import type {Options, View} from '../../query/view.ts';
import {matching} from '../dialogs/picker.ts';
import type {Completion} from '../dialogs/prompt.ts';
import {pushed, replaced} from '../state/stack.ts';
import {ask} from './ask.ts';
import {listedFields} from './filter.ts';
import {onLog} from './handler.ts';
import type {LogContext} from './handler.ts';

/** Another analysis of the same rows, drilled into or not. */
export function onSameRows(view: View, analysis: string, options: Options): View {
  return withLastStep(view, {
    ...step(analysis, options),
    where: lastStep(view).where,
    sort: undefined,
    fields: undefined,
  });
}

const quoted = (name: string) => (/^[a-z_]\w*$/i.test(name) ? name : `"${name.replaceAll('"', '""')}"`);

export function askForSql({explorer, log}: LogContext): void {
  const {analysis, options} = lastStep(log.view);
  const isSql = analysis === 'sql';
  const complete = (before: string): Completion[] => {
    const word = /[\p{L}\p{N}_.]*$/u.exec(before)?.[0] ?? '';
    const from = before.length - word.length;
    return matching(
      listedFields(log).map(({name}) => ({label: name, from, insert: quoted(name)})),
      word,
    );
  };
  ask(explorer, {
    title: 'SQL, read-only: these rows are the table log',
    initial: isSql ? String(options.statement) : '',
    example: 'SELECT count(*) FROM log',
    history: 'sql',
    complete,
    async submit(statement, control) {
      if (statement === '') throw new UsageError('Type a statement, or press Esc.');
      await log.show((isSql ? replaced : pushed)(log.stack, onSameRows(log.view, 'sql', {statement})), control);
    },
  });
}

export const sql = onLog(context => () => askForSql(context));
