import {spawn} from 'node:child_process';
import {codeOf, ReadError, reasonOf} from '../errors.ts';

export type RemoteEntry = {url: string; size: number; modifiedMs: number};

/** A store that is reached through the user's own command-line client. */
export type RemoteStore = {
  schemes: string[];
  /** Every file at or under a URL, which may be a glob. `onRefused` hears of folders inside that may not be listed. */
  list(url: string, onRefused?: (reason: string) => void): Promise<RemoteEntry[]>;
  /** The call that prints a file. */
  download(url: string): Call;
};

type Call = {
  command: string;
  args: string[];
  /** What the call is about, for messages. */
  url: string;
  /** The descriptor that takes the output, if it is not to be returned. */
  output?: number;
  /** The exit status by which the client, without a complaint, says that it found nothing. */
  emptyStatus?: number;
};

const maxComplaintCharacters = 64 * 1024;

/** A client that ran and failed, with what it had printed by then. */
export class ClientFailure extends ReadError {
  printed = '';
  complaints: string[] = [];
}

/** Clients wrap their reasons in warnings and stack traces. */
function complaintsIn(errors: string): string[] {
  const lines = errors.split(/[\r\n]+/).map(line => line.trim());
  const telling = lines.filter(
    line => line !== '' && !/^at |^\.\.\. \d+ more|\b(WARN|WARNING|INFO|DEBUG|SLF4J)\b/.test(line),
  );
  const plain = telling.filter(line => /^-?(ls|cat):|error|exception/i.test(line));
  return plain.length > 0 ? plain : telling;
}

/** Runs a client without a shell, and gives what it printed. */
export function runClient({command, args, url, output, emptyStatus}: Call): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, {stdio: ['ignore', output ?? 'pipe', 'pipe']});
    let printed = '';
    let errors = '';
    child.stdout?.setEncoding('utf8').on('data', (text: string) => (printed += text));
    child.stderr
      ?.setEncoding('utf8')
      .on('data', (text: string) => (errors = (errors + text).slice(-maxComplaintCharacters)));
    child.on('error', error => {
      const reason = codeOf(error) === 'ENOENT' ? 'is not on the PATH' : `did not start (${reasonOf(error)})`;
      reject(new ReadError(`${url}: reading it needs the \`${command}\` command, which ${reason}`, {cause: error}));
    });
    child.on('close', (status, signal) => {
      const complaints = complaintsIn(errors);
      if (status === 0 || (status === emptyStatus && complaints.length === 0)) return resolve(printed);
      const reason = complaints[0] ?? `it ended with ${signal ?? status}`;
      reject(Object.assign(new ClientFailure(`${url}: \`${command}\` failed: ${reason}`), {printed, complaints}));
    });
  });
}
