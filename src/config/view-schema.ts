import * as v from 'valibot';
import {engineNames} from '../query/view.ts';
import type {Source, View} from '../query/view.ts';
import {onlyKeys} from '../query/schema.ts';

const text = v.optional(v.string());

export const sourceSchema: v.GenericSchema<Source> = onlyKeys({
  paths: v.array(v.string()),
  profile: text,
  time: text,
  inputFormat: text,
  logFormat: text,
  encoding: text,
  delimiter: text,
  header: text,
  dateOrder: v.optional(v.picklist(['dmy', 'mdy', 'ymd'])),
  join: text,
  db: text,
  engine: v.optional(v.picklist(engineNames)),
  remote: text,
});

const stepSchema = onlyKeys({
  analysis: v.string(),
  options: v.record(v.string(), v.union([v.string(), v.array(v.string())])),
  where: v.array(v.string()),
  sort: text,
  fields: text,
  drill: text,
});

export const viewSchema: v.GenericSchema<View> = onlyKeys({
  source: sourceSchema,
  date: text,
  from: text,
  to: text,
  tz: text,
  sourceTz: text,
  user: text,
  session: text,
  event: text,
  extract: v.optional(v.array(v.string())),
  on: text,
  geo: v.optional(v.array(v.string())),
  allRows: v.optional(v.boolean()),
  compare: text,
  steps: v.tupleWithRest([stepSchema], stepSchema),
});
