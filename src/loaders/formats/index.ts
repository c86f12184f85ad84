import {access} from './access.ts';
import {aws} from './aws.ts';
import {csv} from './csv/csv.ts';
import type {TextFormat} from './format.ts';
import {journal} from './journal.ts';
import {json} from './json/json.ts';
import {cri, log4j, logfmt, syslog} from './layered.ts';
import {libsvm} from './libsvm.ts';
import {pattern} from './pattern.ts';
import {text} from './text.ts';
import {w3c} from './w3c.ts';

/** A file has the first format that recognises it, so the strictest come first. */
export const textFormats: readonly TextFormat[] = [
  pattern,
  json,
  journal,
  cri,
  w3c,
  aws,
  access,
  syslog,
  logfmt,
  libsvm,
  csv,
  log4j,
  text,
];
