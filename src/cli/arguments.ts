import {UsageError, nearest, whatWouldWork} from '../query/errors.ts';
import type {Flag} from './flags.ts';

/** One flag as it was given. A switch's value is empty. */
export type GivenFlag = {flag: Flag; value: string};

export type Arguments = {
  /** What is not a flag: the command, an analysis, paths. */
  positionals: string[];
  /** In the order in which they were given, which matters for drilling. */
  givenFlags: GivenFlag[];
};

const flagsInOtherTools = new Map(
  Object.entries({since: 'from', until: 'to', filter: 'where', grep: 'where', timezone: 'tz', json: 'format json'}),
);

function findFlag(spelling: string, known: readonly Flag[]): Flag {
  const flag = known.find(({name, short}) => spelling === `--${name}` || (short && spelling === `-${short}`));
  if (flag) return flag;
  const word = spelling.replace(/^-+/, '');
  const names = known.map(({name}) => name);
  const guess =
    flagsInOtherTools.get(word) ?? names.find(name => word.length > 3 && name.startsWith(word)) ?? nearest(word, names);
  throw new UsageError(
    `There is no flag ${spelling}. ${guess ? `Did you mean --${guess}?` : 'logdrill --help lists them.'}`,
  );
}

function checkValue(flag: Flag, value: string | undefined): string {
  const {name, placeholder, choices, help} = flag;
  if (placeholder === undefined && value !== undefined)
    throw new UsageError(`--${name} takes no value, but got ${value}.`);
  if (placeholder !== undefined && value === undefined)
    throw new UsageError(`--${name} needs a value, ${placeholder}: ${help}.`);
  if (choices && !choices.includes(value ?? '')) {
    throw new UsageError(`--${name} ${value} is not a choice. ${whatWouldWork(value ?? '', choices)}`);
  }
  return value ?? '';
}

/** Pairs each flag with its value, which may start with a dash as in `--sort -price`, and refuses unknown ones. */
export function parseArguments(argv: readonly string[], known: readonly Flag[]): Arguments {
  const positionals: string[] = [];
  const givenFlags: GivenFlag[] = [];
  const rest = [...argv];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, spelling, inlineValue] = /^(--?[a-z][\w-]*)(?:=(.*))?$/is.exec(word) ?? [];
    if (word === '--') {
      positionals.push(...rest.splice(0));
    } else if (spelling === undefined) {
      positionals.push(word);
    } else {
      const flag = findFlag(spelling, known);
      const takesNext = flag.placeholder !== undefined && !known.some(({name}) => rest[0] === `--${name}`);
      givenFlags.push({flag, value: checkValue(flag, inlineValue ?? (takesNext ? rest.shift() : undefined))});
    }
  }
  return {positionals, givenFlags};
}

/** Some flags' values by name. Of a flag that is not repeatable, the last value counts. */
export class Flags {
  private readonly givenFlags: readonly GivenFlag[];

  constructor(givenFlags: readonly GivenFlag[]) {
    this.givenFlags = givenFlags;
  }

  all(name: string): string[] {
    return this.givenFlags.filter(({flag}) => flag.name === name).map(({value}) => value);
  }

  text(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  has(name: string): boolean {
    return this.all(name).length > 0;
  }
}
