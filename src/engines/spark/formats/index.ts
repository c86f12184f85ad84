import {access} from './access.ts';
import {csv} from './csv.ts';
import type {LineFormat} from './format.ts';
import {json} from './json.ts';
import {text} from './text.ts';

/** The loaders' formats that have SQL, by name. */
export const lineFormats: Partial<Record<string, LineFormat>> = {csv, json, access, log4j: text, logfmt: text, text};
