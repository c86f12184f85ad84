import {isUtf8} from 'node:buffer';
import type {Kind} from '../catalogue/kind.ts';

const controlCharacters: Record<string, string> = {n: '\n', t: '\t', r: '\r'};

/** As Apache and nginx escape. Bytes that are no text, such as those of a TLS handshake, stay as they are written. */
export function withoutBackslashes(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replaceAll(/\\(["\\])|(?:\\x[\dA-Fa-f]{2}){1,4096}/g, (run, character?: string) => {
    if (character !== undefined) return character;
    const bytes = Buffer.from(run.replaceAll('\\x', ''), 'hex');
    return isUtf8(bytes) && bytes.every(byte => byte >= 32 && byte !== 127) ? bytes.toString() : run;
  });
}

/** As Go quotes a string, which is how logfmt does. */
export function withoutGoEscapes(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replaceAll(
    /\\(?:(["'\\/])|([ntr])|u([\dA-Fa-f]{4}))|(?:\\x[\dA-Fa-f]{2}){1,4096}/g,
    (run, same?: string, letter?: string, unit?: string) => {
      if (unit !== undefined) return String.fromCharCode(Number.parseInt(unit, 16));
      return same ?? controlCharacters[letter ?? ''] ?? Buffer.from(run.replaceAll('\\x', ''), 'hex').toString();
    },
  );
}

/** rsyslog writes a control character as `#` and three octal digits. Only the usual ones are undone, since `#001` is also a number. */
function withoutOctals(text: string): string {
  if (!text.includes('#0')) return text;
  return text.replaceAll(/#0(?:1[125]|33(?=\[))/g, code => String.fromCharCode(Number.parseInt(code.slice(1), 8)));
}

function withoutPercents(text: string): string {
  try {
    // CloudFront has escaped the escapes in some years.
    return decodeURIComponent(text.replaceAll('%2520', '%20'));
  } catch {
    return text;
  }
}

export function unescaped(text: string, field: string, {escapes}: Kind): string {
  if (escapes === undefined) return text;
  if (escapes === 'backslash') return withoutBackslashes(text);
  if (escapes === 'octal') return withoutOctals(text);
  if (field !== 'agent') return text;
  return escapes === 'plus' ? text.replaceAll('+', ' ') : withoutPercents(text);
}
