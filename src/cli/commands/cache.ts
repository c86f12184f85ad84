import {columns, figure} from '../../analyses/shared/columns.ts';
import {cacheLimit, clearCache, listCache} from '../../cache/eviction.ts';
import {cacheFolder} from '../../cache/folders.ts';
import {clockFor, instantText} from '../../query/time/clock.ts';
import {machineZone} from '../../query/time/zone.ts';
import {formatBytes} from '../../render/cells.ts';
import type {Invocation} from '../invocation.ts';
import {listing} from '../listing.ts';
import {Output} from '../output.ts';

export async function main({positionals: [action], flags}: Invocation): Promise<number> {
  const output = new Output(flags);
  const datasets = action === 'clear' ? clearCache() : listCache();
  const total = datasets.reduce((sum, {bytes}) => sum + bytes, 0);
  const clock = clockFor('zoned', machineZone(), undefined);
  await output.result(
    listing({
      analysis: 'cache',
      title:
        action === 'clear'
          ? `Cleared ${formatBytes(total)}`
          : `Cache: ${formatBytes(total)} of at most ${formatBytes(cacheLimit())}`,
      summary: [
        figure('folder', 'value', cacheFolder()),
        figure('datasets', 'count', datasets.length),
        figure('bytes', 'count', total),
      ],
      columns: columns({paths: 'value', bytes: 'count', used: 'time'}),
      rows: datasets.map(({paths, bytes, usedMs}) => [
        paths.join(' '),
        bytes,
        instantText(Math.floor(usedMs / 1000) * 1e6, clock),
      ]),
    }),
  );
  return 0;
}
