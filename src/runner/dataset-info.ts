import {compileFilter} from '../query/filter/compile.ts';
import {parseFilter} from '../query/filter/parse.ts';
import {sourceName} from '../query/paths.ts';
import {readDuration} from '../query/time/duration.ts';
import {isAllTime, periodLabel, periodName} from '../query/time/period.ts';
import type {View} from '../query/view.ts';
import type {DatasetInfo} from './answer.ts';
import {offeredFields, slotsInView} from '../analyses/computed/fields.ts';
import {visibleFields} from '../analyses/log/log.ts';
import type {LoadedView} from './log-loader.ts';
import {defaultFilterOf} from './steps.ts';

export function datasetInfoOf({log, period, coverage}: LoadedView, view: View): DatasetInfo {
  const {dataset, profile, roles, clock} = log;
  const isRelative = view.date !== undefined && readDuration(view.date) && (view.from ?? view.to) === undefined;
  return {
    dataset,
    profile,
    fields: visibleFields(log),
    computed: offeredFields(log, slotsInView(view)),
    roles,
    sourceCount: new Set(log.sources.values()).size,
    clock,
    zone: clock.zoned && log.table.span ? clock.zone.name : undefined,
    date: isAllTime(period) ? undefined : periodName(period, clock),
    dateLabel: isRelative ? `last ${view.date}` : periodLabel(period, clock),
    defaultFilter: defaultFilterOf(view, log),
    coverage,
    checkFilter: text => void compileFilter(parseFilter(text), log),
  };
}

/** What was read and how it was narrowed, as short phrases. */
export function headingOf({profile, dateLabel, zone}: DatasetInfo, {source, steps}: View): string[] {
  const files = sourceName(source);
  return [files, profile.name, dateLabel, ...(zone === undefined ? [] : [zone]), ...steps.flatMap(({where}) => where)];
}
