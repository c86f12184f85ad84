import {existsSync} from 'node:fs';
import manifest from '../../package.json' with {type: 'json'};
import {analyses} from '../analyses/index.ts';
import {UsageError, nearest, whatWouldWork} from '../query/errors.ts';
import {Flags, parseArguments} from './arguments.ts';
import type {GivenFlag} from './arguments.ts';
import {commands, exploreCommand, flagsOf} from './commands/index.ts';
import type {Command, CommandName} from './commands/index.ts';
import type {Invocation} from './invocation.ts';
import {print} from './terminal.ts';

/** `main` returns the exit status. */
type CommandModule = {main(invocation: Invocation): Promise<number>};

/** Imported on demand, so that a command initialises only what it uses. */
const commandModules: Record<CommandName, () => Promise<CommandModule>> = {
  '': () => import('./commands/explore.ts'),
  run: () => import('./commands/run.ts'),
  report: () => import('./commands/report.ts'),
  sql: () => import('./commands/sql.ts'),
  list: () => import('./commands/list.ts'),
  load: () => import('./commands/load.ts'),
  views: () => import('./commands/views.ts'),
  cache: () => import('./commands/cache.ts'),
  completion: () => import('./commands/completion.ts'),
};

/** A first word that is no file, but is near a command or is an analysis, was not meant as a path. */
function refuseMistypedCommand([word, ...rest]: string[]): void {
  if (word === undefined || !/^[a-z-]{3,}$/.test(word) || existsSync(word)) return;
  if (analyses.some(({id}) => id === word)) {
    throw new UsageError(`${word} is an analysis. Print it with: logdrill run ${word} ${rest.join(' ') || 'PATH'}`);
  }
  const guess = nearest(
    word,
    commands.map(({name}) => name),
  );
  if (guess && (rest.length > 0 || word.length > 4))
    throw new UsageError(`There is no command or file ${word}. Did you mean ${guess}?`);
}

function checkUsage(command: Command, [action]: string[], givenFlags: GivenFlag[]): void {
  const {name, actions} = command;
  const unsupported = givenFlags.find(({flag}) => !flagsOf(command).includes(flag));
  if (unsupported)
    throw new UsageError(`${name} does not take --${unsupported.flag.name}. logdrill ${name} --help lists its flags.`);
  if (actions && action === undefined && !actions.includes('list'))
    throw new UsageError(`${name} needs one of: ${actions.join(', ')}.`);
  if (actions && action !== undefined && !actions.includes(action)) {
    throw new UsageError(`${name} ${action} is not known. ${whatWouldWork(action, actions)}`);
  }
}

/** Runs a command line, and gives its exit status. */
export async function dispatch(argv: readonly string[]): Promise<number> {
  const {positionals: allPositionals, givenFlags} = parseArguments(argv, flagsOf(exploreCommand));
  const flags = new Flags(givenFlags);
  const asksHelp = allPositionals[0] === 'help' && !existsSync('help');
  const commandAndArguments = asksHelp ? allPositionals.slice(1) : allPositionals;
  const command = commands.find(({name}) => name === commandAndArguments[0]) ?? exploreCommand;
  const positionals = command === exploreCommand ? commandAndArguments : commandAndArguments.slice(1);

  if (asksHelp || flags.has('help')) {
    await print([(await import('./help.ts')).helpFor(command, flags.text('analysis') ?? positionals[0])]);
    return 0;
  }
  if (flags.has('version')) {
    await print([`${manifest.version}\n`]);
    return 0;
  }
  if (command === exploreCommand) refuseMistypedCommand(positionals);
  checkUsage(command, positionals, givenFlags);
  return (await commandModules[command.name]()).main({positionals, givenFlags, flags});
}
