// Runs one query on DuckDB alone and prints its rows as CSV, as DuckDB's own command line would.
import {DuckDBInstance} from '@duckdb/node-api';

const connection = await (await DuckDBInstance.create()).connect();
const result = await connection.runAndReadAll(process.argv[2]);
for (const row of result.getRows()) console.log(row.join(','));
