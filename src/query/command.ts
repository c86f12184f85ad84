import {withoutToken} from './paths.ts';
import type {Step, View} from './view.ts';

/** The flag that sets a key of a view: `sourceTz` is `--source-tz`. */
function flagFor(key: string): string {
  return `--${key.replaceAll(/[A-Z]/g, letter => `-${letter.toLowerCase()}`)}`;
}

function flagArguments(values: Record<string, string | string[] | boolean | undefined>): string[] {
  return Object.entries(values).flatMap(([key, value]) => {
    if (typeof value === 'boolean') return value ? [flagFor(key)] : [];
    return [value ?? []].flat().flatMap(each => [flagFor(key), each]);
  });
}

/** A drill leads to raw rows unless a flag says otherwise, and the flags after that belong to the step it led to. */
function stepArguments({analysis, options, where, sort, fields, drill}: Step, at: number): string[] {
  const switches = Object.fromEntries(
    Object.keys(options).flatMap(name => (options[name] === '' ? [[name, true]] : [])),
  );
  const own = flagArguments({...options, ...switches, where, sort, fields});
  const drilling = flagArguments({drill});
  if (at === 0) return [...own, ...drilling];
  if (own.length === 0 && analysis === 'rows') return drilling;
  const hasOwnFlag = own.length === 0 && (analysis === 'members' || analysis === 'differences');
  return [...(hasOwnFlag ? [flagFor(analysis)] : ['--then', analysis]), ...own, ...drilling];
}

/** The arguments that print a view. */
export function argumentsFor(view: View): string[] {
  const {source, steps, ...scope} = view;
  const {paths, remote, ...sourceOptions} = source;
  const [first, ...later] = steps;
  const {statement, ...options} = first.options;
  return [
    ...(first.analysis === 'sql' ? ['sql', String(statement)] : ['run', first.analysis]),
    ...paths.map(path => (/^(-.|@)/.test(path) ? `./${path}` : path)),
    ...flagArguments({...sourceOptions, remote: remote && withoutToken(remote), ...scope}),
    ...[{...first, options}, ...later].flatMap(stepArguments),
  ];
}

function shellQuote(word: string): string {
  if (/^[\p{L}\p{N}_.,:/@%+-][\p{L}\p{N}_.,:/@%+=-]*$/u.test(word)) return word;
  // A control character pasted into a terminal would act instead of being typed.
  if (!/[\u0000-\u001f\u007f]/.test(word)) return `'${word.replaceAll("'", String.raw`'\''`)}'`;
  const escape = (character: string): string => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return `$'${word.replaceAll(/[\u0000-\u001f\u007f'\\]/g, escape)}'`;
}

/** The shell command that prints a view. */
export function commandFor(view: View, printing: {limit?: string; failIf?: string[]} = {}): string {
  return ['logdrill', ...argumentsFor(view), ...flagArguments(printing)].map(shellQuote).join(' ');
}
