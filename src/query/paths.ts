import {homedir} from 'node:os';
import {basename, isAbsolute, relative, resolve, sep} from 'node:path';
import {remotePathOf} from './remote-paths.ts';
import type {Source} from './view.ts';

function isLocal(path: string): boolean {
  return path !== '-' && !/^[a-z][a-z\d+.-]*:\/\//i.test(path) && !remotePathOf(path);
}

function within(folder: string, path: string): string | undefined {
  const rest = relative(folder, path);
  return rest.split(sep)[0] === '..' || isAbsolute(rest) ? undefined : rest;
}

/** A path from the working folder if it is inside it, else as it is. Scripts can open either. */
export function shortPath(path: string): string {
  return isLocal(path) ? (within(process.cwd(), path)?.replace(/^$/, '.') ?? path) : path;
}

/** A path as people would type it here. */
export function displayPath(path: string): string {
  if (path === '-') return 'stdin';
  const short = shortPath(path);
  const fromHome = isAbsolute(short) ? within(homedir(), short) : undefined;
  return fromHome === undefined ? short : `~${sep}${fromHome}`;
}

const maxHostsNamed = 3;

/** A short name for what is read: `shop.csv`, `access.log and 3 more`, `nginx on web1, web2`. */
export function sourceName({paths, db = ''}: Source): string {
  const remotes = paths.map(remotePathOf);
  const hosts = [...new Set(remotes.flatMap(remote => remote?.server?.host ?? []))];
  if (hosts.length > 0 && remotes.every(remote => remote?.server)) {
    const [name, ...more] = new Set(remotes.map(remote => basename(remote?.path ?? '') || '~'));
    const where = hosts.length > maxHostsNamed ? `${hosts.length} hosts` : hosts.join(', ');
    return `${name}${more.length > 0 ? ` and ${more.length} more` : ''} on ${where}`;
  }
  const [first = db, ...others] = paths;
  return (
    (first === '-' ? 'stdin' : basename(absolutePath(first))) + (others.length > 0 ? ` and ${others.length} more` : '')
  );
}

export function absolutePath(path: string): string {
  return isLocal(path) ? resolve(path) : path;
}

export function isProfilePath(profile: string): boolean {
  return profile.endsWith('.json') || profile.includes(sep);
}

/** A Spark Connect address without the token that it may hold. */
export function withoutToken(remote: string): string {
  return remote.replaceAll(/;\s*(token|authorization)\s*=[^;]*/gi, '');
}

/** A source that means the same from any folder, and holds no secret. */
export function portableSource(source: Source): Source {
  const {paths, join, db, profile, remote} = source;
  return {
    ...source,
    paths: paths.map(absolutePath),
    join: join && absolutePath(join),
    db: db && absolutePath(db),
    profile: profile && isProfilePath(profile) ? absolutePath(profile) : profile,
    remote: remote && withoutToken(remote),
  };
}
