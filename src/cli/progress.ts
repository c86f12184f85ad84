import {basename} from 'node:path';
import {isSea} from 'node:sea';
import {largeInputBytes} from '../query/engine.ts';
import type {LoadProgress} from '../query/engine.ts';
import type {Source} from '../query/view.ts';
import {counted} from '../query/words.ts';
import {formatBytes, formatCell} from '../render/cells.ts';
import {cut, visible} from '../render/text.ts';
import {printMessage} from './terminal.ts';

const initialDelayMs = 700;
const redrawMs = 150;

/** One line on a terminal's stderr while a long load runs. Cron gets none, since it mails whatever is printed. */
export class Progress {
  private readonly startedMs = Date.now();
  private drawnMs = 0;
  private suggestsDuckdb: boolean;
  private hasWaited = false;

  constructor({engine = 'sqlite', db}: Source) {
    this.suggestsDuckdb = engine === 'sqlite' && db === undefined;
  }

  readonly show = ({file, bytes, totalBytes, rows, isWaiting}: LoadProgress): void => {
    if (isWaiting) {
      this.clear();
      if (!this.hasWaited) printMessage('Waiting for another process, which holds the lock on this log.');
      this.hasWaited = true;
      return;
    }
    if (this.suggestsDuckdb && totalBytes !== undefined && totalBytes > largeInputBytes) {
      this.suggestsDuckdb = false;
      this.clear();
      const faster = isSea() ? '--engine duckdb, in the npm install,' : '--engine duckdb';
      printMessage(`Note: there is ${formatBytes(totalBytes)} to load. ${faster} is much faster at that size.`);
    }
    const now = Date.now();
    if (!process.stderr.isTTY || now - this.startedMs < initialDelayMs || now - this.drawnMs < redrawMs) return;
    this.drawnMs = now;
    const secondsLeft =
      totalBytes && bytes ? (((now - this.startedMs) / 1000) * (totalBytes - bytes)) / bytes : undefined;
    const parts = [
      totalBytes ? `${formatBytes(bytes)} of ${formatBytes(totalBytes)}` : formatBytes(bytes),
      counted(rows, 'row'),
      ...(secondsLeft === undefined ? [] : [`${formatCell(Math.ceil(secondsLeft), 'seconds')} left`]),
    ];
    const line = `Loading: ${parts.join(', ')}, ${visible(basename(file))}`;
    process.stderr.write(`\r${cut(line, (process.stderr.columns || 80) - 1)}\x1b[K`);
  };

  clear(): void {
    if (this.drawnMs > 0) process.stderr.write('\r\x1b[K');
    this.drawnMs = 0;
  }
}
