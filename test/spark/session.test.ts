import assert from 'node:assert/strict';
import {once} from 'node:events';
import {createServer} from 'node:net';
import {test} from 'node:test';
import {status} from '@grpc/grpc-js';
import {decimal, int64} from '@uwdata/flechette';
import {parseRemote} from '../../src/engines/spark/connect/remote.ts';
import {Session} from '../../src/engines/spark/connect/session.ts';
import {sql} from '../../src/query/sql.ts';
import {batchReply, fieldOf, mockServer} from './mock-server.ts';

function sessionOn(context, remote, options) {
  const session = new Session(parseRemote(remote), options);
  context.after(() => session.close());
  return session;
}

function answering(...replies) {
  return call => {
    for (const reply of replies) call.write(reply);
    call.end();
  };
}

test('rows of several batches keep every digit, and values travel apart from the text', async t => {
  const types = {id: int64(), price: decimal(10, 2)};
  const server = await mockServer(t, {
    ExecutePlan: answering(
      batchReply({id: [2053013555631882655n, 7n], price: [9.99, 12], brand: ['삼성', null]}, types),
      Buffer.alloc(0),
      batchReply({id: [null], price: [null], brand: ['lg']}, types),
    ),
  });
  const rows = await sessionOn(t, server.remote).rows(sql`SELECT * FROM log WHERE brand <> ${"o'neill"}`);
  assert.deepEqual(rows, [
    [2053013555631882655n, 9.99, '삼성'],
    [7, 12, null],
    [null, null, 'lg'],
  ]);
  const statement = fieldOf(server.calls.at(-1).request, 3, 1, 10);
  assert.equal(String(fieldOf(statement, 1)), 'SELECT * FROM log WHERE brand <> :p1');
  assert.equal(String(fieldOf(statement, 4, 2, 1, 13)), "o'neill");
});

test('the token and unknown parameters are sent as headers, and closing releases the session', async t => {
  const server = await mockServer(t, {ExecutePlan: answering()});
  const session = new Session(parseRemote(`${server.remote}/;token=s3%2Fcret;x-cluster=blue;user_id=ana`));
  await session.rows(sql`SELECT 1`);
  await session.close();
  assert.deepEqual(
    server.calls.map(({name, headers, request}) => [
      name,
      headers.authorization,
      headers['x-cluster'],
      String(fieldOf(request, 2, 1)),
    ]),
    ['Config', 'ExecutePlan', 'ReleaseSession'].map(name => [name, 'Bearer s3/cret', 'blue', 'ana']),
  );
});

test('an abort interrupts the running operation on the server', async t => {
  const controller = new AbortController();
  const server = await mockServer(t, {ExecutePlan: () => controller.abort()});
  const session = new Session(parseRemote(server.remote));
  await assert.rejects(session.rows(sql`SELECT 1`, controller.signal), {name: 'AbortError'});
  await session.close();
  const [, execute, interrupt] = server.calls;
  assert.equal(interrupt.name, 'Interrupt');
  assert.deepEqual(fieldOf(interrupt.request, 6), fieldOf(execute.request, 6));
});

test('a reader that stops early holds the server back, and then interrupts it', async t => {
  const reply = batchReply({text: ['x'.repeat(100_000)]});
  let written = 0;
  const server = await mockServer(t, {
    async ExecutePlan(call) {
      for (; written < 2000; written++) if (!call.write(reply)) await once(call, 'drain');
      call.end();
    },
  });
  let taken = 0;
  const session = new Session(parseRemote(server.remote));
  for await (const _ of session.batches(sql`SELECT 1`)) if (++taken === 20) break;
  await session.close();
  assert.ok(written < 500, `${written} batches were sent`);
  assert.equal(server.calls.at(-2).name, 'Interrupt');
});

test('a server that is down is named, without the token', async t => {
  const server = await mockServer(t);
  server.stop();
  await assert.rejects(sessionOn(t, `${server.remote}/;token=hush`).rows(sql`SELECT 1`), ({name, message}) => {
    assert.equal(name, 'DataError');
    assert.match(message, new RegExp(`127.0.0.1:${server.port} cannot be reached.*ECONNREFUSED`));
    return !message.includes('hush');
  });
});

test('a refusal does not repeat the token, even if the server does', async t => {
  const server = await mockServer(t, {
    Config: (_, reply) => reply({code: status.UNAUTHENTICATED, details: 'hush has expired'}),
  });
  await assert.rejects(sessionOn(t, `${server.remote}/;token=hush`).rows(sql`SELECT 1`), {
    message: /refused us \(\*\*\* has expired\)\. Check the token/,
  });
});

test('a server that dies in the middle of a result is an error, not a short result', async t => {
  const server = await mockServer(t, {ExecutePlan: call => call.write(batchReply({n: [1]}))});
  const batches = sessionOn(t, server.remote).batches(sql`SELECT 1`);
  await batches.next();
  server.stop();
  await assert.rejects(batches.next(), {name: 'DataError', message: /went away/});
});

test('a server that takes the connection and says nothing is given up', async t => {
  const sockets = [];
  const mute = createServer(socket => sockets.push(socket)).listen(0, '127.0.0.1');
  await once(mute, 'listening');
  t.after(() => {
    mute.close();
    for (const socket of sockets) socket.destroy();
  });
  const session = sessionOn(t, `sc://127.0.0.1:${mute.address().port}`, {pingTimeoutMs: 200});
  await assert.rejects(session.rows(sql`SELECT 1`), {name: 'DataError', message: /does not answer/});
});

test('use_ssl never falls back to plain text', async t => {
  const server = await mockServer(t);
  await assert.rejects(sessionOn(t, `${server.remote}/;use_ssl=true`).rows(sql`SELECT 1`), {message: /offers TLS/});
  assert.deepEqual(server.calls, []);
});

test("Spark's own errors lose their plan and keep their name", async t => {
  const details = '[UNRESOLVED_COLUMN] No column `nope`. SQLSTATE: 42703; line 1;\nProject [nope]\n+- OneRowRelation';
  const server = await mockServer(t, {ExecutePlan: call => call.emit('error', {code: status.INTERNAL, details})});
  await assert.rejects(sessionOn(t, server.remote).rows(sql`SELECT nope`), {
    message: 'Spark: [UNRESOLVED_COLUMN] No column `nope`.',
    condition: 'UNRESOLVED_COLUMN',
  });
});
