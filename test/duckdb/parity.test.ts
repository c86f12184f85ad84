import {testParity} from '../support/parity.ts';

testParity({source: {engine: 'duckdb'}, again: ['overview', 'rows', 'findings', 'patterns', 'sessions', 'funnel']});
