import type {View} from '../query/view.ts';
import {showStart} from './actions/start.ts';
import {Dispatcher} from './dispatch.ts';
import {actionFor, anywhereKeys} from './keys.ts';
import type {Screen} from './screens/mount.tsx';
import {Explorer} from './state/explorer.ts';
import type {Host, Settings} from './state/explorer.ts';
import {stackTo} from './state/stack.ts';
import {Terminal} from './terminal/terminal.ts';

export type ExploreOptions = Settings & {
  /** Undefined for the start screen. */
  view: View | undefined;
  follow: boolean;
  /** The user named no analysis and no saved view. */
  choosesFirstScreen?: boolean;
};

/** What the explorer runs on, where that is not the process's own terminal and an engine in a child process. */
type Environment = Pick<Host, 'openEngine'> & {terminal?: Terminal};

/** Runs the explorer until the user quits. Whatever ends it, the terminal is restored and the engine stopped first. */
export async function explore(
  {view, follow, choosesFirstScreen, ...settings}: ExploreOptions,
  {terminal = new Terminal(), openEngine}: Environment = {},
): Promise<void> {
  let quit!: () => void;
  let crash!: (error: unknown) => void;
  const ended = new Promise<void>((resolve, reject) => {
    quit = resolve;
    crash = reject;
  });

  let screen: Screen | undefined;
  let nextFrame: NodeJS.Immediate | undefined;
  /** One frame serves all the keys and answers of a turn of the event loop. */
  const changed = () => {
    nextFrame ??= setImmediate(() => {
      // Keys typed ahead act on what they would have seen: a page down depends on the page.
      if (dispatcher.isBehind) screen?.draw();
      dispatcher.resume();
      nextFrame = undefined;
      screen?.draw();
      if (screen) explorer.background.update();
    });
  };
  const explorer = new Explorer(settings, {changed, quit, openEngine, copy: text => terminal.copy(text)});
  const dispatcher = new Dispatcher(explorer);
  const anywhere = {interrupt: quit, suspend: terminal.suspend, redraw: () => terminal.redraw()};

  process.on('uncaughtException', crash);
  try {
    // A log that the command line names and that cannot be read is an error, as it is for any other command.
    if (view) await explorer.open(stackTo(view), {follow, choosesFirstScreen, onUnreadable: crash});
    else showStart(explorer);
    terminal.open({
      onKey(key) {
        const action = actionFor(anywhereKeys, key);
        if (action) anywhere[action]();
        else dispatcher.press(key);
        changed();
      },
      onResize: changed,
      onEnd(status) {
        process.exitCode = status;
        quit();
      },
    });
    // The engine is already starting while Ink loads.
    const mounted = import('./screens/mount.tsx').then(({mount}) => {
      screen = mount(explorer, terminal, crash);
      explorer.background.update();
    });
    await Promise.all([mounted, ended]);
  } finally {
    terminal.close();
    screen?.unmount();
    screen = undefined;
    await explorer.closeLog();
    process.off('uncaughtException', crash);
  }
}
