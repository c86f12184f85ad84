// One shell for each server, through the user's own ssh. It stays open for as long as the program runs, so that neither
// following nor opening another of the server's logs asks for a passphrase again.
import {execFile, spawn} from 'node:child_process';
import {closeSync, openSync} from 'node:fs';
import {promisify} from 'node:util';
import {reasonOf} from '../../loaders/errors.ts';
import {ConnectionError, Shell} from './shell.ts';

/** What ssh takes, or undefined for this machine. */
type Destination = string | undefined;

const maxConnectMs = 15_000;

/** The settings for a login that scp also turns off, and a check that the link is alive. None concerns host keys. */
const sshOptions = [
  '-T',
  '-x',
  '-a',
  ...['ClearAllForwardings=yes', 'PermitLocalCommand=no', 'RemoteCommand=none', 'ServerAliveInterval=10'].flatMap(
    option => ['-o', option],
  ),
];

/** Failures that no answer to a prompt would fix. */
const unreachable = /did not answer|timed out|refused|resolve|no route|unreachable|on the PATH/i;

const shells = new Map<Destination, Shell>();
const attempts = new Map<Destination, Promise<Shell>>();

/** Without `prompts`, ssh has no terminal, so that the ssh it starts for a jump host cannot draw on the screen either. */
function startShell(destination: Destination, {prompts = false} = {}): Promise<Shell> {
  const batchMode = prompts ? [] : ['-o', 'BatchMode=yes'];
  const [command, args] = destination
    ? ['ssh', [...sshOptions, ...batchMode, '--', destination, 'sh']]
    : ['/bin/sh', []];
  const shell = new Shell(spawn(command, args, {detached: !prompts}));
  shells.set(destination, shell);
  return shell.start(prompts ? Infinity : maxConnectMs).catch((error: unknown) => {
    if (prompts || !/Permission denied \(/.test(reasonOf(error))) throw error;
    throw new ConnectionError(`${reasonOf(error)} ssh could not prompt, so a key with a passphrase needs ssh-add`);
  });
}

/** The open shell, or a new one. A failure of `connectAll` is given once, in place of a second try. */
export async function shellFor(destination: Destination): Promise<Shell> {
  const attempt = attempts.get(destination) ?? startShell(destination);
  attempts.set(destination, attempt);
  const forget = () => attempts.get(destination) === attempt && attempts.delete(destination);
  const shell = await attempt.catch((error: unknown) => {
    forget();
    throw error;
  });
  if (shell.isOpen) return shell;
  forget();
  return shellFor(destination);
}

/** For how long a shell has kept a question waiting without sending anything. */
export function silenceMs(destination: Destination): number {
  const shell = shells.get(destination);
  return shell?.isBusy ? Date.now() - shell.heardMs : 0;
}

export function interrupt(destination: Destination): void {
  const shell = shells.get(destination);
  if (shell?.isBusy) shell.close('it was stopped');
}

function canPrompt(): boolean {
  try {
    closeSync(openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return process.env.SSH_ASKPASS !== undefined;
  }
}

/** A jump host's ssh ignores `BatchMode`, and without a terminal would send empty passwords. */
async function hasJumpHost(destination: string): Promise<boolean> {
  const asking = promisify(execFile)('ssh', ['-G', '--', destination], {timeout: 2000});
  asking.child.stdin?.end();
  const {stdout} = await asking.catch(() => ({stdout: ''}));
  return /^proxy(jump|command) /m.test(stdout);
}

/**
 * Connects where someone may be there to answer ssh's prompts. All servers are first tried at once without prompts. Those
 * that need one then take turns, or their prompts would be mixed up.
 */
export async function connectAll(destinations: readonly string[]): Promise<void> {
  if (!canPrompt()) return;
  const fresh = [...new Set(destinations)].filter(destination => !attempts.has(destination));
  const needsPrompt = async (destination: string) => {
    if (await hasJumpHost(destination)) return true;
    const attempt = startShell(destination);
    attempts.set(destination, attempt);
    return attempt.then(
      () => false,
      error => !unreachable.test(reasonOf(error)),
    );
  };
  const needs = await Promise.all(fresh.map(needsPrompt));
  for (const destination of fresh.filter((_, at) => needs[at])) {
    const attempt = startShell(destination, {prompts: true});
    attempts.set(destination, attempt);
    await attempt.catch(() => {});
  }
}
