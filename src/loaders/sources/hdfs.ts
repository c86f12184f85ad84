import {ClientError, runClient} from './client.ts';
import type {RemoteFile, RemoteStore} from './client.ts';
import {isGlob} from './names.ts';

/** Permissions, copies, owner, group, size, local time and path. A leading `d` would mark a folder. */
const fileLine = /^-\S{9,10}\s+\S+\s.*?\s(\d+) (\d{4}-\d\d-\d\d) (\d\d:\d\d) (.+)$/;

function parseListing(listing: string, asked: string): RemoteFile[] {
  const [origin = ''] = /^\w+:\/\/[^/]*/.exec(asked) ?? [];
  return listing.split(/\r?\n/).flatMap(line => {
    const [, size, day, clock, path] = fileLine.exec(line) ?? [];
    if (path === undefined) return [];
    const url = path.startsWith('/') ? origin + path : path.replace(/^(\w+):\/(?!\/)/, '$1:///');
    return [{url, size: Number(size), modifiedMs: new Date(`${day}T${clock}`).getTime()}];
  });
}

/** The client takes every path for a glob. */
const escapeGlob = (url: string) => url.replaceAll(/[*?[\]{}\\]/g, '\\$&');

async function listing(pattern: string, url: string, onDenied?: (reason: string) => void): Promise<RemoteFile[]> {
  try {
    return parseListing(await runClient({command: 'hdfs', args: ['dfs', '-ls', '-R', pattern], url}), url);
  } catch (error) {
    if (!(error instanceof ClientError) || error.errorLines.length === 0) throw error;
    const allMatch = (expression: RegExp) => error.errorLines.every(errorLine => expression.test(errorLine));
    if (pattern === url && isGlob(url) && allMatch(/No such file|Illegal file pattern/))
      return listing(escapeGlob(url), url, onDenied).catch(() => Promise.reject(error));
    // It goes on past a folder that it may not list, and fails only at the end.
    const files = parseListing(error.stdout, url);
    if (files.length === 0 || !allMatch(/Permission denied/)) throw error;
    for (const errorLine of error.errorLines) onDenied?.(errorLine);
    return files;
  }
}

export const hdfs: RemoteStore = {
  schemes: ['hdfs', 'viewfs'],
  list: (url, onDenied) => listing(url, url, onDenied),
  download: url => ({command: 'hdfs', args: ['dfs', '-cat', escapeGlob(url)], url}),
};
