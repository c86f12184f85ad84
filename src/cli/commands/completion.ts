import {analyses} from '../../analyses/index.ts';
import type {Flag} from '../flags.ts';
import type {Invocation} from '../invocation.ts';
import {print} from '../terminal.ts';
import {commands, exploreCommand, flagsOf} from './index.ts';

const ids = analyses.filter(({unlisted}) => !unlisted).map(({id}) => id);
const flags = flagsOf(exploreCommand);
const names: string[] = commands.map(({name}) => name);

/** The words that can follow a command or a flag, where they are known. */
const wordsAfter: [after: string, words: readonly string[]][] = [
  ...commands.map(({name, actions = []}): [string, readonly string[]] => [name, name === 'run' ? ids : actions]),
  ...flags.map((flag): [string, readonly string[]] => [`--${flag.name}`, valuesOf(flag)]),
].filter(([, words]) => words.length > 0);

function valuesOf({placeholder, choices, examples}: Flag): readonly string[] {
  return placeholder === 'ID' ? ids : (choices ?? examples ?? []);
}

/** bash and zsh share the way in which words are picked, and differ in how they are offered. */
function pickWords(previous: string, current: string, isFirst: string): string {
  return `  local choices=''
  case ${previous} in
${wordsAfter.map(([after, words]) => `    ${after}) choices='${words.join(' ')}' ;;`).join('\n')}
    *) if [[ ${current} == -* ]]; then choices='${flags.map(({name}) => `--${name}`).join(' ')}'
       elif ${isFirst}; then choices='${names.join(' ')}'; fi ;;
  esac`;
}

const bash = `# Add to ~/.bashrc: eval "$(logdrill completion bash)"
_logdrill() {
${pickWords('"${COMP_WORDS[COMP_CWORD-1]}"', '"${COMP_WORDS[COMP_CWORD]}"', '(( COMP_CWORD == 1 ))')}
  COMPREPLY=($(compgen -W "$choices" -- "\${COMP_WORDS[COMP_CWORD]}"))
  if (( COMP_CWORD == 1 )); then
    local IFS=$'\\n'
    COMPREPLY+=($(compgen -f -- "\${COMP_WORDS[1]}"))
  fi
}
complete -o default -o filenames -F _logdrill logdrill
`;

const zsh = `#compdef logdrill
# Add to ~/.zshrc, after compinit: eval "$(logdrill completion zsh)"
_logdrill() {
${pickWords('"${words[CURRENT-1]}"', '"${words[CURRENT]}"', '(( CURRENT == 2 ))')}
  [[ -n $choices ]] && compadd -- \${=choices}
  if [[ -z $choices ]] || (( CURRENT == 2 )); then _files; fi
}
compdef _logdrill logdrill
`;

const fishQuote = (text: string): string => `'${text.replaceAll(/['\\]/g, String.raw`\$&`)}'`;

function fishFlag(flag: Flag): string {
  const values = valuesOf(flag);
  const takes = values.length > 0 ? ` -x -a ${fishQuote(values.join(' '))}` : flag.placeholder ? ' -r' : '';
  return `complete -c logdrill -l ${flag.name}${takes} -d ${fishQuote(flag.help)}`;
}

const fish = `# Save as ~/.config/fish/completions/logdrill.fish
${[
  ...commands.map(({name, help}) => `complete -c logdrill -n __fish_use_subcommand -a ${name} -d ${fishQuote(help)}`),
  ...wordsAfter
    .filter(([after]) => names.includes(after))
    .map(
      ([name, words]) =>
        `complete -c logdrill -f -n 'test (commandline -opc)[-1] = ${name}' -a ${fishQuote(words.join(' '))}`,
    ),
  ...flags.map(fishFlag),
].join('\n')}
`;

export async function main({positionals: [shell]}: Invocation): Promise<number> {
  await print([shell === 'zsh' ? zsh : shell === 'fish' ? fish : bash]);
  return 0;
}
