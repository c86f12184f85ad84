// A record's keys are looked for among some three hundred known names, but a log has few sets of keys. So what a set of
// keys allows is worked out once: the record's kind, and the tables of usual keys without the names that it lacks.

import {catalogue} from '../catalogue/index.ts';
import type {Kind} from '../catalogue/kind.ts';
import {levelKeys, messageKeys, requestKeys, usualKeys} from '../catalogue/usual-keys.ts';
import {isPlainGroup} from './entry.ts';
import type {Fields} from './entry.ts';

/** Each field, and the keys that may hold it. */
export type KeyTable = readonly (readonly [field: string, keys: readonly string[]])[];

export type KeyPlan = {
  kind: Kind | undefined;
  usual: KeyTable;
  request: KeyTable;
  /** The usual keys of the time alone. */
  time: KeyTable;
  /** The keys that may show a record to be a request. */
  method: readonly string[];
  level: readonly string[];
  message: readonly string[];
};

/** A node for each sequence of known keys that some record has started with. */
type Node = {keys: string[]; children: Map<string, Node>; plan?: KeyPlan};

const maxNodes = 10_000;

/** The fields that the tables themselves fill, which a record may gain on the way. */
const gainedKeys = [...Object.keys({...usualKeys, ...requestKeys}).filter(isPlainGroup), 'ip', 'path', 'status'];

const keyedKinds = catalogue.filter(({needs}) => needs !== undefined);

/** Each maps to itself, which gives a copy that is no slice of a file's text. */
const knownKeys = new Map(
  [
    ...[usualKeys, requestKeys].flatMap(table => Object.values(table).flat()),
    ...keyedKinds.flatMap(({needs = [], lacks = []}) => [...needs, ...lacks]),
    ...levelKeys,
    ...messageKeys,
  ].map(key => [key, key]),
);

let root: Node = {keys: [], children: new Map()};
let nodeCount = 0;

export function hasKeysOf({needs = [], lacks = []}: Kind, keys: {has(key: string): boolean}): boolean {
  return needs.every(key => keys.has(key)) && !lacks.some(key => keys.has(key));
}

function planOf(keys: ReadonlySet<string>): KeyPlan {
  const among = (names: readonly string[] = []) => names.filter(name => keys.has(name) || gainedKeys.includes(name));
  const narrowed = (table: Record<string, string[]>): KeyTable =>
    Object.entries(table)
      .map(([field, names]) => [field, among(names)] as const)
      .filter(([, names]) => names.length > 0);
  return {
    kind: keyedKinds.find(kind => hasKeysOf(kind, keys)),
    usual: narrowed(usualKeys),
    request: narrowed(requestKeys),
    time: narrowed({time: usualKeys.time!}),
    method: [...among(requestKeys.method), ...among(requestKeys.request)],
    level: among(levelKeys),
    message: among(messageKeys),
  };
}

export function keyPlanOf(fields: Fields): KeyPlan {
  if (nodeCount > maxNodes) [root, nodeCount] = [{keys: [], children: new Map()}, 0];
  let node = root;
  for (const written of fields.keys()) {
    const key = knownKeys.get(written);
    if (key === undefined) continue;
    let child = node.children.get(key);
    if (!child) {
      node.children.set(key, (child = {keys: [...node.keys, key], children: new Map()}));
      nodeCount++;
    }
    node = child;
  }
  return (node.plan ??= planOf(new Set(node.keys)));
}
