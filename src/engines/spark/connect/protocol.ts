import protobuf from 'protobufjs';

/** The part of Spark Connect's protocol that we speak. Only the field numbers and types are Spark's. */
const messages = protobuf.parse(`
  syntax = "proto3";

  message Decimal { string digits = 1; int32 precision = 2; optional int32 scale = 3; }
  message Literal {
    oneof kind { bool boolean = 3; int32 integer = 6; int64 long = 7; double double = 11; Decimal decimal = 12; string string = 13; }
  }
  message ExpressionString { string text = 1; }
  message Expression { Literal literal = 1; ExpressionString expression = 4; }

  message Sql { string text = 1; map<string, Expression> values = 4; }
  message Files { string format = 1; optional string schema = 2; map<string, string> options = 3; repeated string paths = 4; }
  message Read { Files files = 2; }
  message CachedRelation { string id = 1; }
  message Project { Relation input = 1; repeated Expression columns = 3; }
  message Relation { Read read = 2; Project project = 3; Sql sql = 10; CachedRelation cached = 37; }

  message CreateView { Relation relation = 1; string name = 2; bool replace = 4; }
  message Storage { bool disk = 1; bool memory = 2; int32 copies = 5; }
  message Checkpoint { Relation relation = 1; bool local = 2; bool eager = 3; Storage storage = 4; }
  message CachedHandle { CachedRelation cached = 1; }
  message Command { CreateView create_view = 3; Checkpoint checkpoint = 14; CachedHandle release = 15; }
  message Plan { Relation relation = 1; Command command = 2; }

  message User { string id = 1; }
  message ExecutePlan {
    string session = 1; User user = 2; Plan plan = 3; string client = 4; string operation = 6; optional string server_session_id = 8;
  }
  message ArrowBatch { bytes data = 2; }
  message Reply { ArrowBatch batch = 2; string server_session_id = 15; CachedHandle handle = 19; }

  message Setting { string key = 1; optional string value = 2; }
  message Settings { repeated Setting settings = 1; }
  message Change { Settings set = 1; }
  message Config { string session = 1; User user = 2; Change change = 3; }
  message Interrupt { string session = 1; User user = 2; int32 by = 4; string operation = 6; }
  message ReleaseSession { string session = 1; User user = 2; }
`).root;

export type Literal =
  | {boolean: boolean}
  | {integer: number}
  | {long: string}
  | {double: number}
  | {decimal: {digits: string; precision: number; scale: number}}
  | {string: string};

export type Files = {format: string; schema?: string; options?: Record<string, string>; paths: string[]};
export type CachedRelation = {id: string};
export type Relation =
  | {read: {files: Files}}
  | {project: {input: Relation; columns: {expression: {text: string}}[]}}
  | {sql: {text: string; values: Record<string, {literal: Literal}>}}
  | {cached: CachedRelation};

type Storage = {disk: boolean; memory: boolean; copies: number};
export type Command =
  | {createView: {relation: Relation; name: string; replace: boolean}}
  | {checkpoint: {relation: Relation; local: boolean; eager: boolean; storage: Storage}}
  | {release: {cached: CachedRelation}};

export type Plan = {relation: Relation} | {command: Command};
/** `instance` is the server's own id for a session. It changes if the session is made anew, as after a restart. */
export type Reply = {batch?: {data: Uint8Array}; serverSessionId?: string; handle?: {cached: CachedRelation}};

export const byOperationId = 3;

export type Caller = {session: string; user: {id: string}};

/** The request of each method that we call, by the method's name. */
export type Requests = {
  ExecutePlan: Caller & {plan: Plan; client: string; operation: string; serverSessionId?: string};
  Config: Caller & {change: {set: {settings: {key: string; value: string}[]}}};
  Interrupt: Caller & {by: typeof byOperationId; operation: string};
  ReleaseSession: Caller;
};

export function pathOf(method: keyof Requests): string {
  return `/spark.connect.SparkConnectService/${method}`;
}

export function encode<Method extends keyof Requests>(method: Method, request: Requests[Method]): Buffer {
  return Buffer.from(messages.lookupType(method).encode(request).finish());
}

export function decodeReply(bytes: Uint8Array): Reply {
  const type = messages.lookupType('Reply');
  return type.toObject(type.decode(bytes));
}
