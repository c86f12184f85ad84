import {checkOptions} from '../analyses/option-values.ts';
import {analysisNamed} from '../runner/registry.ts';
import {UsageError} from '../query/errors.ts';
import {parseFilter} from '../query/filter/parse.ts';
import {inFlag} from '../query/filter/syntax.ts';
import {step} from '../query/view.ts';
import type {Step, View} from '../query/view.ts';
import {Flags} from './arguments.ts';
import type {Given} from './arguments.ts';
import {optionFlags} from './flags.ts';

/** A step, and the flags that are its own. */
type Draft = {step: Step; given: Given[]};

/** The flags before any `--then` are the first step's wherever they stand, but for `--sort`, which follows the drills. */
class Chain {
  private readonly drafts: [Draft, ...Draft[]];
  private owner: Draft;
  /** `--members` or `--differences`, given before the drill that they are about. */
  private readonly awaited: string[] = [];
  private sortForNext: string | undefined;
  private membersImplied = false;

  constructor([first, ...later]: View['steps']) {
    this.owner = {step: {...first}, given: []};
    this.drafts = [this.owner, ...later.map(each => ({step: {...each}, given: []}))];
  }

  private get last(): Draft {
    return this.drafts.at(-1) ?? this.owner;
  }

  private get isDrilling(): boolean {
    return this.last.step.drill !== undefined;
  }

  private append(analysis: string): void {
    this.drafts.push({step: {...step(analysis), sort: this.sortForNext}, given: []});
    this.sortForNext = undefined;
  }

  private drill(cell: string): void {
    // A saved view may end in raw rows, and then a new drill takes the place of its last one.
    if (this.last.step.analysis === 'rows' && this.drafts.length > 1) this.drafts.pop();
    else if (this.isDrilling) this.impliedMembers();
    this.last.step.drill = cell;
    const next = this.awaited.shift();
    if (next) this.append(next);
  }

  private impliedMembers(): void {
    this.append('members');
    this.membersImplied = true;
  }

  private leadTo(analysis: string): void {
    if (analysis === 'members' && this.membersImplied) return;
    if (this.last.step.analysis === 'rows' && this.drafts.length > 1) this.drafts.pop();
    if (this.isDrilling) this.append(analysis);
    else this.awaited.push(analysis);
  }

  take(given: Given): void {
    const {flag, value} = given;
    if (flag.name === 'drill') {
      this.drill(value);
    } else if (flag.name === 'members' || flag.name === 'differences') {
      this.leadTo(flag.name);
    } else if (flag.name === 'then') {
      if (!this.isDrilling) throw new UsageError(`--then ${value} needs a --drill before it, to say on which rows.`);
      this.append(value);
      this.owner = this.last;
    } else if (flag.name === 'sort') {
      if (this.isDrilling) this.sortForNext = value;
      else this.last.step.sort = value;
    } else {
      this.owner.given.push(given);
    }
  }

  steps(): View['steps'] {
    if (this.awaited[0])
      throw new UsageError(`--${this.awaited[0]} needs --drill ROW[:COLUMN], to say of which figure.`);
    if (this.isDrilling) this.append('rows');
    const [first, ...later] = this.drafts;
    return [finished(first), ...later.map(finished)];
  }
}

function finished({step: draft, given}: Draft): Step {
  const flags = new Flags(given);
  const chosen = optionFlags.flags.filter(({name}) => flags.has(name));
  const options = Object.fromEntries(
    chosen.map(({name, repeatable}) => [name, repeatable ? flags.all(name) : flags.text(name)]),
  );
  const where = flags.has('where') ? flags.all('where') : draft.where;
  checkOptions(analysisNamed(draft.analysis), options);
  for (const text of where) inFlag('--where', text, () => parseFilter(text));
  return {...draft, where, options: {...draft.options, ...options}};
}

/** Applies options, filters, sorts and drills to a view's steps. Mistakes show here, before any file is read. */
export function stepsFromFlags(start: View['steps'], given: readonly Given[]): View['steps'] {
  const chain = new Chain(start);
  for (const each of given) chain.take(each);
  return chain.steps();
}
