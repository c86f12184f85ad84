import {analysisNamed} from '../../runner/registry.ts';
import {demoFolder} from '../../config/folders.ts';
import {knownProfiles} from '../../config/profiles.ts';
import {connectToServers} from '../../engines/servers.ts';
import {step} from '../../query/view.ts';
import type {View} from '../../query/view.ts';
import type {Flags} from '../arguments.ts';
import {refreshMs} from '../follow.ts';
import {hasPipedInput, isSavedViewName, jobFrom} from '../invocation.ts';
import type {Invocation} from '../invocation.ts';
import {styleFor, printMessage} from '../terminal.ts';

/** These ask for a printed result, also on a terminal. */
const printingFlags = ['format', 'output', 'fail-if', 'show-sql', 'save-view', 'strict', 'limit'];

async function explore(view: View | undefined, flags: Flags, choosesFirstScreen = false): Promise<number> {
  const settings = {style: styleFor(true, flags.has('ascii')), follow: flags.has('follow'), refresh: refreshMs(flags)};
  const [ui, profiles] = await Promise.all([import('../../ui/explore.ts'), knownProfiles()]);
  // ssh may ask for a passphrase, which it cannot once the explorer has the screen.
  if (view) await connectToServers(view.source);
  await ui.explore({view, profiles, choosesFirstScreen, ...settings});
  return Number(process.exitCode ?? 0);
}

async function demoPath(): Promise<string> {
  const {writeDemo} = await import('../../demos/index.ts');
  printMessage('No log was named, so this is a demo. Give a PATH, or run logdrill in a terminal to choose one.');
  return writeDemo('shop', demoFolder());
}

async function writeDemos(): Promise<number> {
  const {demos, writeDemo} = await import('../../demos/index.ts');
  for (const {name} of demos) await writeDemo(name, demoFolder());
  console.log(demoFolder());
  return 0;
}

export async function main(invocation: Invocation): Promise<number> {
  const {positionals, flags} = invocation;
  if (flags.has('demos')) return writeDemos();
  const id = flags.text('analysis');
  const first = id === undefined ? undefined : step(analysisNamed(id).id);
  const isInteractive =
    process.stdout.isTTY && process.env.TERM !== 'dumb' && !printingFlags.some(name => flags.has(name));
  const hasInput = positionals.length > 0 || flags.has('db') || hasPipedInput(invocation);
  if (isInteractive && !hasInput && !first) return explore(undefined, flags);

  const job = await jobFrom(
    hasInput || isInteractive ? invocation : {...invocation, positionals: [await demoPath()]},
    first,
  );
  const namesNoView =
    !first &&
    !isSavedViewName(positionals[0]) &&
    job.view.steps.length === 1 &&
    !flags.has('fields') &&
    !flags.has('sort');
  if (isInteractive) return explore(job.view, flags, namesNoView);
  return (await import('../print-job.ts')).printJob(job, flags);
}
