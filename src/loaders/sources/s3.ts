import {runClient} from './client.ts';
import type {RemoteFile, RemoteStore} from './client.ts';
import {globSource, isGlob} from './names.ts';

/** Local time, size and key, as `aws s3 ls --recursive` prints them. */
const objectLine = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d) +(\d+) (.+)$/;

function parseListing(listing: string, bucket: string): RemoteFile[] {
  return listing.split(/\r?\n/).flatMap(line => {
    const [, day, clock, size, key] = objectLine.exec(line) ?? [];
    // Consoles and old Hadoop clients mark folders with empty objects.
    if (key === undefined || key.endsWith('/') || key.endsWith('_$folder$')) return [];
    return [{url: `${bucket}/${key}`, size: Number(size), modifiedMs: new Date(`${day}T${clock}`).getTime()}];
  });
}

const toS3Scheme = (url: string) => url.replace(/^s3[an]:/, 's3:');

export const s3: RemoteStore = {
  schemes: ['s3', 's3a', 's3n'],

  async list(url) {
    const [bucket = ''] = /^\w+:\/\/[^/]*/.exec(url) ?? [];
    const prefix = toS3Scheme(url.replace(/[*?[{].*/s, ''));
    const args = ['s3', 'ls', '--recursive', prefix];
    const objects = parseListing(await runClient({command: 'aws', args, url, emptyStatus: 1}), bucket);
    const wanted = url.replace(/\/$/, '');
    const literal = objects.filter(object => object.url === url || object.url.startsWith(`${wanted}/`));
    if (literal.length > 0 || !isGlob(url)) return literal;
    // S3 knows only prefixes, so globs are matched here. A match may be a folder.
    const pattern = new RegExp(`^${globSource(wanted)}(?:/|$)`);
    return objects.filter(object => pattern.test(object.url));
  },

  download: url => ({command: 'aws', args: ['s3', 'cp', toS3Scheme(url), '-'], url}),
};
