import {readFileSync} from 'node:fs';
import {isIP} from 'node:net';
import {Reader} from 'mmdb-lib';
import {DataError, reasonOf} from '../query/errors.ts';
import {shortPath} from '../query/paths.ts';
import type {Value} from '../query/value.ts';

/** Where each field lies in a record, in the layouts of MaxMind and DB-IP and then in flat ones. */
const paths: Record<string, string[]> = {
  country: [
    'country.names.en',
    'country_name',
    'country.iso_code',
    'country',
    'country_code',
    'registered_country.names.en',
  ],
  city: ['city.names.en', 'city'],
  network: [
    'autonomous_system_organization',
    'traits.autonomous_system_organization',
    'as_name',
    'isp',
    'traits.isp',
    'name',
  ],
};

function textAt(record: unknown, path: string): string | undefined {
  let found = record;
  for (const key of path.split('.')) found = typeof found === 'object' && found ? Reflect.get(found, key) : undefined;
  return typeof found === 'string' && found !== '' ? found : undefined;
}

/** The first address of a forwarding list, without a port, and an IPv4 address as itself. */
function addressIn(text: string): string {
  const first = text.split(',')[0]?.trim() ?? '';
  const bare = /^\[(.+)\](?::\d+)?$/.exec(first)?.[1] ?? first;
  return /^(?:::ffff:)?(\d+\.\d+\.\d+\.\d+)(?::\d+)?$/i.exec(bare)?.[1] ?? bare;
}

function openDatabase(file: string): (address: string) => unknown {
  const unreadable = (reason: string) => new DataError(`--geo ${shortPath(file)}: ${reason}.`);
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw unreadable(reasonOf(error));
  }
  const guarded = <Result>(work: () => Result): Result => {
    try {
      return work();
    } catch {
      throw unreadable('it is damaged, or not a database in the MaxMind DB format. Unpack it if it is compressed');
    }
  };
  // Many addresses share a record, and decoding one is most of the work.
  const reader = guarded(() => new Reader(bytes, {cache: new Map()}));
  return address => (isIP(address) > reader.metadata.ipVersion ? null : guarded(() => reader.get(address)));
}

/** Gives `country`, `city` or `network` from the first of the databases that knows it. */
export function geoFields(files: readonly string[]): (name: string, text: string) => Value {
  const databases = files.map(openDatabase);
  return (name, text) => {
    const address = addressIn(text);
    for (const lookUp of isIP(address) === 0 ? [] : databases) {
      const record = lookUp(address);
      const found = paths[name]?.map(path => textAt(record, path)).find(value => value !== undefined);
      if (found !== undefined) return found;
    }
    return null;
  };
}
