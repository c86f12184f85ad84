import {textOf} from '../../query/fields.ts';
import {coalesce} from '../../query/sql.ts';
import {fieldsMatching, withField} from './derive.ts';
import type {Relation} from './log.ts';

const messageNames = ['message', 'msg'];

/** Adds a text field that takes each row's first value among some others, unless one of them is that field already. */
function withMerged(relation: Relation, stored: Relation, name: string, spellings: string[]): Relation {
  const fields = fieldsMatching(spellings, stored.fields);
  const [first, ...others] = fields;
  if (!first || (others.length === 0 && first.name === name && first.kind === 'text')) return relation;
  const merges = fields.map(field => field.name);
  return withField(relation, {name, kind: 'text', merges}, coalesce(fields.map(textOf)));
}

/** `message` stands for its other spellings, and `body` is the message wherever the loader stored none. */
export function withMessages(relation: Relation): Relation {
  const withMessage = withMerged(relation, relation, 'message', messageNames);
  return withMerged(withMessage, relation, 'body', ['body', ...messageNames]);
}
