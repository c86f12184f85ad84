import {existsSync, readdirSync} from 'node:fs';
import type {Source} from './view.ts';

/** `[user@]host:path`, `journal:UNIT` or `[user@]host:journal:UNIT`: what is read through another command. */
export type RemotePath = {
  /** The whole path, as it was typed. */
  given: string;
  /** Absent for this machine's journal. `destination` is what ssh takes, and `prefix` how its paths start. */
  server?: {host: string; destination: string; prefix: string};
  /** What follows the host. */
  path: string;
  /** For a journal: its unit, or empty for all. */
  unit?: string;
};

/** Neither name can start with a dash, or hold what the shell behind a `ProxyCommand` would act on. */
const serverPath = /^(?:(\w[\w.@+-]*)@)?(?:(\w[\w.-]*)|\[([\da-fA-F]*:[\w:.%]*)\]):/;

const unitOf = (path: string) => /^journal:(.*)$/s.exec(path)?.[1];

function isLocalName(given: string): boolean {
  if (existsSync(given) || (process.platform === 'win32' && /^[a-z]:/i.test(given))) return true;
  const [, beforeGlob] = /^([^/:]*:[^/*?[{]*)[*?[{]/.exec(given) ?? [];
  return beforeGlob !== undefined && readdirSync('.').some(name => name.startsWith(beforeGlob));
}

/** A local file of the same name wins. */
export function remotePathOf(given: string): RemotePath | undefined {
  const [prefix, user, name, address] = serverPath.exec(given) ?? [];
  if (prefix === undefined || given.startsWith('//', prefix.length) || isLocalName(given)) return undefined;
  if (prefix === 'journal:') return {given, path: given, unit: unitOf(given)};
  const [host, path] = [(name ?? address)!, given.slice(prefix.length)];
  return {given, server: {host, destination: user ? `${user}@${host}` : host, prefix}, path, unit: unitOf(path)};
}

/** Those of a source, its lookup file among them, each once. */
export function remotePathsOf({paths, join}: Source): RemotePath[] {
  return [...new Set([...paths, join ?? []].flat())].flatMap(path => remotePathOf(path) ?? []);
}
