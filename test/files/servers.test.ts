import assert from 'node:assert/strict';
import {createHash} from 'node:crypto';
import {chmodSync, existsSync, readFileSync, symlinkSync} from 'node:fs';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import {machineLogs} from '../../src/config/machine-logs.ts';
import {remotePathOf} from '../../src/query/remote-paths.ts';
import {numbered, range, rowsOf, site} from '../support/engine.ts';

/** Each host's home is a folder of `hosts`, and files beside it make it refuse or drop connections. */
const ssh = `#!/bin/sh
[ "$1" = -G ] && exit
echo "$*" >> calls
while [ "$1" != -- ]; do shift; done
home=$PWD/hosts/\${2#*@}
if [ ! -d "$home" ] || [ -e "$home.down" ]; then echo "ssh: connect to host $2 port 22: Connection refused" >&2; exit 255; fi
echo $$ > "$home.pid"
cd "$home"
echo 'Welcome!'
if [ -e "$home.drops" ]; then $3 | { dd bs=1 count=9000 2>/dev/null; kill $$; }; else $3 | tee -a "$home.sent"; fi
`;

/** Prints the entries after a cursor, which here is a line number. */
const journalctl = `#!/bin/sh
echo "$*" >> "$JOURNAL.calls"
for arg; do case $arg in --after-cursor=*) after=\${arg#*=c};; --unit=*) unit=\${arg#*=};; esac; done
case $* in *json*) ;; *) cat "$JOURNAL.hint" >&2 2>/dev/null;; esac
tail -n +$((\${after:-0} + 1)) "$JOURNAL" | grep -F "$unit" || echo '-- No entries --'
`;

const {PATH} = process.env;

function servers(files) {
  const space = site({...files, 'bin/ssh': ssh, 'bin/journalctl': journalctl});
  for (const name of ['ssh', 'journalctl']) chmodSync(space.path(`bin/${name}`), 0o755);
  Object.assign(process.env, {PATH: `${space.path('bin')}:${PATH}`, JOURNAL: space.path('entries')});
  const text = name => readFileSync(space.path(name), 'latin1');
  return {
    ...space,
    text,
    numbers: async (...read) => (await space.column(read[0], 'n', read[1])).sort((a, b) => a - b),
  };
}

/** Lines that do not compress much, so that what travels can be measured. */
const noisy = (first, count) =>
  numbered(first, count).replaceAll(
    /"n":(\d+)/g,
    (all, n) => `${all},"id":"${createHash('sha1').update(n).digest('hex')}"`,
  );

const damageOf = ({files}) => files.flatMap(({path, damage}) => (damage ? [`${path}: ${damage}`] : []));

test('a path names a server unless it is local, a URL or could pass for an option', () => {
  servers({'a:b.log': ''});
  assert.deepEqual(remotePathOf('ada@[::1]:/x').server, {host: '::1', destination: 'ada@::1', prefix: 'ada@[::1]:'});
  assert.equal(remotePathOf('web1:journal:nginx').unit, 'nginx');
  for (const path of ['a:b.log', 'a:*.log', './h:x', 's3://b/k', '-v:x', 'u@-v:x', '-v@h:x', 'a b:x', '$(a):x']) {
    assert.equal(remotePathOf(path), undefined, path);
  }
});

test('like files of two hosts count twice, each host has one connection, and one that is down is named', async () => {
  const log = numbered(0, 2);
  const {rows, visit, text} = servers({
    'hosts/a1/logs/x.log': log,
    'hosts/a1/y.log': numbered(2, 1),
    'hosts/a2/logs/x.log': log,
  });
  const paths = ['a1:logs', 'a1:~/y.log', 'ada@a2:logs/', 'a3:logs'];
  assert.deepEqual(await rows(paths, ['n', '_host', '_file']), [
    [0, 'a1', 'a1:logs/x.log'],
    [1, 'a1', 'a1:logs/x.log'],
    [2, 'a1', 'a1:y.log'],
    [0, 'a2', 'ada@a2:logs/x.log'],
    [1, 'a2', 'ada@a2:logs/x.log'],
  ]);
  assert.deepEqual(
    text('calls')
      .match(/(?<=-- )\S+/g)
      .sort(),
    ['a1', 'a3', 'ada@a2'],
  );
  assert.doesNotMatch(text('calls'), /HostKey|KnownHosts/i);
  assert.deepEqual(damageOf(await visit(paths)), ['a3:logs: ssh: connect to host a3 port 22: Connection refused']);
  await assert.rejects(visit('a1:nothing'), /a1:nothing: no such file or folder/);
});

test('names stay text, and globs, links and hidden names work as they do locally', async () => {
  const odd = ["it's $(touch ran) `touch ran`.log", '-rf.log', 'two\nlines|é.log', '*.log', 'b\\"; touch ran.log'];
  const {numbers, path} = servers({
    ...Object.fromEntries(odd.map((name, n) => [`hosts/b/odd/${name}`, numbered(n, 1)])),
    'hosts/b/odd/.hidden.log': numbered(9, 1),
    'hosts/b/d/e/f/1.log': numbered(10, 1),
    'hosts/b/d/g/2.log': numbered(11, 1),
    'hosts/b/d/g/3.txt': numbered(12, 1),
  });
  symlinkSync('2.log', path('hosts/b/d/g/link.log'));
  assert.deepEqual(await numbers('b:odd'), range(0, 5));
  assert.deepEqual(await numbers(odd.map(name => `b:odd/${name}`).slice(2)), [2, 3, 4]);
  assert.deepEqual(await numbers(["b:odd/it's $(touch ran)*", 'b:odd/.h*']), [0, 9]);
  assert.deepEqual(await numbers('b:d/**/*.log'), [10, 11]);
  assert.deepEqual(await numbers('b:d/{e,h}'), [10]);
  assert.deepEqual(await numbers('b:d/?/[!2l].*'), [12]);
  assert.ok(!existsSync(path('hosts/b/ran')));
});

