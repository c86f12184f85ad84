import type {Catalog} from '../catalog/catalog.ts';
import type {Listing} from '../list/list-files.ts';
import type {Location} from '../location.ts';
import type {Choice} from '../plan/choose.ts';

/** A database that agrees with its files. An archive opened alone has no listing and no choice. */
export type Loaded = {location: Location; catalog: Catalog; listing?: Listing; choice?: Choice; unreadDays: string[]};

/** The databases of one dataset: the log's, and that of a `--join` file. */
export type LoadedDataset = {main: Loaded; lookup?: Loaded};
