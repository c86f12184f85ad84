/**
 * Replacements that make many messages equal without changing any one's shape, for an engine to apply before it
 * looks for distinct values. They mean the same in Java and JavaScript.
 */
export const simplifications: [pattern: string, replacement: string][] = [
  // Only the first line counts.
  [String.raw`([!-~][^\n]*)\n[\s\S]*`, '$1'],
  // A UUID and a long hex number are values.
  [String.raw`(?<![^ =(\[,])[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}(?![^ )\],])`, '0a0a0a0a'],
  [String.raw`(?<![^ =(\[,])(?=\d{0,15}[a-f])[\da-f]{8,}(?![^ )\],])`, '0a0a0a0a'],
  // One digit is like another, except in a word such as `eth1`.
  [String.raw`(?<![A-Za-z_]\d?)[1-9]|[1-9](?=\d\d)|(?<=\d)[1-9](?=\d)`, '0'],
];
