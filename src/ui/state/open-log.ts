// One log being explored: its engine, and a stack of views over it. A change is made in two phases. `fetch` answers the
// top of a new stack without touching what is on screen, and `setStack` then shows it. So a question that fails or is
// cancelled changes nothing.

import type {DatasetInfo} from '../../runner/answer.ts';
import {Session} from '../../runner/session.ts';
import type {MenuItem} from '../../runner/session.ts';
import {openEngineInChild} from '../../engines/open.ts';
import type {EngineRequest} from '../../engines/open.ts';
import type {Profile} from '../../profiles/profile.ts';
import type {Dataset} from '../../query/dataset.ts';
import type {Engine, LoadProgress} from '../../query/engine.ts';
import {UsageError} from '../../query/errors.ts';
import {hasSeveralKinds} from '../../query/sources.ts';
import {withAnalysis, withLastStep} from '../../query/view.ts';
import type {Options, View} from '../../query/view.ts';
import type {RowsDisplay} from './line-view.ts';
import {loadPage} from './load-page.ts';
import type {PageRequest} from './load-page.ts';
import {FailedPage, Page} from './page.ts';
import {Scroll} from './scroll.ts';
import {rescoped, stackTo} from './stack.ts';
import type {Stack} from './stack.ts';
import type {TaskControl} from './tasks.ts';

const newestFirst = ({answer}: Page) => (answer.datasetInfo.dataset.tables.log.span ? '-_time' : undefined);

export class OpenLog {
  readonly session: Session;
  /** The analyses that apply; none until the log has been read. */
  menu: MenuItem[] = [];
  readonly menuScroll = new Scroll();
  /** That of the view on screen, or of the last view that had one. */
  datasetInfo: DatasetInfo | undefined;
  /** The size of the input, known as soon as reading starts. */
  bytes = 0;
  /** How much of the input the view on screen does not cover yet; undefined once it is whole. */
  unread: Dataset['unread'];
  /** Reading runs ahead of the view, which is not answered again for every part. */
  bytesToRead = Infinity;
  following = false;
  readonly refreshMs: number;
  readonly display: RowsDisplay = {grid: false, wrap: false};
  readonly #engine: Engine;
  #answeredView: View | undefined;
  #lastProgress: LoadProgress | undefined;
  readonly #lastOptions = new Map<string, Options>();

  constructor(
    public stack: Stack,
    {profiles, refresh}: {profiles: Profile[]; refresh: number},
    chosen: Profile | undefined,
    openEngine: (request: EngineRequest) => Engine = openEngineInChild,
  ) {
    const {source} = stack.top.view;
    this.refreshMs = refresh;
    this.#engine = openEngine({source, profiles, chosen});
    this.session = new Session(this.#engine, chosen ? [chosen, ...profiles] : profiles);
  }

  get view(): View {
    return this.stack.top.view;
  }

  get wasRead(): boolean {
    return this.menu.length > 0;
  }

  /** Undefined until the first answer or failure. */
  get page(): Page | FailedPage | undefined {
    const {view, page} = this.stack.top;
    return page?.view === view ? page : undefined;
  }

  /** The current dates and filters under another analysis, with the options that it had last. */
  viewOf(analysis: string): View {
    return withAnalysis(this.view, analysis, this.#lastOptions.get(analysis));
  }

  /** The sources, on top of the overview, if the log is a folder of several kinds. */
  async firstScreen(stack: Stack, control: TaskControl): Promise<Stack> {
    const {view} = stack.top;
    // Whatever fails here fails again for the overview, which says why.
    const info = await this.session.datasetInfo(view, this.#tracked(control)).catch(() => undefined);
    return info && hasSeveralKinds(info.dataset) ? stackTo(withAnalysis(view, 'sources')) : stack;
  }

  /** Loads another part of a large log, and says whether that was the last. */
  async readMore(signal: AbortSignal): Promise<boolean> {
    // The view on screen may be one that failed.
    const view = this.#answeredView ?? this.view;
    const isWhole = async (refresh: boolean) => {
      const {unread} = (await this.session.datasetInfo(view, {signal, partial: true, refresh})).dataset;
      this.bytesToRead = unread?.bytes ?? 0;
      return unread === undefined;
    };
    return (await isWhole(false)) || isWhole(true);
  }

  /** Notes the size of the input from the progress of a load. */
  #tracked<Control extends TaskControl>(control: Control): Control {
    const onProgress = (progress: LoadProgress) => {
      this.#lastProgress = progress;
      this.bytes = Math.max(this.bytes, progress.totalBytes ?? 0);
      control.onProgress?.(progress);
    };
    return {...control, onProgress};
  }

  /** Answers the top of a stack, without showing it. */
  async fetch({under, top}: Stack, request: PageRequest): Promise<Stack> {
    const {view, page: earlier} = top;
    const again = request.refresh || request.limit !== undefined;
    if (earlier instanceof Page && earlier.view === view && !again) return {under, top};
    const {signal, refresh, partial, onProgress} = this.#tracked(request);
    this.menu = await this.session.menu(view, {signal, refresh, partial, onProgress});
    // Progress events are throttled, so the last one may fall short of the end.
    const last = this.#lastProgress;
    if (last) request.onProgress?.({...last, bytes: last.totalBytes ?? last.bytes});
    this.#lastProgress = undefined;
    const onward = {...request, refresh: false, onProgress, following: this.following, display: this.display};
    const page = await loadPage(this.session, view, onward, earlier instanceof Page ? earlier : undefined);
    if (page.isFirstScreen && page.isPartial) {
      const newest = withLastStep(withAnalysis({...view, compare: undefined}, 'rows'), {sort: newestFirst(page)});
      page.extras.newest ??= await loadPage(this.session, newest, {...onward, limit: 0, following: false});
    }
    signal.throwIfAborted();
    const stack = {under, top: {view, page}};
    // New rows have made the pages underneath out of date.
    return refresh ? {...stack, under: rescoped(stack, {}).under} : stack;
  }

  /** Shows a stack once its top is answered, so that a failed or cancelled question changes nothing. */
  async show(stack: Stack, request: PageRequest): Promise<void> {
    this.setStack(await this.fetch(stack, request));
  }

  /** Shows a stack, or else why its top has no answer. */
  async showOrFail(stack: Stack, request: PageRequest): Promise<void> {
    try {
      await this.show(stack, request);
    } catch (error) {
      // A wrong option or filter leaves the zone and the fields known.
      if (this.wasRead && error instanceof UsageError) {
        this.datasetInfo = await this.session
          .datasetInfo(stack.top.view, {signal: request.signal, partial: true})
          .catch(() => this.datasetInfo);
        this.unread = this.datasetInfo?.dataset.unread;
      }
      request.signal.throwIfAborted();
      this.fail(stack, error);
    }
  }

  setStack(stack: Stack): void {
    this.stack = stack;
    const {view, page} = stack.top;
    if (!(page instanceof Page)) return;
    this.datasetInfo = page.answer.datasetInfo;
    this.unread = this.datasetInfo.dataset.unread;
    this.#answeredView = view;
    this.bytes = this.unread?.totalBytes ?? this.datasetInfo.dataset.files.reduce((sum, {bytes}) => sum + bytes, 0);
    if (view.steps.length === 1) this.#lastOptions.set(view.steps[0].analysis, view.steps[0].options);
  }

  fail({under, top: {view}}: Stack, error: unknown, {isWhole = false} = {}): void {
    if (isWhole) this.unread = undefined;
    this.stack = {under, top: {view, page: new FailedPage(view, error)}};
  }

  close(): Promise<void> {
    return this.#engine.close();
  }
}
