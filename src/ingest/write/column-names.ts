/** Gives each field a column as `Field.column` describes it, unlike those taken already and unlike each other. */
export function columnNamer(taken: Iterable<string> = []): (field: string) => string {
  const used = new Set([...taken].map(column => column.toLowerCase()));
  return field => {
    const stem = field.replaceAll(/[`\p{Cc}\p{Cs}]/gu, '').replace(/^_+/, '') || 'field';
    let column = stem;
    for (let copy = 2; used.has(column.toLowerCase()); copy++) column = `${stem}_${copy}`;
    used.add(column.toLowerCase());
    return column;
  };
}
