import {testParity} from '../../support/parity.ts';
import {remote} from './support.ts';

// Each query costs Spark a job, so a general analysis is asked of one log, and one cell of each result is followed down.
testParity({source: {engine: 'spark', remote}, drills: 1});
