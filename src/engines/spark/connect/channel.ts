import {Client, Metadata, credentials, status} from '@grpc/grpc-js';
import type {ServiceError} from '@grpc/grpc-js';
import {DataError} from '../../../query/errors.ts';
import {SparkError} from './errors.ts';
import {decodeReply, encode, pathOf} from './protocol.ts';
import type {Reply, Requests} from './protocol.ts';
import type {Remote} from './remote.ts';

export type Channel = {
  send<Method extends keyof Requests>(method: Method, request: Requests[Method], signal?: AbortSignal): Promise<void>;
  /** The server's replies, read no faster than they are taken. */
  execute(request: Requests['ExecutePlan'], signal?: AbortSignal): AsyncGenerator<Reply>;
  close(): void;
};

export type ChannelOptions = {
  /** How long the server may leave a ping unanswered before it counts as dead. */
  pingTimeoutMs?: number;
};

/** gRPC itself answers this, if only to say that it has no such method, however busy Spark is. */
const pingPath = '/grpc.health.v1.Health/Check';
const pingsPerTimeout = 4;
const asIs = (bytes: Buffer) => bytes;

function isServiceError(error: unknown): error is ServiceError {
  return error instanceof Error && 'code' in error && 'details' in error;
}

function toDataError({code, details}: ServiceError, {address, tls, token}: Remote, hasAnswered: boolean): DataError {
  const reason = (token ? details.replaceAll(token, '***') : details).replace(/\.? ?Resolution note:.*/s, '').trim();
  const server = `The Spark server at ${address}`;
  if (code === status.UNAUTHENTICATED || code === status.PERMISSION_DENIED) {
    const advice = token ? 'Check the token' : 'If it needs a token, add /;token=TOKEN to the address';
    return new DataError(`${server} refused us (${reason}). ${advice}.`);
  }
  if (code === status.UNIMPLEMENTED)
    return new DataError(`The server at ${address} is not Spark Connect 4 (${reason}).`);
  const isDisconnected = code === status.UNAVAILABLE || code === status.CANCELLED || reason.includes('RST_STREAM');
  if (!isDisconnected) return new SparkError(reason);
  if (hasAnswered) return new DataError(`${server} went away (${reason}).`);
  const advice = `Check that it is running, and that it ${tls ? 'offers TLS' : 'does not need /;use_ssl=true'}`;
  return new DataError(`${server} cannot be reached (${reason}). ${advice}.`);
}

export function openChannel(remote: Remote, {pingTimeoutMs = 8000}: ChannelOptions = {}): Channel {
  const client = new Client(
    `dns:${remote.address}`,
    remote.tls ? credentials.createSsl() : credentials.createInsecure(),
    {
      'grpc.max_receive_message_length': -1,
      // Calls fail at once between attempts to connect, also if the server is back.
      'grpc.max_reconnect_backoff_ms': 1000,
      'grpc.service_config_disable_resolution': 1,
      'grpc.enable_http_proxy': remote.loopback ? 0 : 1,
    },
  );
  const metadata = new Metadata();
  for (const [key, value] of Object.entries(remote.headers)) metadata.set(key, value);
  if (remote.token) metadata.set('authorization', `Bearer ${remote.token}`);
  let hasAnswered = false;

  /** Cancels a call when the signal says so or the server falls silent. A job may take hours, so calls have no deadline. */
  function watch(call: {cancel(): void}, signal: AbortSignal | undefined) {
    let hasTimedOut = false;
    const cancel = () => call.cancel();
    let pendingPing: {cancel(): void} | undefined;
    const ping = () => {
      const options = {deadline: Date.now() + pingTimeoutMs};
      pendingPing ??= client.makeUnaryRequest(pingPath, asIs, asIs, Buffer.alloc(0), metadata, options, error => {
        pendingPing = undefined;
        hasTimedOut ||= error?.code === status.DEADLINE_EXCEEDED;
        if (hasTimedOut) cancel();
      });
    };
    const timer = setInterval(ping, pingTimeoutMs / pingsPerTimeout).unref();
    signal?.addEventListener('abort', cancel);
    return {
      stop() {
        clearInterval(timer);
        pendingPing?.cancel();
        signal?.removeEventListener('abort', cancel);
        cancel();
      },
      toError(error: unknown): unknown {
        if (signal?.aborted) return signal.reason;
        if (hasTimedOut) return new DataError(`The Spark server at ${remote.address} does not answer.`);
        return isServiceError(error) ? toDataError(error, remote, hasAnswered) : error;
      },
    };
  }

  return {
    send: (method, request, signal) =>
      new Promise((resolve, reject) => {
        signal?.throwIfAborted();
        const call = client.makeUnaryRequest(pathOf(method), asIs, asIs, encode(method, request), metadata, error => {
          watcher.stop();
          if (error) return reject(watcher.toError(error));
          hasAnswered = true;
          resolve();
        });
        const watcher = watch(call, signal);
      }),

    async *execute(request, signal) {
      signal?.throwIfAborted();
      const bytes = encode('ExecutePlan', request);
      const call = client.makeServerStreamRequest(pathOf('ExecutePlan'), asIs, decodeReply, bytes, metadata);
      // Leaving early cancels the call, which then reports that to nobody.
      call.on('error', () => {});
      const watcher = watch(call, signal);
      try {
        yield* call;
      } catch (error) {
        throw watcher.toError(error);
      } finally {
        watcher.stop();
      }
    },

    close: () => client.close(),
  };
}
