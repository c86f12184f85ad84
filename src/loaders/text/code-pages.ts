// Statistical detection needs a few hundred letters, and a log is mostly digits. So the two commonest code pages are
// known by the shape of their bytes, and the detector is asked only about the rest, and only about their words.

const doubleByte = /[\x81-\xfe][\x41-\xfe]|[\x80-\xff]/g;
/** The 2,350 everyday Hangul syllables. */
const syllable = /^[\xb0-\xc8][\xa1-\xfe]$/;
/** The rarer syllables that CP949 adds, the bare letters, and punctuation. */
const otherKorean = /^(?:[\x81-\xa4].|[\xa5-\xc6][\x41-\xa0])$/;

/** Undefined bytes, runs that no Western word has, letters that are more often damage, and torn UTF-8. */
const notWestern =
  /[\x81-\x83\x8d\x8f\x90\x9d\xfe\xff]|[\x80-\xff]{4}|^[\xc0-\xff]{3}|[\xc2\xc3](?![A-Za-z])|[\xe2\xf0][\x80-\xbf]/;

const minDistinctBytes = 6;

export function looksKorean(text: string): boolean {
  // Two accented capitals inside a Latin word have the bytes of a syllable.
  const words = wordsOf(text).filter(word => !/^[A-Za-z]+[\xc0-\xdf]{2}[A-Za-z]+$/.test(word));
  const characters = words.join(' ').match(doubleByte) ?? [];
  const syllables = characters.filter(pair => syllable.test(pair)).length;
  const others = characters.filter(pair => otherKorean.test(pair)).length;
  return syllables >= Math.max(2, 0.6 * characters.length) && syllables + others >= 0.9 * characters.length;
}

function looksWestern(text: string): boolean {
  const words = wordsOf(text);
  return words.filter(word => notWestern.test(word)).length <= words.length / 10;
}

/** The words that have a byte outside ASCII. */
function wordsOf(text: string): string[] {
  return (text.match(/[A-Za-z\x80-\xff]+/g) ?? []).filter(word => /[\x80-\xff]/.test(word));
}

/** The code page of bytes that are not UTF-8, where even one line can show it. */
export function plainlyCodePage(bytes: Buffer): string | undefined {
  const text = bytes.toString('latin1');
  if (looksKorean(text)) return 'cp949';
  return looksWestern(text) && !/[\xc2-\xf4][\x80-\xbf]/.test(text) ? 'windows-1252' : undefined;
}

const encodingByChardetName: Record<string, string> = {
  'EUC-KR': 'cp949',
  Shift_JIS: 'shift_jis',
  'EUC-JP': 'euc-jp',
  GB18030: 'gb18030',
  Big5: 'big5',
  'windows-1251': 'windows-1251',
  'KOI8-R': 'koi8-r',
  'ISO-8859-5': 'iso-8859-5',
  'ISO-8859-7': 'windows-1253',
  'windows-1253': 'windows-1253',
  'ISO-8859-8': 'windows-1255',
  'windows-1255': 'windows-1255',
  'windows-1256': 'windows-1256',
};

/** The code page of a file's head, or nothing if its odd bytes look like damage rather than text. */
export async function guessCodePage(bytes: Buffer): Promise<string | undefined> {
  const text = bytes.toString('latin1');
  if (looksKorean(text)) return 'cp949';
  if (looksWestern(text)) return 'windows-1252';
  if (new Set(text.match(/[\x80-\xfd]/g)).size < minDistinctBytes) return undefined;
  const {default: chardet} = await import('chardet');
  const words = Buffer.from(` ${wordsOf(text).join(' ')} `, 'latin1');
  const best = chardet.analyse(words).find(({name, confidence}) => name in encodingByChardetName && confidence > 10);
  return best && encodingByChardetName[best.name];
}
