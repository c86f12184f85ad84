import {join} from 'node:path';
import envPaths from 'env-paths';

const defaultPaths = envPaths('logdrill', {suffix: ''});

export function configFolder(): string {
  return process.env.LOGDRILL_CONFIG || defaultPaths.config;
}

/** The demo logs can be written again at any time, so they live with the cache. */
export function demoFolder(): string {
  return join(process.env.LOGDRILL_CACHE || defaultPaths.cache, 'demos');
}
