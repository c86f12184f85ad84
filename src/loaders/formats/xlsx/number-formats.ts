// A sheet stores dates and times as numbers of days, and only the cell's format says so.

/** Writes a cell's stored number as text. */
export type NumberWriter = (stored: string) => string;

const dayMs = 86_400_000;

/** The formats that a workbook names by number alone (ECMA-376, 18.8.30). From 27 on they are East Asian and Thai. */
function builtInCode(id: number): string {
  const within = (...ranges: [number, number][]) => ranges.some(([first, last]) => id >= first && id <= last);
  if (id === 22) return 'y h';
  if (id === 46 || id === 79) return '[h]';
  if (within([18, 21], [32, 35], [45, 47], [75, 76], [78, 80])) return 'h';
  return within([14, 17], [27, 36], [50, 58], [71, 81]) ? 'y' : '';
}

/** Excel shows 15 digits, which hides the error in 0.30000000000000004. Integers keep every digit. */
export const plainNumber: NumberWriter = stored =>
  /^-?\d+$/.test(stored) || !Number.isFinite(Number(stored)) ? stored : String(Number(Number(stored).toPrecision(15)));

function clockText(ms: number): string {
  const hours = String(Math.floor(ms / 3_600_000)).padStart(2, '0');
  return hours + new Date(ms % 3_600_000).toISOString().slice(13, 23).replace('.000', '');
}

function dateWriter(parts: {hasDay: boolean; hasClock: boolean; isElapsed: boolean}, from1904: boolean): NumberWriter {
  return stored => {
    const days = Number(stored);
    if (!(days >= 0 && days < 2_957_004)) return plainNumber(stored);
    const ms = Math.round(days * dayMs);
    if (parts.isElapsed || (!parts.hasDay && days < 2)) return clockText(ms);
    // Excel counts a 29 February 1900, which there was not.
    const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days < 60 ? 31 : 30);
    const day = new Date(epoch + ms).toISOString().slice(0, 10);
    // A format that shows only the day does not take the time away.
    return parts.hasClock || ms % dayMs !== 0 ? `${day} ${clockText(ms % dayMs)}` : day;
  };
}

export function numberWriter(id: number, customCode: string | undefined, from1904: boolean): NumberWriter {
  const code = customCode ?? builtInCode(id);
  // Postcodes and article numbers.
  if (/^0{2,}$/.test(code))
    return stored => (/^\d+$/.test(stored) ? stored.padStart(code.length, '0') : plainNumber(stored));
  const isElapsed = /\[(h+|m+|s+)\]/i.test(code);
  const letters = code.replaceAll(/"[^"]*"|[\\_*].|\[[^\]]*\]|General/gi, '');
  const hasClock = /[hs]/i.test(letters);
  const hasDay = /[yd]/i.test(letters) || (!hasClock && /m/i.test(letters));
  return hasDay || hasClock || isElapsed ? dateWriter({hasDay, hasClock, isElapsed}, from1904) : plainNumber;
}