test('only new bytes travel, compressed, through each kind of rotation and an edit', async () => {
  const {numbers, append, rename, write, text} = servers({'hosts/c/logs/a.log': noisy(0, 1000)});
  let before = 0;
  async function expect(wanted, maxBytes) {
    assert.deepEqual(await numbers('c:logs'), wanted);
    const sent = text('hosts/c.sent').length;
    assert.ok(sent - before < maxBytes, `${sent - before} bytes`);
    before = sent;
  }
  await expect(range(0, 1000), noisy(0, 1000).length / 2);
  await expect(range(0, 1000), 400);
  append('hosts/c/logs/a.log', noisy(1000, 5));
  await expect(range(0, 1005), 2000);
  write('hosts/c/logs/a.log.1', noisy(0, 1006));
  write('hosts/c/logs/a.log', noisy(1006, 2));
  await expect(range(0, 1008), 3000);
  rename('hosts/c/logs/a.log.1', 'hosts/c/logs/a.log.2');
  write('hosts/c/logs/a.log.3.gz', gzipSync(noisy(1008, 1)));
  write('hosts/c/logs/core', Buffer.concat(range(0, 60_000).map(n => createHash('sha1').update(`${n}`).digest())));
  await expect(range(0, 1009), 70_000);
  write('hosts/c/logs/a.log.2', noisy(0, 1006).replace('"n":500,', '"n":499,') + noisy(1009, 1));
  await expect(range(0, 1010).with(500, 499), 50_000);
});

test('a connection that keeps dropping loses and doubles nothing', async () => {
  const {visit, numbers, remove} = servers({
    'hosts/d/a.log': noisy(0, 1000),
    'hosts/d.drops': '',
    'other.log': numbered(1000, 1),
  });
  const paths = ['d:a.log', 'other.log'];
  assert.deepEqual(damageOf(await visit(paths, {db: 'a.db'})), ['d:a.log: the connection was lost']);
  remove('hosts/d.drops');
  assert.deepEqual(await numbers(paths, {db: 'a.db'}), range(0, 1001));
});

test('following keeps the rows of a host that goes down, and reconnects', async t => {
  const {visit, append, write, remove, text} = servers({'hosts/e/a.log': numbered(0, 2)});
  const load = {following: true};
  await visit('e:a.log', {load}, async (_, engine) => {
    write('hosts/e.down', '');
    process.kill(-Number(text('hosts/e.pid')));
    append('hosts/e/a.log', numbered(2, 1));
    const down = await engine.load(load);
    assert.equal(down.tables.log.rows, 2);
    assert.match(damageOf(down).join(), /refused; only what was fetched before is shown/);
    remove('hosts/e.down');
    const later = Date.now() + 5000;
    t.mock.method(Date, 'now', () => later);
    const up = await engine.load(load);
    assert.deepEqual([damageOf(up), (await rowsOf(engine, up.tables.log, 'n')).flat()], [[], [0, 1, 2]]);
  });
});

test('the journal is read on from its cursor, here and on a server, and a partial view is a problem', async () => {
  const entry = n =>
    `{"__CURSOR":"c${n}","__REALTIME_TIMESTAMP":"171456000${n}000000","_SYSTEMD_UNIT":"${n % 2 ? 'web' : 'db'}.service","MESSAGE":"m${n}"}\n`;
  const {column, visit, append, write, text} = servers({entries: [1, 2, 3].map(entry).join(''), 'hosts/f/x': ''});
  assert.deepEqual(await column('journal:', 'MESSAGE'), ['m1', 'm2', 'm3']);
  append('entries', entry(4));
  for (const _ of ['new', 'none']) assert.deepEqual(await column('journal:', 'MESSAGE'), ['m1', 'm2', 'm3', 'm4']);
  assert.deepEqual(text('entries.calls').match(/c\d/g), ['c3', 'c4']);
  assert.deepEqual(await column('f:journal:web', 'MESSAGE'), ['m1', 'm3']);
  assert.match((await visit('journal:typo')).notes.join(), /no entries of the unit typo/);
  write('entries.hint', 'Hint: You are currently not seeing messages from other users and the system.\n');
  assert.match(
    damageOf(await visit(['journal:web', 'journal:theirs'])).join(),
    /theirs: this user may read only their own/,
  );
});

test('the logs of a machine are offered with their rotations, and binary files are not', () => {
  const {path} = servers({
    'log/syslog': 'a\n',
    'log/syslog.1': 'b\n',
    'log/nginx/a.log': 'c\n',
    'log/wtmp': '\0\0',
    'log/empty': '',
  });
  const offered = machineLogs(path('log')).filter(({name}) => name !== 'journal');
  assert.deepEqual(offered.map(({paths, bytes}) => [paths, bytes]).sort(), [
    [[path('log/nginx')], 2],
    [[path('log/syslog*')], 4],
  ]);
});
