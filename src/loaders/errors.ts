/** The data or a file is at fault. */
export class ReadError extends Error {
  override name = 'ReadError';
}

/** A file is of a kind that holds no log, such as a picture. */
export class NotALogError extends ReadError {
  override name = 'NotALogError';
}

/** A file is of a kind that may well hold a log, but that there is no reader for, such as a 7z archive. */
export class UnsupportedError extends ReadError {
  override name = 'UnsupportedError';
}

/** A flag is at fault. */
export class OptionError extends Error {
  override name = 'OptionError';
}

const systemReasons: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ELOOP: 'its links go round in a circle',
};

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** Why something failed, in words that can follow a file's name. */
export function reasonOf(error: unknown): string {
  return systemReasons[codeOf(error) ?? ''] ?? (error instanceof Error ? error.message : String(error));
}

/** The error to show for a failure while reading the named file. */
export function fileError(name: string, error: unknown): Error {
  if (error instanceof OptionError) return error;
  const ErrorClass = [NotALogError, UnsupportedError].find(kind => error instanceof kind) ?? ReadError;
  return new ErrorClass(`${name}: ${reasonOf(error)}`, {cause: error});
}
