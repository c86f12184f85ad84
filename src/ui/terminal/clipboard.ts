import {spawn} from 'node:child_process';

/** xterm, hterm and others drop a longer OSC 52 sequence without a word. */
export const maxBytesCopied = 74_000;

/**
 * tmux by default ignores a program's OSC 52 and its passthrough too, but sends its own on request.
 * An old or absent tmux only means that this way of copying does nothing.
 */
function copyThroughTmux(text: string): void {
  const tmux = spawn('tmux', ['load-buffer', '-w', '-'], {stdio: ['pipe', 'ignore', 'ignore']});
  tmux.on('error', () => {});
  tmux.stdin.on('error', () => {});
  tmux.stdin.end(text);
}

/** Puts text on the clipboard of the machine that the user sits at, by way of the terminal (OSC 52). */
export function copyToClipboard(text: string, write: (sequence: string) => void): void {
  const sequence = `\u001B]52;c;${Buffer.from(text).toString('base64')}\u0007`;
  write(sequence);
  // Over SSH from inside tmux, only TERM tells.
  if (process.env.TMUX || process.env.TERM?.startsWith('tmux')) write(`\u001BPtmux;\u001B${sequence}\u001B\\`);
  if (process.env.TMUX) copyThroughTmux(text);
}
