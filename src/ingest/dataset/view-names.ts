export const rowsView = (table: string) => `_${table}`;
export const quartersView = (table: string) => `_${table}_quarters`;
export const rejectsView = '_rejects';
