// Runs commands in one long-lived `sh`, on a server or on this machine. Commands go to its stdin, and it answers them in
// order, so many can be on their way at once. An answer is the command's output, a separator, its stderr and exit
// status, and the separator again. The separator is random, so that no output holds it.
import type {ChildProcessWithoutNullStreams} from 'node:child_process';
import {randomBytes} from 'node:crypto';
import {once} from 'node:events';
import {Socket} from 'node:net';
import {setTimeout as sleep} from 'node:timers/promises';
import type {Chunks} from '../../loaders/bytes/chunks.ts';
import {decompress} from '../../loaders/bytes/gzip.ts';
import {codeOf, reasonOf} from '../../loaders/errors.ts';

/** The shell could not be started, or has ended. */
export class ConnectionError extends Error {}

export type Outcome = {status: number; errors: string[]};

type RunOptions = {compress?: boolean; onData?(chunk: Buffer): void};

/** A command that is busy may be silent for long. A dead link is noticed sooner, by ssh. */
const maxSilenceMs = 180_000;
const maxStderrCharacters = 4096;

/** Commands are written a byte to a character, since a file's name need not be UTF-8. */
export const asBytes = (text: string) => Buffer.from(text).toString('latin1');
export const asText = (bytes: string) => Buffer.from(bytes, 'latin1').toString();

/** One word to a POSIX shell, whatever it holds. */
export function quoted(bytes: string): string {
  return `'${bytes.replaceAll("'", String.raw`'\''`)}'`;
}

/** Prints which of the tools that differ between systems this one has. */
const toolCheck = `
  if echo | gzip -1 >/dev/null; then echo gzip; fi
  if stat -L -c %i / >/dev/null; then echo stat-c; elif stat -L -f %i / >/dev/null; then echo stat-f; fi
  for tool in sha1sum shasum sha1 journalctl; do if command -v $tool >/dev/null; then echo $tool; fi; done`;

export class Shell {
  tools: ReadonlySet<string> = new Set();
  /** When it was last asked something while idle, or last sent anything. */
  heardMs = Date.now();
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #output: AsyncIterator<Buffer>;
  readonly #separator = randomBytes(16).toString('hex');
  readonly #ended: Promise<unknown>;
  #unread: Buffer = Buffer.alloc(0);
  #lastAnswer: Promise<unknown> = Promise.resolve();
  #unanswered = 0;
  #stderr = '';
  #endReason: string | undefined;
  #isClosed = false;

