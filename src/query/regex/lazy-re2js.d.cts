import type * as re2js from 're2js';

export function loadRe2js(): typeof re2js;
