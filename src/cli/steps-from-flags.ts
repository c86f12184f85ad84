import {checkOptions} from '../analyses/option-values.ts';
import {analysisNamed} from '../runner/registry.ts';
import {UsageError} from '../query/errors.ts';
import {parseFilter} from '../query/filter/parse.ts';
import {inFlag} from '../query/filter/syntax.ts';
import {step} from '../query/view.ts';
import type {Step, View} from '../query/view.ts';
import {Flags} from './arguments.ts';
import type {GivenFlag} from './arguments.ts';
import {optionFlags} from './flags.ts';

/** A step, and the flags that are its own. */
type DraftStep = {step: Step; givenFlags: GivenFlag[]};

/** The flags before any `--then` are the first step's wherever they stand, but for `--sort`, which follows the drills. */
class StepsBuilder {
  private readonly drafts: [DraftStep, ...DraftStep[]];
  private optionsTarget: DraftStep;
  /** `--members` or `--differences`, given before the drill that they are about. */
  private readonly pendingAnalyses: string[] = [];
  private sortForNext: string | undefined;
  private membersImplied = false;

  constructor([first, ...later]: View['steps']) {
    this.optionsTarget = {step: {...first}, givenFlags: []};
    this.drafts = [this.optionsTarget, ...later.map(each => ({step: {...each}, givenFlags: []}))];
  }

  private get last(): DraftStep {
    return this.drafts.at(-1) ?? this.optionsTarget;
  }

  private get isDrilling(): boolean {
    return this.last.step.drill !== undefined;
  }

  private append(analysis: string): void {
    this.drafts.push({step: {...step(analysis), sort: this.sortForNext}, givenFlags: []});
    this.sortForNext = undefined;
  }

  private drill(cell: string): void {
    // A saved view may end in raw rows, and then a new drill takes the place of its last one.
    if (this.last.step.analysis === 'rows' && this.drafts.length > 1) this.drafts.pop();
    else if (this.isDrilling) this.appendImpliedMembers();
    this.last.step.drill = cell;
    const next = this.pendingAnalyses.shift();
    if (next) this.append(next);
  }

  private appendImpliedMembers(): void {
    this.append('members');
    this.membersImplied = true;
  }

  private addDrillTarget(analysis: string): void {
    if (analysis === 'members' && this.membersImplied) return;
    if (this.last.step.analysis === 'rows' && this.drafts.length > 1) this.drafts.pop();
    if (this.isDrilling) this.append(analysis);
    else this.pendingAnalyses.push(analysis);
  }

  add(givenFlag: GivenFlag): void {
    const {flag, value} = givenFlag;
    if (flag.name === 'drill') {
      this.drill(value);
    } else if (flag.name === 'members' || flag.name === 'differences') {
      this.addDrillTarget(flag.name);
    } else if (flag.name === 'then') {
      if (!this.isDrilling) throw new UsageError(`--then ${value} needs a --drill before it, to say on which rows.`);
      this.append(value);
      this.optionsTarget = this.last;
    } else if (flag.name === 'sort') {
      if (this.isDrilling) this.sortForNext = value;
      else this.last.step.sort = value;
    } else {
      this.optionsTarget.givenFlags.push(givenFlag);
    }
  }

  build(): View['steps'] {
    if (this.pendingAnalyses[0])
      throw new UsageError(`--${this.pendingAnalyses[0]} needs --drill ROW[:COLUMN], to say of which figure.`);
    if (this.isDrilling) this.append('rows');
    const [first, ...later] = this.drafts;
    return [finishStep(first), ...later.map(finishStep)];
  }
}

function finishStep({step: draft, givenFlags}: DraftStep): Step {
  const flags = new Flags(givenFlags);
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
export function stepsFromFlags(start: View['steps'], givenFlags: readonly GivenFlag[]): View['steps'] {
  const builder = new StepsBuilder(start);
  for (const each of givenFlags) builder.add(each);
  return builder.build();
}
