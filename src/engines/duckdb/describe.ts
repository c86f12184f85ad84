import type {Dataset, Table} from '../../query/dataset.ts';
import {describeDataset as describeStores, storedTables} from '../../ingest/dataset/describe.ts';
import type {LoadedDataset} from '../../ingest/dataset/loaded.ts';
import {duckdbKindOf} from './typed-columns.ts';
import {typeMasksIn} from './views.ts';

/** The catalog's description, less the counts per quarter hour, which DuckDB is quick enough to do without. */
export function describe(loaded: LoadedDataset): Dataset {
  const dataset = describeStores(loaded);
  for (const stored of storedTables(loaded)) {
    const table: Table | undefined = dataset.tables[stored.name];
    if (!table) continue;
    const typeMaskFor = typeMasksIn(stored);
    const fields = table.fields.map(field => ({...field, kind: duckdbKindOf(typeMaskFor(field.name))}));
    dataset.tables[stored.name] = {...table, fields, quarters: undefined};
  }
  return dataset;
}
