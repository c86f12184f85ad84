import {isSea} from 'node:sea';
import {largeInputBytes} from '../../query/engine.ts';
import type {OpenLog} from '../state/open-log.ts';
import {rescoped} from '../state/stack.ts';
import type {Handler} from './handler.ts';

/** Whether the log is large enough for DuckDB to be much the faster, and is not on it yet. The one-file program lacks it. */
export function wouldSuitDuckdb({bytes, view}: OpenLog): boolean {
  return (
    !isSea() && bytes > largeInputBytes && (view.source.engine ?? 'sqlite') === 'sqlite' && view.source.db === undefined
  );
}

export const switchEngine: Handler = explorer => {
  const {log} = explorer;
  if (log === undefined || !(wouldSuitDuckdb(log) || log.view.source.engine === 'duckdb')) {
    return 'D switches to DuckDB when the input is over 2 GB and DuckDB is installed.';
  }
  const engine = wouldSuitDuckdb(log) ? 'duckdb' : undefined;
  const stack = rescoped(log.stack, {source: {...log.view.source, engine}});
  return () => explorer.tasks.run('Opening', () => explorer.open(stack, {follow: explorer.following}));
};

export const reload: Handler = explorer => {
  const {log} = explorer;
  if (log === undefined) return 'No log is open.';
  return () => {
    explorer.background.stop();
    explorer.go(log.stack, {refresh: true});
  };
};

/** Following is also the way to see a pipe that has not ended. */
export const follow: Handler = explorer => {
  const {log} = explorer;
  if (log === undefined) return 'No log is open.';
  return () => {
    explorer.setFollowing(!explorer.following);
    explorer.tell(explorer.following ? 'Following; F stops' : 'Stopped following');
    if (!log.wasRead) explorer.go(log.stack, {refresh: true});
  };
};
