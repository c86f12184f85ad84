import {
  explorerFlags,
  helpFlags,
  optionFlags,
  outputFlags,
  readingFlags,
  resultFlags,
  rowFlags,
  scopeFlags,
} from '../flags.ts';
import type {Flag, FlagGroup} from '../flags.ts';

/** The explorer's name is empty. */
export type CommandName = '' | 'run' | 'report' | 'sql' | 'list' | 'load' | 'views' | 'cache' | 'completion';

/** A command as parsing, help and completion see it. `dispatch.ts` maps its name to its code. */
export type Command = {
  name: CommandName;
  /** What follows the name. */
  usage: string;
  help: string;
  groups: readonly FlagGroup[];
  /** The words that may follow the name, where they are few. */
  actions?: readonly string[];
  examples: readonly string[];
};

const commonGroups = [scopeFlags, resultFlags, outputFlags, readingFlags];

/** What runs when no command is named. */
export const exploreCommand: Command = {
  name: '',
  usage: '[PATH... | @NAME]',
  help: 'open the explorer; with no PATH, on recent logs, saved views and demos',
  groups: [explorerFlags, rowFlags, ...commonGroups, optionFlags],
  examples: [
    'logdrill access.log',
    'logdrill shop.csv --analysis funnel --date busiest --tz Asia/Seoul',
    "logdrill run top access.log --by path --where 'status >= 500'",
    'logdrill report access.log --output today.html',
    "logdrill run overview access.log --date yesterday --compare previous --fail-if 'change.rows < -50'",
  ],
};

export const commands: readonly Command[] = [
  {
    name: 'run',
    usage: 'ID PATH... | @NAME',
    help: 'print one analysis, or a saved view',
    groups: [rowFlags, ...commonGroups, optionFlags],
    examples: [
      'logdrill run hourly access.log --date latest',
      'logdrill run top shop.csv --by brand --measure sum:price --format csv',
      'logdrill run funnel shop.csv --drill step=cart:dropped --members',
      "logdrill run rows access.log --where 'status = 404' --limit 5 --format raw",
    ],
  },
  {
    name: 'report',
    usage: 'PATH...',
    help: "print the log's daily page",
    groups: commonGroups,
    examples: [
      'logdrill report shop.csv --tz Asia/Seoul',
      'logdrill report access.log --compare previous --format markdown',
    ],
  },
  {
    name: 'sql',
    usage: "'SELECT ...' PATH...",
    help: 'run a read-only query; the rows in scope are the table log',
    groups: commonGroups,
    examples: ["logdrill sql 'select date(_time) as day, sum(bytes) as sent from log group by day' access.log"],
  },
  {
    name: 'list',
    usage: '[PATH...]',
    help: 'list the analyses that apply to a log, or all, with their options',
    groups: [scopeFlags, outputFlags, readingFlags],
    examples: ['logdrill list flights.csv'],
  },
  {
    name: 'load',
    usage: 'PATH...',
    help: 'load files, and say what was read',
    groups: [scopeFlags, outputFlags, readingFlags],
    examples: ['logdrill load access.log --db web.db'],
  },
  {
    name: 'views',
    usage: 'list | remove NAME',
    help: 'list or remove saved views',
    groups: [outputFlags],
    actions: ['list', 'remove'],
    examples: ['logdrill views list'],
  },
  {
    name: 'cache',
    usage: 'list | clear',
    help: 'list or clear the loaded logs that are kept between runs',
    groups: [outputFlags],
    actions: ['list', 'clear'],
    examples: ['logdrill cache list'],
  },
  {
    name: 'completion',
    usage: 'bash | zsh | fish',
    help: 'print a script that completes commands, analyses and flags in a shell',
    groups: [],
    actions: ['bash', 'zsh', 'fish'],
    examples: ['logdrill completion bash'],
  },
];

export function flagsOf({groups}: Command): Flag[] {
  return [...groups, helpFlags].flatMap(({flags}) => flags);
}
