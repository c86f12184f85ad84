import {spawn} from 'node:child_process';
import {codeOf, ReadError, reasonOf} from '../errors.ts';

export type RemoteFile = {url: string; size: number; modifiedMs: number};

/** A store that is reached through the user's own command-line client. */
export type RemoteStore = {
  schemes: string[];
  /** Every file at or under a URL, which may be a glob. `onRefused` hears of folders inside that may not be listed. */
  list(url: string, onDenied?: (reason: string) => void): Promise<RemoteFile[]>;
  /** The call that prints a file. */
  download(url: string): ClientCommand;
};

type ClientCommand = {
  command: string;
  args: string[];
  /** What the call is about, for messages. */
  url: string;
  /** The descriptor that takes the output, if it is not to be returned. */
  output?: number;
  /** The exit status by which the client, without a complaint, says that it found nothing. */
  emptyStatus?: number;
};

const maxStderrCharacters = 64 * 1024;

/** A client that ran and failed, with what it had printed by then. */
export class ClientError extends ReadError {
  stdout = '';
  errorLines: string[] = [];
}

/** Clients wrap their reasons in warnings and stack traces. */
function errorLinesIn(stderr: string): string[] {
  const lines = stderr.split(/[\r\n]+/).map(line => line.trim());
  const relevant = lines.filter(
    line => line !== '' && !/^at |^\.\.\. \d+ more|\b(WARN|WARNING|INFO|DEBUG|SLF4J)\b/.test(line),
  );
  const explicit = relevant.filter(line => /^-?(ls|cat):|error|exception/i.test(line));
  return explicit.length > 0 ? explicit : relevant;
}

/** Runs a client without a shell, and gives what it printed. */
export function runClient({command, args, url, output, emptyStatus}: ClientCommand): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, {stdio: ['ignore', output ?? 'pipe', 'pipe']});
    let stdout = '';
    let stderr = '';
    child.stdout?.setEncoding('utf8').on('data', (text: string) => (stdout += text));
    child.stderr
      ?.setEncoding('utf8')
      .on('data', (text: string) => (stderr = (stderr + text).slice(-maxStderrCharacters)));
    child.on('error', error => {
      const reason = codeOf(error) === 'ENOENT' ? 'is not on the PATH' : `did not start (${reasonOf(error)})`;
      reject(new ReadError(`${url}: reading it needs the \`${command}\` command, which ${reason}`, {cause: error}));
    });
    child.on('close', (status, signal) => {
      const errorLines = errorLinesIn(stderr);
      if (status === 0 || (status === emptyStatus && errorLines.length === 0)) return resolve(stdout);
      const reason = errorLines[0] ?? `it ended with ${signal ?? status}`;
      reject(
        Object.assign(new ClientError(`${url}: \`${command}\` failed: ${reason}`), {
          stdout,
          errorLines,
        }),
      );
    });
  });
}
