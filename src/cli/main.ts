import {DataError, UsageError, messageOf} from '../query/errors.ts';
import {withoutToken} from '../query/paths.ts';
import {dispatch} from './dispatch.ts';
import {printMessage} from './terminal.ts';

/** Says what went wrong, and gives the exit status. */
function reportError(error: unknown): number {
  // The reader has seen enough, as with `| head`.
  if (error instanceof Error && 'code' in error && error.code === 'EPIPE') return 0;
  if (process.env.LOGDRILL_DEBUG) console.error(error);
  const isExpected =
    error instanceof UsageError || error instanceof DataError || (error instanceof Error && 'syscall' in error);
  // A Spark address that was typed in the wrong place is repeated as a path or a value.
  const message = messageOf(error).replaceAll(/sc:\/\S+/gi, withoutToken);
  printMessage(`logdrill: ${message}${isExpected ? '' : ' (This was not expected. LOGDRILL_DEBUG=1 shows where.)'}`);
  return error instanceof UsageError ? 2 : 1;
}

// The title replaces the command line in `ps`, where a token in --remote would otherwise show.
process.title = 'logdrill';

// A failed write also reaches its own callback, where it is dealt with.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

process.exitCode = await dispatch(process.argv.slice(2)).catch(reportError);