  constructor(child: ChildProcessWithoutNullStreams) {
    this.#child = child;
    this.#output = child.stdout[Symbol.asyncIterator]();
    const close = () => this.close('the program ended');
    process.once('exit', close);
    // A write fails only if the shell has ended, and the read then says why.
    child.stdin.on('error', () => {});
    child.stderr
      .setEncoding('utf8')
      .on('data', text => (this.#stderr = (this.#stderr + text).slice(-maxStderrCharacters)));
    child.on('exit', () => (this.#isClosed = true));
    child.on('error', error => {
      const reason = codeOf(error) === 'ENOENT' ? 'is not on the PATH' : `did not start (${reasonOf(error)})`;
      this.close(`reading it needs the \`${child.spawnfile}\` command, which ${reason}`);
    });
    this.#ended = once(child, 'close').catch(() => {});
    void this.#ended.then(() => process.off('exit', close));
  }

  get isOpen(): boolean {
    return !this.#isClosed;
  }

  get isBusy(): boolean {
    return this.#unanswered > 0;
  }

  /** Waits for the shell's first answer. Whatever a login script prints before it is ignored. */
  async start(maxWaitMs: number): Promise<this> {
    await this.#ask(`LC_ALL=C; export LC_ALL; printf %s ${this.#separator}`, async () => {
      for await (const _ of this.#part(maxWaitMs));
    });
    this.#stderr = '';
    this.tools = new Set((await this.text(toolCheck)).text.split('\n'));
    return this;
  }

  /** The output is compressed on its way, if the shell has gzip. */
  run(command: string, {compress = true, onData}: RunOptions = {}): Promise<Outcome> {
    const isCompressed = compress && this.tools.has('gzip');
    const withStatus = `{ (\n${command}\n); printf '\\n%s' "$?" >&2; }${isCompressed ? ' | gzip -1' : ''}`;
    const script = `{ errors=$( { ${withStatus} >&3; } 2>&1 ); } 3>&1 </dev/null
      printf %s ${this.#separator} "$errors" ${this.#separator}`;
    return this.#ask(script, async () => {
      let parts = 0;
      // The decompressor asks for its input again to salvage what it can, and there is none to give.
      const output = () => (parts++ === 0 ? this.#part() : (async function* () {})());
      for await (const chunk of isCompressed ? decompress(output) : output()) onData?.(chunk);
      const trailer: Buffer[] = [];
      for await (const chunk of this.#part()) trailer.push(chunk);
      const lines = Buffer.concat(trailer).toString().split('\n');
      const status = Number.parseInt(lines.pop() ?? '');
      return {status, errors: lines.filter(line => line.trim() !== '')};
    });
  }

  /** The same, with the output as a byte to a character. */
  async text(command: string): Promise<Outcome & {text: string}> {
    let text = '';
    const outcome = await this.run(command, {onData: chunk => (text += chunk.toString('latin1'))});
    return {...outcome, text};
  }

  close(reason: string): void {
    this.#endReason ??= reason;
    this.#isClosed = true;
    this.#child.kill();
    for (const stream of [this.#child.stdin, this.#child.stdout, this.#child.stderr]) stream.destroy();
  }

  /** An answer that is read only in part leaves the rest in the way of the next, so any failure ends the shell. */
  #ask<Answer>(script: string, read: () => Promise<Answer>): Promise<Answer> {
    if (this.#unanswered++ === 0) this.#setBusy(true);
    this.#child.stdin.write(`${script}\n`, 'latin1');
    const answer = this.#lastAnswer.then(read).catch((error: unknown) => {
      this.close(reasonOf(error));
      throw error;
    });
    this.#lastAnswer = answer.catch(() => {}).then(() => --this.#unanswered === 0 && this.#setBusy(false));
    return answer;
  }

  /** An idle shell does not keep the program from ending. */
  #setBusy(isBusy: boolean): void {
    const {stdin, stdout, stderr} = this.#child;
    this.heardMs = Date.now();
    const sockets = [stdin, stdout, stderr].filter(stream => stream instanceof Socket);
    for (const handle of [this.#child, ...sockets]) handle[isBusy ? 'ref' : 'unref']();
  }

  /** The bytes up to the next separator. */
  async *#part(maxWaitMs = maxSilenceMs): Chunks {
    const {length} = this.#separator;
    for (;;) {
      if (this.#endReason !== undefined) throw new ConnectionError(this.#endReason);
      const at = this.#unread.indexOf(this.#separator);
      const part = this.#unread.subarray(0, at < 0 ? Math.max(0, this.#unread.length - length) : at);
      this.#unread = this.#unread.subarray(at < 0 ? part.length : at + length);
      if (part.length > 0) yield part;
      if (at >= 0) return;
      this.#unread = Buffer.concat([this.#unread, await this.#nextChunk(maxWaitMs)]);
    }
  }

  async #nextChunk(maxWaitMs: number): Promise<Buffer> {
    const giveUp = () =>
      this.close([`it did not answer within ${maxWaitMs / 1000} s`, ...this.#complaints()].join(': '));
    const timer = maxWaitMs < Infinity ? setTimeout(giveUp, maxWaitMs) : undefined;
    const next = await this.#output.next().catch(() => undefined);
    clearTimeout(timer);
    this.heardMs = Date.now();
    if (next && !next.done) return next.value;
    // A control master that ssh leaves behind may hold stderr open.
    await Promise.race([this.#ended, sleep(200)]);
    throw new ConnectionError(this.#endReason ?? (this.#complaints().join(' ') || 'the connection was lost'));
  }

  /** ssh gives its reason last, after any banner. */
  #complaints(): string[] {
    const lines = this.#stderr.split(/[\r\n]+/).map(line => line.trim());
    return lines.filter(line => line !== '' && !/^(Warning: Permanently added|debug\d)/.test(line)).slice(-2);
  }
}
