import type {LoadProgress} from '../../query/engine.ts';

/** What a task passes to each request that it makes. */
export type TaskControl = {
  signal: AbortSignal;
  onProgress?: (progress: LoadProgress) => void;
  /** A large log is answered from what has been read of it. Exports and copies turn this off. */
  partial: boolean;
};

export type Task = (control: TaskControl) => Promise<void>;

export type ProgressWithRates = LoadProgress & {rowsPerSecond?: number; secondsLeft?: number};

export type RunningTask = {
  label: string;
  /** Undefined until the task has taken long enough to be worth showing. */
  seconds?: number;
  progress?: ProgressWithRates;
};

/** A task that ends sooner than this never shows, so that quick answers do not flicker. */
const slowAfterMs = 250;

function withRates(now: LoadProgress, first: LoadProgress, seconds: number): ProgressWithRates {
  if (seconds < 0.2 || now.bytes <= first.bytes) return now;
  const bytesPerSecond = (now.bytes - first.bytes) / seconds;
  return {
    ...now,
    rowsPerSecond: Math.round(Math.max(0, now.rows - first.rows) / seconds),
    secondsLeft: now.totalBytes === undefined ? undefined : Math.max(0, now.totalBytes - now.bytes) / bytesPerSecond,
  };
}

/** The one task that the user is waiting for. */
export class TaskRunner {
  running: RunningTask | undefined;
  #controller: AbortController | undefined;
  #timer: NodeJS.Timeout | undefined;
  readonly #onChange: () => void;
  readonly #onError: (error: unknown) => void;

  constructor({onChange, onError}: {onChange: () => void; onError: (error: unknown) => void}) {
    this.#onChange = onChange;
    this.#onError = onError;
  }

  get isSlow(): boolean {
    return this.running?.seconds !== undefined;
  }

  /** Starts a task in place of any that is running. */
  run(label: string, task: Task): void {
    this.cancel();
    const controller = new AbortController();
    const running: RunningTask = {label};
    const started = performance.now();
    this.#controller = controller;
    this.running = running;
    this.#timer = setInterval(() => {
      running.seconds = (performance.now() - started) / 1000;
      this.#onChange();
    }, slowAfterMs);

    let first: {progress: LoadProgress; at: number} | undefined;
    const onProgress = (progress: LoadProgress) => {
      first ??= {progress, at: performance.now()};
      running.progress = withRates(progress, first.progress, (performance.now() - first.at) / 1000);
    };
    void task({signal: controller.signal, onProgress, partial: true})
      .catch((error: unknown) => controller.signal.aborted || this.#onError(error))
      .finally(() => {
        if (this.running !== running) return;
        this.#forget();
        this.#onChange();
      });
  }

  cancel(): void {
    this.#controller?.abort();
    this.#forget();
  }

  #forget(): void {
    clearInterval(this.#timer);
    this.#controller = undefined;
    this.running = undefined;
  }
}
