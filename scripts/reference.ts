// Writes docs/reference.md from the tables that the program itself runs on.
import {writeFileSync} from 'node:fs';
import {fileURLToPath} from 'node:url';
import {format, resolveConfig} from 'prettier';
import {analyses} from '../src/analyses/index.ts';
import type {Analysis} from '../src/analyses/analysis.ts';
import {commands, exploreCommand} from '../src/cli/commands/index.ts';
import {environment, flagOfOption, helpFlags, optionFlags} from '../src/cli/flags.ts';
import type {Flag, FlagGroup} from '../src/cli/flags.ts';
import {flagHelp, flagTerm, usageOf} from '../src/cli/help.ts';
import {builtInProfiles} from '../src/profiles/index.ts';
import {keySections, labelsOf} from '../src/ui/keys.ts';

export const referencePath = fileURLToPath(new URL('../docs/reference.md', import.meta.url));

const code = (text: string): string => `\`${text}\``;

function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map(cell => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

function flagTable(flags: readonly Flag[]): string {
  return table(
    ['Flag', 'Meaning'],
    flags.map(flag => [code(flagTerm(flag)), flagHelp(flag)]),
  );
}

function groupSection(group: FlagGroup): string[] {
  const commandNames = commands
    .filter(({groups}) => group === helpFlags || groups.includes(group))
    .map(({name}) => code(name));
  return [`### ${group.title}`, `For ${['the explorer', ...commandNames].join(', ')}.`, flagTable(group.flags)];
}

function analysisSection({id, description, options, profile, needs = [], defaultLimit}: Analysis): string[] {
  const facts = [
    description.replace(/^./, letter => letter.toUpperCase()),
    ...(profile ? [`For [${profile}](profiles/${profile}.md) logs`] : []),
    ...(needs.length > 0 ? [`Needs: ${needs.map(need => [need].flat().join(' or ')).join(', ')}`] : []),
    ...(defaultLimit ? [`${defaultLimit} rows by default`] : []),
  ];
  return [
    `### ${code(id)}`,
    `${facts.join('. ')}.`,
    ...(options.length > 0 ? [flagTable(options.map(flagOfOption))] : []),
  ];
}

export async function referenceText(): Promise<string> {
  const blocks = [
    '# Reference',
    'Made from the code by `npm run docs`.',
    '## Commands',
    table(
      ['Command', 'What it does'],
      [exploreCommand, ...commands].map(each => [code(usageOf(each)), each.help]),
    ),
    'The exit status is 0 when done, 1 if the data or a file is at fault, 2 if the command is, and 3 if a check tripped.',
    '## Flags',
    ...[...exploreCommand.groups.filter(group => group !== optionFlags), helpFlags].flatMap(groupSection),
    '## Environment',
    table(
      ['Variable', 'Meaning'],
      environment.map(([name, help]) => [code(name), help]),
    ),
    '## Profiles',
    table(
      ['Profile', 'Kind of log'],
      builtInProfiles.map(({name, description}) => [code(name), description]),
    ),
    '## Analyses',
    'The figures of those for any log are defined in [Analyses](analyses.md).',
    ...analyses.filter(({unlisted}) => !unlisted).flatMap(analysisSection),
    '## Keys',
    ...keySections.flatMap(({title, bindings}) => [
      `### ${title}`,
      table(
        ['Keys', 'What they do'],
        bindings.map(binding => [labelsOf(binding).map(code).join(' '), binding.help]),
      ),
    ]),
  ];
  return format(blocks.join('\n\n'), {...(await resolveConfig(referencePath)), filepath: referencePath});
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(referencePath, await referenceText());
