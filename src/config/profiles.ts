import {builtInProfiles} from '../profiles/index.ts';
import type {Profile} from '../profiles/profile.ts';
import {UsageError, whatWouldWork} from '../query/errors.ts';
import {isProfilePath} from '../query/paths.ts';
import {listConfigFiles} from './files.ts';

/** Most runs have no profile of their own, and should not pay for loading the schema library. */
async function readProfile(path: string): Promise<Profile> {
  return (await import('./profile-file.ts')).readProfileFile(path);
}

/** The profiles in the config folder, which are tried first, and the built-in ones. */
export async function knownProfiles(): Promise<Profile[]> {
  return [...(await Promise.all(listConfigFiles('profiles').map(readProfile))), ...builtInProfiles];
}

/** The profile that `--profile` names, if it was given. */
export async function chooseProfile(
  nameOrPath: string | undefined,
  profiles: readonly Profile[],
): Promise<Profile | undefined> {
  if (nameOrPath === undefined) return undefined;
  if (isProfilePath(nameOrPath)) return readProfile(nameOrPath);
  const profile = profiles.find(({name}) => name === nameOrPath);
  if (profile) return profile;
  const names = profiles.map(({name}) => name);
  throw new UsageError(
    `--profile ${nameOrPath} is neither a profile nor a .json file. ${whatWouldWork(nameOrPath, names)}`,
  );
}
