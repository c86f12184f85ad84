const uuid = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** Whether a piece of a path names one thing among many. `v2`, `oauth2` and `html5-video` do not. */
function isId(piece: string): boolean {
  if (/^\d+(?:[-_.,:]\d+)*$/.test(piece) || uuid.test(piece) || /\w(?:@|%40)[\w-]+\.\w/.test(piece)) return true;
  if (/^[\da-f]{16,}$/i.test(piece)) return true;
  if (!/\d/.test(piece)) return false;
  if (/^[\da-f]{6,}$/i.test(piece) || /^[a-z]{1,10}[-_:]?\d{3,}(?:[-_]\d+)*$/i.test(piece)) {
    return !/^(?:sha|md|x|h|rfc|iso|utf|base|aes|rsa|win)-?\d{3,4}$/i.test(piece);
  }
  // A random token changes between letters and digits far more often than a name does.
  return piece.split(/[-_]/).some(part => {
    const changes = part.match(/\d[a-z]|[a-z]\d/gi)?.length ?? 0;
    const isMixedCase = /[a-z][A-Z]/.test(part) && /[A-Z]{2}|\d[a-z]/.test(part);
    return /^[a-z\d=+]{8,}$/i.test(part) && (changes >= 3 || (changes >= 1 && (part.length >= 20 || isMixedCase)));
  });
}

function routeSegment(segment: string): string {
  const [, stem = segment, ending = ''] = /^(.+?)((?:\.[a-z][a-z\d]{0,4})+)$/i.exec(segment) ?? [];
  if (!/[\d@]/.test(segment) && segment.length < 16) return segment;
  if (/@|%40/.test(segment) && isId(segment) && !/@\dx\./.test(segment)) return ':id';
  // A built file keeps its name around the hash of its contents: `app.3f9a1c2b.js`.
  const hashed = ending === '' ? null : /^([a-z][a-z._-]*[.-])(?=[a-f]*\d)[\da-f]{8,}$/i.exec(stem);
  if (hashed) return `${hashed[1]}:id${ending}`;
  return isId(stem) ? `:id${ending}` : segment;
}

/** A request's path without its host and query, and with each id as `:id`. */
export function routeOf(target: string): string {
  const path = target.replace(/^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i, '').replace(/[?#;][^]*/, '');
  return path === '' && target !== '' ? '/' : path.split('/').map(routeSegment).join('/');
}

/** The site of a referring address, in lower case and without its port; null for `-` and anything else. */
export function hostOf(address: string): string | null {
  const host = /^(?:[a-z][a-z\d+.-]*:)?\/\/(?:[^/?#@]*@)?(\[[^\]/]+\]|[^/?#:\s]+)/i.exec(address)?.[1];
  return (host ?? /^((?:[\w-]+\.)+[a-z]{2,})(?:[:/?#]|$)/i.exec(address)?.[1])?.toLowerCase() ?? null;
}
