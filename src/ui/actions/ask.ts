import {addToHistory, readHistory} from '../../config/history.ts';
import {messageOf} from '../../query/errors.ts';
import {FilterError} from '../../query/filter/syntax.ts';
import {Prompt} from '../dialogs/prompt.ts';
import type {PromptOptions} from '../dialogs/prompt.ts';
import type {Explorer} from '../state/explorer.ts';
import type {TaskControl} from '../state/tasks.ts';

type Question = Omit<PromptOptions, 'submit' | 'history'> & {
  /** The history that offers earlier answers and keeps this one. */
  history?: 'filter' | 'search' | 'sql';
  /** Names the wait, if the answer takes long to act on. */
  doing?: string;
  submit(text: string, control: TaskControl): Promise<void>;
};

/** Opens a prompt that stays open, with the error at its place, until an answer works or the user gives up. */
export function ask(explorer: Explorer, {history, doing = 'Working', submit, ...options}: Question): void {
  const prompt = new Prompt({
    ...options,
    history: history && readHistory(history),
    submit: text =>
      explorer.tasks.run(doing, async control => {
        try {
          await submit(text, control);
        } catch (error) {
          const position = error instanceof FilterError ? error.position : undefined;
          if (!control.signal.aborted) prompt.refuse({message: messageOf(error), position});
          return;
        }
        if (explorer.dialog === prompt) explorer.dialog = undefined;
        explorer.menuFocus = undefined;
        if (history) addToHistory(history, text);
      }),
  });
  explorer.dialog = prompt;
}
