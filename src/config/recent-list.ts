import {existsSync} from 'node:fs';
import {join} from 'node:path';
import * as v from 'valibot';
import {configFolder} from './folders.ts';
import {formatVersion, readChecked} from '../query/schema.ts';
import {writeConfigFile} from './files.ts';

const version = 1;

export type RecentList<Item> = {read(): Item[]; add(item: Item): void};

/** A short list, newest first. It is only a convenience, so a file that cannot be read or written is left alone. */
export function recentList<Item>(name: string, item: v.GenericSchema<Item>, maxItems: number): RecentList<Item> {
  const path = join(configFolder(), `${name}.json`);
  const schema = v.object({version: formatVersion(version), items: v.array(item)});
  const items = (): Item[] => (existsSync(path) ? readChecked(path, schema, Error).items : []);
  return {
    read() {
      try {
        return items();
      } catch {
        return [];
      }
    },
    add(newest) {
      try {
        const text = JSON.stringify(v.parse(item, newest));
        const others = items().filter(other => JSON.stringify(other) !== text);
        writeConfigFile(path, {version, items: [newest, ...others].slice(0, maxItems)});
      } catch {
        // See above: the work in hand matters more than the list.
      }
    },
  };
}
