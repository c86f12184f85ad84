/**
 * Replacements that make many messages equal without changing any one's shape, for an engine to apply before it
 * looks for distinct values. They mean the same in Java and JavaScript. `tokens.ts` never looks past the first line,
 * tells no digit from another, and takes every UUID and long hex number for a value.
 */
export const simplifications: [pattern: string, replacement: string][] = [
  [String.raw`([!-~][^\n]*)\n[\s\S]*`, '$1'],
  ['[1-9]', '0'],
  [String.raw`(?<![^ =(\[,])(?=[a-f]{0,7}0)[0a-f]{8}(?:-[0a-f]{4}){3}-[0a-f]{12}(?![^ )\],])`, '0a0a0a0a'],
  [String.raw`(?<![^ =(\[,])(?=[a-f]{0,7}0)(?=0{0,7}[a-f])[0a-f]{8,}(?![^ )\],])`, '0a0a0a0a'],
];
