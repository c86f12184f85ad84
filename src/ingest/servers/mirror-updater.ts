import {rmSync} from 'node:fs';
import {join} from 'node:path';
import {setTimeout as sleep} from 'node:timers/promises';
import {openDatasetFolder} from '../../cache/folders.ts';
import {reasonOf} from '../../loaders/errors.ts';
import type {LoadProgress, LoadRequest} from '../../query/engine.ts';
import type {RemotePath} from '../../query/remote-paths.ts';
import {connect} from '../catalog/database.ts';
import {retryWhileBusy} from '../catalog/retry.ts';
import {readState, writeState} from '../list/json-state.ts';
import {interrupt, shellFor, silenceMs} from './connections.ts';
import {fetchFiles, removeOtherCopies} from './fetch-files.ts';
import type {FetchContext} from './fetch-files.ts';
import {fetchJournal} from './fetch-journal.ts';
import {failureFile, mirrorFolder, stateFile} from './mirror.ts';
import type {MirrorState} from './mirror.ts';
import {ConnectionError} from './shell.ts';

/** While following, the other servers are not kept waiting longer than this for one that sends nothing. */
const maxSilenceMs = 10_000;
/** A server may ban an address that keeps failing to log in. */
const retryMs = {login: 120_000, other: 3000};
const loginFailure = /permission denied|authentication|host key/i;

type Reporter = {onProgress: FetchContext['onProgress']; onWaiting: LoadRequest['onProgress']};

/** Keeps one mirror up to date. A failure is not thrown, but saved for the listing to report. */
class MirrorUpdater {
  readonly #remote: RemotePath;
  readonly #folder: string;
  readonly #stopper = new AbortController();
  #running: Promise<void> | undefined;
  #reporter: Reporter | undefined;
  #hasRun = false;
  #nextTryMs = 0;

  constructor(remote: RemotePath) {
    this.#remote = remote;
    this.#folder = mirrorFolder(remote);
  }

  /** An update that is no longer waited for goes on, and the next call waits for that one. */
  async update({following = false, signal}: LoadRequest, reporter: Reporter): Promise<void> {
    const watched = following && this.#hasRun;
    if (watched && Date.now() < this.#nextTryMs) return;
    const isKnownDown = watched && this.#nextTryMs > 0;
    openDatasetFolder(this.#folder, [this.#remote.given]);
    this.#reporter = reporter;
    const running = (this.#running ??= this.#run(watched).finally(() => (this.#running = undefined)));
    while (!(await Promise.race([running.then(() => true), sleep(50, false, {ref: false})]))) {
      signal?.throwIfAborted();
      const silence = watched ? silenceMs(this.#remote.server?.destination) : 0;
      if (isKnownDown && silence > 500) return;
      if (silence > maxSilenceMs) return this.#fail(`it has not answered for ${maxSilenceMs / 1000} s`);
    }
  }

  stop(): void {
    this.#stopper.abort();
    if (this.#running) interrupt(this.#remote.server?.destination);
  }

  async #run(watched: boolean): Promise<void> {
    try {
      // A connection that was open may have died unnoticed, so one that is lost is made again at once.
      for (let isLastTry = false; ; isLastTry = true) {
        const shell = await shellFor(this.#remote.server?.destination);
        try {
          const onProgress: LoadRequest['onProgress'] = progress => this.#reporter?.onWaiting?.(progress);
          await retryWhileBusy(() => this.#fetch({shell, watched}), {signal: this.#stopper.signal, onProgress});
          break;
        } catch (error) {
          if (isLastTry || !(error instanceof ConnectionError) || this.#stopper.signal.aborted) throw error;
        }
      }
      rmSync(failureFile(this.#folder), {force: true});
      this.#nextTryMs = 0;
    } catch (error) {
      if (!this.#stopper.signal.aborted) this.#fail(reasonOf(error));
    }
    this.#hasRun = true;
  }

  #fail(reason: string): void {
    this.#nextTryMs = Date.now() + (loginFailure.test(reason) ? retryMs.login : retryMs.other);
    writeState(failureFile(this.#folder), reason);
  }

  /** The lock is an empty database's, since the system releases that however its process ends. */
  async #fetch({shell, watched}: Pick<FetchContext, 'shell' | 'watched'>): Promise<void> {
    const [folder, {path, unit, server}] = [this.#folder, this.#remote];
    const lock = connect(join(folder, 'lock'), {timeout: 0});
    try {
      lock.exec('BEGIN EXCLUSIVE');
      const earlier = readState<MirrorState>(stateFile(folder));
      const onProgress: FetchContext['onProgress'] = change =>
        this.#reporter?.onProgress({...change, file: (server?.prefix ?? '') + change.file});
      const context = {shell, folder, earlier, watched, onProgress};
      const state = await (unit === undefined ? fetchFiles(context, path) : fetchJournal(context, unit));
      if (JSON.stringify(state) !== JSON.stringify(earlier)) writeState(stateFile(folder), state);
      // A followed file is away for a moment while it is rotated.
      if (!state.isMissing) removeOtherCopies(folder, state);
    } finally {
      lock.close();
    }
  }
}

/** The mirrors of one dataset, which are updated side by side. */
export class Mirrors {
  readonly #updaters: MirrorUpdater[];

  constructor(remotes: readonly RemotePath[]) {
    this.#updaters = remotes.map(remote => new MirrorUpdater(remote));
  }

  async update(request: LoadRequest): Promise<void> {
    let [done, total, isOver] = [0, 0, false];
    const show = (progress: LoadProgress) => isOver || request.onProgress?.(progress);
    const onProgress: Reporter['onProgress'] = ({file, bytes = 0, expected = 0}) => {
      [done, total] = [done + bytes, total + expected];
      if (bytes > 0) show({file, bytes: done, totalBytes: total >= done ? total : undefined, rows: 0});
    };
    try {
      await Promise.all(this.#updaters.map(updater => updater.update(request, {onProgress, onWaiting: show})));
    } finally {
      isOver = true;
    }
  }

  stop(): void {
    for (const updater of this.#updaters) updater.stop();
  }
}
