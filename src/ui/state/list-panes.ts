import type {Move} from '../keys.ts';
import {Pane} from './pane.ts';
import type {Position} from './pane.ts';

/** A result whose rows read as sentences, so that the cursor is on a whole row and not on a cell. */
export class ListPane extends Pane {
  override positionAfter(move: Move): Position {
    return {...super.positionAfter(move), column: this.position.column};
  }
}

export class FindingsPane extends ListPane {}

export class PatternsPane extends ListPane {}
