import type {ComputedGroup} from '../../query/computed.ts';

const maxSlots = 30;
export const slotNames = Array.from({length: maxSlots}, (_, at) => `slot${at + 1}`);

export type Computation = ComputedGroup['computation'];

/** The fields that each computation can read, best first, and the fields that it gives. */
export const computations: Record<Computation, {reads: string; gives: string[]}> = {
  pattern: {reads: 'body message msg', gives: ['pattern', ...slotNames]},
  route: {reads: 'path request_path url_path url.path request_uri request.uri req.url uri url', gives: ['route']},
  agent: {
    reads: 'agent user_agent http_user_agent user-agent user_agent.original req.headers.user-agent ua',
    gives: ['browser', 'os', 'device', 'bot'],
  },
  referer: {reads: 'referer referrer http_referer http_referrer req.headers.referer', gives: ['referer_host']},
  geo: {
    reads: 'ip client_ip remote_ip remote_addr ip_address src_ip source.ip client.ip',
    gives: ['country', 'city', 'network'],
  },
};

/** Why a log lacks a computed field, as a sentence; undefined for any other name. */
export function whyNotComputed(name: string): string | undefined {
  const [computation, {reads = ''} = {}] =
    Object.entries(computations).find(([, {gives}]) => gives.includes(name)) ?? [];
  if (computation === 'geo') return `--geo FILE.mmdb adds ${name} from IP addresses.`;
  return computation && `${name} is computed from a field of text named ${reads.split(' ')[0]}, and the log has none.`;
}
