import type {Branch, Result} from '../../query/result.ts';
import type {Row} from '../../query/value.ts';
import {gridCells} from '../../render/grid.ts';
import type {Move} from '../keys.ts';
import {ListPane} from './list-panes.ts';
import type {Pane} from './pane.ts';

const rowOf = ({path, count, percent}: Branch): Row => [path, count, percent];

/** Paths as a tree, in which right unfolds a branch and left folds it. It starts with the commonest path unfolded. */
export class TreePane extends ListPane {
  /** The branches on show, each after its parent. */
  shown: Branch[] = [];
  #unfolded = new Set<string>();

  constructor(
    result: Result,
    readonly root: Branch,
  ) {
    super({...result, rows: root.branches.map(rowOf)});
    for (let branch = root.branches[0]; branch; branch = branch.branches[0]) this.#unfolded.add(branch.path);
    this.#list();
  }

  override get count(): number {
    return this.shown.length;
  }

  get branch(): Branch | undefined {
    return this.shown[this.position.row];
  }

  override rowAt(index: number): Row | undefined {
    const branch = this.shown[index];
    return branch && rowOf(branch);
  }

  override textsAt(index: number): string[] {
    const branch = this.shown[index];
    if (branch === undefined) return [];
    const [event, ...figures] = gridCells(this.result, [branch.event, branch.count, branch.percent], index);
    const mark = branch.branches.length === 0 ? ' ' : this.#unfolded.has(branch.path) ? '-' : '+';
    return [`${'  '.repeat(branch.depth - 1)}${mark} ${event}`, ...figures];
  }

  override moveWithinRow(move: Move): boolean {
    const {branch} = this;
    if (branch === undefined || (move !== 'left' && move !== 'right')) return false;
    const isUnfolded = branch.branches.length > 0 && this.#unfolded.has(branch.path);
    if (move === 'right') this.#unfolded.add(branch.path);
    else if (isUnfolded) this.#unfolded.delete(branch.path);
    else if (branch.depth === 1) return false;
    else this.position.row = this.shown.findIndex(({branches}) => branches.includes(branch));
    this.#list();
    return true;
  }

  override resumeFrom(earlier: Pane): void {
    if (earlier instanceof TreePane && earlier.result.title === this.result.title) this.#unfolded = earlier.#unfolded;
    this.#list();
    super.resumeFrom(earlier);
  }

  protected override rowLike(earlier: Pane): number {
    return Math.max(
      0,
      this.shown.findIndex(({path}) => path === earlier.valueAt(earlier.position.row, 'path')),
    );
  }

  #list(): void {
    const under = ({branches}: Branch): Branch[] =>
      branches.flatMap(branch => [branch, ...(this.#unfolded.has(branch.path) ? under(branch) : [])]);
    this.shown = under(this.root);
    this.bars = this.shown.map(({count}) => count / (this.root.branches[0]?.count ?? 1));
  }
}
