import {analyses} from '../analyses/index.ts';
import type {AnalysisInfo} from '../runner/session.ts';
import {wrap} from '../render/text.ts';
import {commands, exploreCommand} from './commands/index.ts';
import type {Command} from './commands/index.ts';
import {environment, flagOfOption, helpFlags, optionFlags} from './flags.ts';
import type {Flag} from './flags.ts';

const firstSteps: [example: string, meaning: string][] = [
  ['logdrill', 'choose a log of this machine, or a demo'],
  ['logdrill PATH...', 'explore; ? shows the keys'],
  ['logdrill run findings PATH...', 'what is different today'],
  ['logdrill run patterns PATH...', 'what a log says, and how often'],
  ['logdrill run top PATH... --by ip', 'the commonest values of a field'],
  ['logdrill run rows PATH...', 'the records themselves'],
  ['logdrill report PATH...', "the log's daily page"],
  ["logdrill sql 'SELECT ...' PATH...", 'a query on the table log'],
];

const termWidth = 26;
const maxWidth = 110;

/** A term with its explanation wrapped beside it, or under it if the term is long. */
function termLines(term: string, text: string, indent = 2): string[] {
  const textWidth = Math.max(30, Math.min(process.stdout.columns || maxWidth, maxWidth) - termWidth - 1);
  const start = ' '.repeat(indent) + term;
  const lines = wrap(text, textWidth).map(line => ' '.repeat(termWidth) + line);
  if (start.length + 2 > termWidth) return [start, ...lines];
  return [start + (lines[0] ?? '').slice(start.length), ...lines.slice(1)];
}

export function flagTerm({name, short, placeholder}: Flag): string {
  return `${short ? `-${short}, ` : ''}--${name}${placeholder ? ` ${placeholder}` : ''}`;
}

export function flagHelp({help, choices, repeatable}: Flag): string {
  return help + (choices ? ` (${choices.join(', ')})` : '') + (repeatable ? '; repeatable' : '');
}

export function usageOf({name, usage}: Command): string {
  return ['logdrill', name, usage].filter(Boolean).join(' ');
}

export function analysisLines({id, description, options}: AnalysisInfo): string[] {
  return [
    ...termLines(id, description),
    ...options.map(flagOfOption).flatMap(flag => termLines(flagTerm(flag), flagHelp(flag), 4)),
  ];
}

function section(title: string, lines: string[]): string[] {
  return lines.length > 0 ? ['', title, ...lines] : [];
}

function flagSections({groups}: Command): string[] {
  return [...groups.filter(group => group !== optionFlags), helpFlags].flatMap(({title, flags}) =>
    section(
      title,
      flags.flatMap(flag => termLines(flagTerm(flag), flagHelp(flag))),
    ),
  );
}

function analysisNames(): string[] {
  const listed = analyses.filter(({unlisted}) => !unlisted);
  const idsOf = (profile: string | undefined): string[] =>
    listed.filter(each => each.profile === profile).map(({id}) => id);
  const profiles = [...new Set(listed.map(({profile}) => profile))];
  return profiles.flatMap(profile => termLines(profile ? `${profile} logs` : 'any log', idsOf(profile).join(', ')));
}

/** It fits a terminal of 80×24. */
function shortHelp(): string {
  const width = Math.max(...firstSteps.map(([example]) => example.length));
  return [
    'logdrill: a terminal explorer for logs',
    '',
    ...firstSteps.map(([example, meaning]) => `  ${example.padEnd(width)}  ${meaning}`),
    '',
    'A PATH is a file, a folder, a glob, host:path, journal:, or - for stdin.',
    '',
    '  --date D         today, yesterday, 2h, 2025-06-10, 2025-06, latest',
    "  --where EXPR     'status >= 500', 'level >= warn', or a word to search for",
    '  --format NAME    table, json, csv, markdown or html; -o FILE writes a file',
    "  --fail-if EXPR   exit with 3 if it holds, such as 'findings > 0'",
    '  -f, --follow     keep reading as the files grow',
    '',
    'logdrill help all lists every command, analysis and flag.',
    'logdrill list PATH lists the analyses of a log, and run ID --help their options.',
    '',
  ].join('\n');
}

export function helpFor(command: Command, id: string | undefined): string {
  const analysis = analyses.find(each => each.id === id);
  if (analysis) {
    return [
      `Usage: logdrill run ${id} PATH... [flags]`,
      '',
      ...analysisLines(analysis),
      '',
      'logdrill run --help lists the flags that every analysis takes.',
      '',
    ].join('\n');
  }
  const isMainHelp = command === exploreCommand;
  if (isMainHelp && id !== 'all') return shortHelp();
  const lines = [
    isMainHelp ? 'logdrill: a terminal explorer for logs' : `Usage: ${usageOf(command)} [flags]`,
    ...(isMainHelp
      ? section(
          'Usage',
          [command, ...commands].flatMap(each => termLines(usageOf(each), each.help)),
        )
      : ['', ...termLines('', command.help).map(line => line.trim())]),
    ...section(
      'Examples',
      command.examples.map(example => `  ${example}`),
    ),
    ...section(
      'Analyses (logdrill run ID --help for its options)',
      command.groups.includes(optionFlags) ? analysisNames() : [],
    ),
    ...flagSections(command),
    ...section('Environment', isMainHelp ? environment.flatMap(([name, help]) => termLines(name, help)) : []),
    '',
    'Exit status: 0 done, 1 the data or a file is at fault, 2 the command is, 3 a check tripped.',
  ];
  return `${lines.join('\n')}\n`;
}
