import {columns} from '../../analyses/shared/columns.ts';
import {listViews, removeView} from '../../config/views.ts';
import {commandFor} from '../../query/command.ts';
import {UsageError} from '../../query/errors.ts';
import type {Invocation} from '../invocation.ts';
import {listing} from '../listing.ts';
import {Output} from '../output.ts';
import {printMessage} from '../terminal.ts';

export async function main({positionals: [action, ...names], flags}: Invocation): Promise<number> {
  if (action === 'remove') {
    if (names.length === 0)
      throw new UsageError('views remove needs the name of a view. logdrill views list shows them.');
    for (const name of names) removeView(name.replace(/^@/, ''));
    printMessage(`Removed ${names.join(', ')}.`);
    return 0;
  }
  const views = listViews();
  const rows = views.map(({name, view, report, limit, failIf}) => [
    name,
    view
      ? commandFor(view, {limit, failIf}).replace(/^logdrill run overview/, prefix =>
          report ? 'logdrill report' : prefix,
        )
      : null,
  ]);
  const notes =
    views.length > 0
      ? views.flatMap(({damage}) => damage ?? [])
      : ['Save one with --save-view NAME, or S in the explorer.'];
  await new Output(flags).result(
    listing({
      analysis: 'views',
      title: 'Saved views',
      columns: columns({name: 'value', command: 'value'}),
      rows,
      notes,
    }),
  );
  return 0;
}
