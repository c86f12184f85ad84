import type {Answer} from '../../runner/answer.ts';
import type {Explorer} from '../state/explorer.ts';
import type {OpenLog} from '../state/open-log.ts';
import {Page} from '../state/page.ts';

/** What a key would do now, or the sentence that says why it can do nothing. The footer offers only the former. */
export type Outcome = (() => void) | string;

export type Handler = (explorer: Explorer) => Outcome;

export type LogScene = {explorer: Explorer; log: OpenLog};
export type PageScene = LogScene & {page: Page; answer: Answer};

/** For keys that need a log that has been read, whether or not the view in sight could be answered. */
export function onLog(handler: (scene: LogScene) => Outcome): Handler {
  return explorer => {
    const {log} = explorer;
    return log?.wasRead ? handler({explorer, log}) : 'That key needs an open log. O opens one.';
  };
}

/** For keys that need an answer. */
export function onPage(handler: (scene: PageScene) => Outcome): Handler {
  return onLog(scene => {
    const {page} = scene.log;
    return page instanceof Page ? handler({...scene, page, answer: page.answer}) : 'This view has no result.';
  });
}

/** For keys that act on the row or cell under the cursor. */
export function onRow(handler: (scene: PageScene) => Outcome): Handler {
  return onPage(scene =>
    scene.page.isEmpty || scene.page.pane.count === 0 ? 'There are no rows here.' : handler(scene),
  );
}
