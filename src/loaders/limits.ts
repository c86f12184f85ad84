export const maxRecordBytes = 16 * 1024 * 1024;
export const tooLong = 'the record is over the limit of 16 MiB';

export const maxLevels = 64;
export const tooDeep = `the record is nested over the limit of ${maxLevels} levels`;

export const maxFields = 1900;
/** Holds the fields past the limit, as one JSON object. */
export const overflowField = '_overflow';

/** How much of a rejected record's text is kept. */
export const maxRejectCharacters = 2000;
