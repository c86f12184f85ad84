import type {Field} from '../query/dataset.ts';
import {UsageError, whatWouldWork} from '../query/errors.ts';
import {answeringTo} from '../query/fields.ts';
import type {Options} from '../query/view.ts';
import {commaList} from '../query/words.ts';
import {fieldFor} from './log/log.ts';
import type {Log} from './log/log.ts';
import type {Option} from './option.ts';

type OptionOwner = {id: string; options: readonly Option[]};

/** An analysis cannot run until this option is given. */
export class MissingOption extends UsageError {
  constructor(
    message: string,
    readonly option: Option,
  ) {
    super(message);
  }
}

/** Throws on an option that the analysis does not have, or a value outside its choices. */
export function checkOptions({id, options: known}: OptionOwner, given: Options): void {
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const option = known.find(each => each.name === name);
    if (!option) {
      const own = known.map(each => `--${each.name}`).join(', ');
      throw new UsageError(`${id} does not take --${name}. ${own ? `Its options: ${own}.` : 'It has no options.'}`);
    }
    if (option.takes.type === 'choice' && !option.takes.choices.includes(String(value))) {
      throw new UsageError(`--${name} ${value} is not a choice. ${whatWouldWork(String(value), option.takes.choices)}`);
    }
  }
}

/** A step's options, checked and with their defaults. */
export class OptionValues {
  readonly values: Options;
  private readonly owner: OptionOwner;
  private readonly log: Log;

  constructor(owner: OptionOwner, given: Options, log: Log) {
    checkOptions(owner, given);
    this.values = Object.fromEntries(
      owner.options.map(({name, default: defaultValue}) => [name, given[name] ?? defaultValue]),
    );
    this.owner = owner;
    this.log = log;
  }

  /** The values of a repeatable option. */
  all(name: string): string[] {
    return [this.values[name] ?? []].flat();
  }

  text(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  /** The value of an option that has a default, or that the analysis cannot do without. */
  required(name: string): string {
    const text = this.text(name);
    if (text !== undefined) return text;
    const option = this.owner.options.find(each => each.name === name);
    if (!option) throw new Error(`${this.owner.id} has no option ${name}`);
    throw new MissingOption(`${this.owner.id} needs --${name} ${option.placeholder}: ${option.help}.`, option);
  }

  wholeNumber(name: string, min: number, max: number): number {
    const text = this.required(name);
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new UsageError(`--${name} ${text} is not a whole number from ${min} to ${max}.`);
  }

  /** The field that an option names, or else the fallback. */
  field(name: string, fallback?: Field): Field {
    if (fallback && this.text(name) === undefined) return fallback;
    return fieldFor(this.log, this.required(name), `--${name}`);
  }

  /** The fields that an option names with commas between, or else the fallback. */
  fields(name: string, fallback?: Field[]): Field[] {
    if (fallback && this.text(name) === undefined) return fallback;
    return fieldsIn(this.required(name), this.log, `--${name}`);
  }
}

/** The fields that a flag's value lists. A single name may hold commas of its own. */
export function fieldsIn(text: string, log: Log, flag: string): Field[] {
  const names = answeringTo(text, log.fields).length > 0 ? [text] : commaList(text);
  if (names.length === 0) throw new UsageError(`${flag} needs at least one field.`);
  return [...new Set(names.map(name => fieldFor(log, name, flag)))];
}
