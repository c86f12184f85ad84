import {chooseProfile} from '../../config/profiles.ts';
import {rememberSource} from '../../config/recent.ts';
import type {EngineRequest} from '../../engines/open.ts';
import type {Engine} from '../../query/engine.ts';
import type {Profile} from '../../profiles/profile.ts';
import {messageOf} from '../../query/errors.ts';
import type {Style} from '../../render/style.ts';
import type {Calendar} from '../dialogs/calendar.ts';
import type {List} from '../dialogs/picker.ts';
import type {Prompt} from '../dialogs/prompt.ts';
import type {TextViewer} from '../dialogs/text-viewer.ts';
import {Background} from './background.ts';
import {keepRefreshing} from './follower.ts';
import type {PageRequest} from './load-page.ts';
import {OpenLog} from './open-log.ts';
import {FailedPage, Page} from './page.ts';
import type {Stack} from './stack.ts';
import type {StartScreen} from './start.ts';
import {TaskRunner} from './tasks.ts';
import type {RunningTask} from './tasks.ts';

export type Dialog = List | Prompt | Calendar | TextViewer;

/** What the last key did, or why it did nothing. The next key clears it. */
export type Notice = {text: string; isWarning?: boolean; /** Shown in full under the text. */ command?: string};

export type MenuFocus = {
  cursor: number;
  /** Where the user was before moving through the menu, for Esc. */
  origin: Stack;
  /** The task that shows the analysis under the cursor. */
  preview?: RunningTask;
};

export type Settings = {style: Style; profiles: Profile[]; /** Milliseconds between refreshes. */ refresh: number};

type OpenOptions = {
  follow?: boolean;
  /** The user named no analysis, so the log may open on another than the overview. */
  choosesFirstScreen?: boolean;
  onUnreadable?: (error: unknown) => void;
};

/** What the explorer asks of the program around it. */
export type Host = {
  changed(): void;
  copy(text: string): void;
  quit(): void;
  /** By default an engine runs in a child process. */
  openEngine?: (request: EngineRequest) => Engine;
};

/** Everything that is on the screen. Actions change it, and screens draw it. */
export class Explorer {
  readonly tasks = new TaskRunner({onChange: () => this.changed(), onError: error => this.warn(messageOf(error))});
  readonly background = new Background(this);
  /** On screen while no log is open. Undefined if the program was started on a log. */
  start: StartScreen | undefined;
  log: OpenLog | undefined;
  dialog: Dialog | undefined;
  notice: Notice | undefined;
  /** Set while the keys go to the menu. */
  menuFocus: MenuFocus | undefined;
  search = '';
  /** The name of the key before this one. */
  lastKey = '';
  #following: AbortController | undefined;

  constructor(
    readonly settings: Settings,
    readonly host: Host,
  ) {}

  get following(): boolean {
    return this.#following !== undefined;
  }

  changed(): void {
    this.host.changed();
  }

  tell(text: string): void {
    this.notice = {text};
  }

  warn(text: string): void {
    this.notice = {text, isWarning: true};
    this.changed();
  }

  /** Starts reading a log, in place of any that is open. */
  async open(stack: Stack, {follow = false, choosesFirstScreen, onUnreadable}: OpenOptions = {}): Promise<void> {
    const {profiles} = this.settings;
    const {source} = stack.top.view;
    const log = new OpenLog(stack, this.settings, await chooseProfile(source.profile, profiles), this.host.openEngine);
    void this.closeLog();
    this.log = log;
    this.setFollowing(follow);
    this.tasks.run('Opening', async control => {
      await log.showOrFail(choosesFirstScreen ? await log.firstScreen(stack, control) : stack, control);
      if (log.wasRead) rememberSource(source);
      else if (log.page instanceof FailedPage) onUnreadable?.(log.page.error);
    });
    this.changed();
  }

  /** Shows a stack when its top is answered, and then runs `after`; or shows why there is no answer. */
  go(stack: Stack, request: Pick<PageRequest, 'refresh' | 'limit'> = {}, after?: (page: Page) => void): void {
    const {log} = this;
    this.menuFocus = undefined;
    this.tasks.run('Working', async control => {
      await log?.showOrFail(stack, {...control, ...request});
      if (log?.page instanceof Page) after?.(log.page);
    });
  }

  cancel(): void {
    const {log} = this;
    this.tasks.cancel();
    if (log && log.page === undefined) log.fail(log.stack, 'Reading was stopped. Your files are untouched.');
    else this.tell('Cancelled');
  }

  setFollowing(on: boolean): void {
    const {log} = this;
    this.#following?.abort();
    this.#following = undefined;
    if (log) log.following = on;
    if (!on || log === undefined) return;
    log.session.following = true;
    this.#following = new AbortController();
    void keepRefreshing(this, log, this.#following.signal);
  }

  async closeLog(): Promise<void> {
    const {log} = this;
    this.tasks.cancel();
    this.background.stop();
    this.setFollowing(false);
    this.log = undefined;
    this.menuFocus = undefined;
    await log?.close();
  }
}
