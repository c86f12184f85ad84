import type {Benchmark} from '../harness/benchmark.ts';
import {accessReport} from './access-report.ts';
import {append} from './append.ts';
import {catalogue} from './catalogue.ts';
import {chatMonth} from './chat-month.ts';
import {duckdb} from './duckdb.ts';
import {executable} from './executable.ts';
import {explorer} from './explorer.ts';
import {findings} from './findings.ts';
import {follow} from './follow.ts';
import {journeys} from './journeys.ts';
import {json} from './json.ts';
import {load} from './load.ts';
import {manyColumns} from './many-columns.ts';
import {manyFiles} from './many-files.ts';
import {oneUser} from './one-user.ts';
import {patterns} from './patterns.ts';
import {repeat} from './repeat.ts';
import {scale} from './scale.ts';
import {firstRows} from './first-rows.ts';
import {text} from './text.ts';
import {topAccess} from './top-access.ts';
import {topShop} from './top-shop.ts';

export const benchmarks: Benchmark[] = [
  load,
  text,
  firstRows,
  topAccess,
  topShop,
  accessReport,
  journeys,
  repeat,
  executable,
  explorer,
  append,
  findings,
  patterns,
  scale,
  chatMonth,
  json,
  follow,
  oneUser,
  manyFiles,
  manyColumns,
  catalogue,
  duckdb,
];
