import assert from 'node:assert/strict';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import {sourceName} from '../../src/query/paths.ts';
import {workspace} from '../support/cli.ts';

const line = (day, minute, text) =>
  `${new Date(Date.UTC(2024, 4, day, 0, minute)).toISOString().replace('T', ' ').slice(0, 19)},000 ${text}\n`;
const steady = [1, 2, 3, 4].flatMap(day => Array.from({length: 288}, (_, at) => line(day, 5 * at, 'INFO served')));
const onLastDay = (minute, count, text) => Array.from({length: count}, () => line(4, minute, text));

test('an alarm whose result is thrown away says on stderr what was found, and what came just before the errors', () => {
  const app = [...steady, ...onLastDay(840, 30, 'ERROR pool is empty'), ...onLastDay(842, 20, 'ERROR gave up')];
  const db = [...steady, ...onLastDay(838, 12, 'INFO waiting for a lock')];
  const {run} = workspace({'logs/app.log': app.sort().join(''), 'logs/db.log': db.sort().join('')});
  const {status, stderr} = run(['run', 'findings', 'logs', '--quiet', '--fail-if', 'findings > 0'], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  assert.equal(status, 3);
  assert.match(stderr, /14:00 +New error: "pool is empty".*\n.*\n.* 13:58 +New message: "waiting for a lock"/);
});

test('a heading names the servers', () => {
  assert.equal(sourceName({paths: ['web1:/var/log/nginx', 'ada@web2:/var/log/nginx/']}), 'nginx on web1, web2');
  assert.equal(sourceName({paths: [1, 2, 3, 4].map(n => `web${n}:logs/app.log`)}), 'app.log on 4 hosts');
  assert.equal(sourceName({paths: ['app.log', 'web1:app.log']}), 'app.log and 1 more');
});

test('a report that lacks a log does not call the day ordinary', () => {
  const text = steady.join('');
  const {run} = workspace({'logs/app.log': text, 'logs/db.log.gz': gzipSync(text).subarray(0, 30)});
  assert.match(
    run(['report', 'logs']).stdout,
    /logs\/db\.log\.gz was not read whole · Nothing unusual in the rest\nCompared with/,
  );
});
