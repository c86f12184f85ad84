export const rowsView = (table: string) => `_${table}`;
export const groupedView = (table: string) => `_${table}_grouped`;
export const quartersView = (table: string) => `_${table}_quarters`;
export const badLinesView = '_bad_lines';
