import {UsageError} from '../../../query/errors.ts';

/** A Spark Connect server, as a connection string describes it. */
export type Remote = {
  /** `host:port`. It is all that messages may show, since the rest can be secret. */
  address: string;
  loopback: boolean;
  tls: boolean;
  token?: string;
  user?: string;
  /** Parameters that Spark's own clients pass on to the server or to a proxy before it. */
  headers: Record<string, string>;
};

const defaultPort = 15002;
const example = 'sc://host:15002, or sc://host:443/;use_ssl=true;token=TOKEN';
const connectionString = /^sc:\/\/(?<host>[\w.-]+|\[[\da-f:]+\])(?::(?<port>\d{1,5}))?\/?(?<parameters>;.*)?$/i;
const parameter = /^(?<key>[\w.-]+)=(?<value>.*)$/;
const loopbackHost = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/i;
const headerValue = /^[ -~]*$/;

/** Never repeats the string: a slip in it could put the token anywhere. */
function addressError(reason: string): UsageError {
  return new UsageError(`The Spark address (--remote or SPARK_REMOTE) ${reason}. Write it as ${example}.`);
}

function decoded(value: string): string | undefined {
  try {
    return decodeURIComponent(value);
  } catch {
    return undefined;
  }
}

function parseParameter(text: string): [string, string] {
  const {key, value = ''} = parameter.exec(text)?.groups ?? {};
  const plain = decoded(value);
  if (key === undefined) throw addressError('has a parameter that is not key=value');
  if (plain === undefined || !headerValue.test(plain)) throw addressError('has a value that is not URL-encoded ASCII');
  return [key.toLowerCase(), plain];
}

export function parseRemote(text: string | undefined): Remote {
  if (!text) throw new UsageError(`--engine spark needs a server. Set --remote or SPARK_REMOTE to ${example}.`);
  const {host, port = defaultPort, parameters = ''} = connectionString.exec(text.trim())?.groups ?? {};
  if (host === undefined) throw addressError('is not a connection string');
  if (Number(port) < 1 || Number(port) > 65_535) throw addressError('has a port outside 1 to 65535');

  const given = Object.fromEntries(parameters.split(';').filter(Boolean).map(parseParameter));
  // A session of our own keeps our views and settings out of the user's, so `session_id` is not taken up.
  const {use_ssl: useSsl, token, user_id: user, user_agent: _agent, session_id: _session, ...headers} = given;
  if (useSsl !== undefined && !/^(?:true|false)$/i.test(useSsl))
    throw addressError('has a use_ssl that is not true or false');
  const loopback = loopbackHost.test(host);
  // As in Spark's own clients, a token never leaves this machine unencrypted.
  const tls = useSsl?.toLowerCase() === 'true' || (Boolean(token) && !loopback);
  return {address: `${host}:${port}`, loopback, tls, token, user, headers};
}
