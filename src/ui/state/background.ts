// Fetches what the user does not wait for: the rest of a large log, the strip above a log's lines, and the findings
// above the overview. One job runs at a time, for the page on screen, and only after that page is drawn. It shares the engine
// with the user's own tasks, so it is stopped once one of those turns slow, and starts again when that is done. Pages
// that replace each other while following share one `Extras`, so the old parts stay until the new ones are whole.

import {setTimeout as sleep} from 'node:timers/promises';
import {messageOf} from '../../query/errors.ts';
import {withAnalysis} from '../../query/view.ts';
import {keepLoading} from './follower.ts';
import type {RefreshHost} from './follower.ts';
import {FindingsPane} from './list-panes.ts';
import type {OpenLog} from './open-log.ts';
import {Page} from './page.ts';
import type {Extras} from './page.ts';

type Host = RefreshHost & {log: OpenLog | undefined};

type Job = {run(signal: AbortSignal, changed: () => void): Promise<void>; minIntervalMs: number};

/** More than any screen has columns. */
const volumeBuckets = 720;
const maxRowsPerQuery = 50_000;
/** While rows keep arriving, a job takes at most this share of the engine's time. */
const maxShareOfTime = 0.1;

function volumeJob(log: OpenLog, {answer: {pager}, extras, view}: Page): Job | undefined {
  if (!pager?.hasLines) return undefined;
  // Only SQLite runs one query at a time.
  const isSerial = (view.source.engine ?? 'sqlite') === 'sqlite';
  return {
    minIntervalMs: log.refreshMs,
    async run(signal, changed) {
      const isFirst = extras.answer === undefined;
      const request = {buckets: volumeBuckets, maxRowsPerQuery: isSerial ? maxRowsPerQuery : Infinity, signal};
      for await (const volume of pager.volume(request)) {
        if (!isFirst && volume.rows.length < volume.buckets) continue;
        extras.volume = volume;
        changed();
      }
    },
  };
}

/** Whether findings head a page, now or once they have arrived. */
export function showsFindings({menu}: OpenLog, page: Page): boolean {
  return page.isFirstScreen && !page.isEmpty && menu.some(({id}) => id === 'findings');
}

function findingsJob(log: OpenLog, page: Page): Job | undefined {
  if (!showsFindings(log, page)) return undefined;
  const {extras, view} = page;
  return {
    minIntervalMs: 5 * log.refreshMs,
    async run(signal) {
      const answer = await log.session.answer(withAnalysis({...view, compare: undefined}, 'findings'), {signal});
      const pane = new FindingsPane(answer.result);
      if (extras.head?.pane instanceof FindingsPane) pane.resumeFrom(extras.head.pane);
      extras.head = {answer, pane};
    },
  };
}

export class Background {
  #running: {extras: Extras; controller: AbortController} | undefined;

  #loading: AbortController | undefined;

  constructor(readonly host: Host) {}

  /** Starts or stops a job to suit what is on screen. */
  update(): void {
    const {log, tasks} = this.host;
    const page = log?.page instanceof Page ? log.page : undefined;
    if (this.#running?.extras !== page?.extras || tasks.isSlow) this.#stopJob();
    if (log?.unread && !this.#loading) void this.#load(log);
    if (!log || !page || this.#running || tasks.running || page.extras.answer === page.answer) return;
    // On a part of the log a job would slow the load, and its findings could be a false all-clear.
    if (page.isPartial) return;
    const job = volumeJob(log, page) ?? findingsJob(log, page);
    if (job) void this.#run(job, page, log.following);
  }

  stop(): void {
    this.#stopJob();
    this.#loading?.abort();
    this.#loading = undefined;
  }

  #stopJob(): void {
    this.#running?.controller.abort();
    this.#running = undefined;
  }

  /** After a failure the figures stay marked as partial, and nothing is tried until `r` calls `stop`. */
  async #load(log: OpenLog): Promise<void> {
    const controller = (this.#loading = new AbortController());
    try {
      await keepLoading(this.host, log, controller.signal);
      if (this.#loading === controller) this.#loading = undefined;
    } catch (error) {
      if (!controller.signal.aborted) this.host.warn(`Reading stopped: ${messageOf(error)} r tries again.`);
    }
  }

  async #run(job: Job, {extras, answer}: Page, isFollowing: boolean): Promise<void> {
    const controller = new AbortController();
    const {signal} = controller;
    this.#running = {extras, controller};
    try {
      const started = performance.now();
      await job.run(signal, () => this.host.changed());
      Object.assign(extras, {answer, failure: undefined});
      this.host.changed();
      const pause = Math.max(job.minIntervalMs, (performance.now() - started) / maxShareOfTime);
      if (isFollowing) await sleep(pause, undefined, {signal});
    } catch (error) {
      if (signal.aborted) return;
      // Old findings must not stand in for those that could not be had.
      Object.assign(extras, {answer, failure: messageOf(error), head: undefined});
    }
    if (signal.aborted) return;
    this.#running = undefined;
    this.host.changed();
  }
}
