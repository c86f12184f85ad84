import {mkdirSync, readdirSync} from 'node:fs';
import {dirname, join} from 'node:path';
import {DataError, messageOf} from '../query/errors.ts';
import {writeJson} from '../query/json-file.ts';
import {configFolder} from './folders.ts';

/** The paths of the JSON files in one of the config folder's folders, by name. */
export function listConfigFiles(folder: string): string[] {
  try {
    const names = readdirSync(join(configFolder(), folder)).filter(name => /^[^.].*\.json$/.test(name));
    return names.sort().map(name => join(configFolder(), folder, name));
  } catch {
    return [];
  }
}

/** Writes one of the config folder's files, whole or not at all. */
export function writeConfigFile(path: string, value: unknown): void {
  try {
    mkdirSync(dirname(path), {recursive: true, mode: 0o700});
    writeJson(path, value);
  } catch (error) {
    throw new DataError(`Cannot write ${path}: ${messageOf(error)}. Set LOGDRILL_CONFIG to a folder you can write to.`);
  }
}
