import {knownPlaces, serviceWords} from './known-places.ts';

export type ExtraWords = {places?: readonly string[]; stopWords?: readonly string[]};

/** Replaces a removed word. No word contains it, so the neighbours cannot join into a new one. */
const gap = '\n';

/** macOS writes Hangul decomposed, which looks the same and compares unequal. */
const composed = (text: string) => text.normalize('NFC');

function longestFirst(words: readonly string[]): string[] {
  return [...new Set(words.map(composed))].sort((a, b) => b.length - a.length);
}

/** Finds the places in a channel's name, where words run together. Each place is given once. */
export function placeFinder({places = [], stopWords = []}: ExtraWords = {}): (channel: string) => string[] {
  const unwanted = new Set(stopWords.map(composed));
  const known = longestFirst([...knownPlaces().filter(place => !unwanted.has(place)), ...places]);
  const dropped = longestFirst([...serviceWords, ...stopWords]);
  return channel => {
    const found: string[] = [];
    let rest = composed(channel);
    for (const place of known) {
      if (!rest.includes(place)) continue;
      found.push(place);
      rest = rest.replaceAll(place, gap);
    }
    for (const word of dropped) rest = rest.replaceAll(word, gap);
    return [...new Set([...found, ...(rest.match(/\p{L}{2,}/gu) ?? [])])];
  };
}
