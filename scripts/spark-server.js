// A Spark Connect server of our own on loopback, and the tests that need one.
import {spawn, spawnSync} from 'node:child_process';
import {randomUUID} from 'node:crypto';
import {once} from 'node:events';
import {existsSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync} from 'node:fs';
import {connect, createServer} from 'node:net';
import {tmpdir} from 'node:os';
import {join, resolve} from 'node:path';
import {setTimeout as sleep} from 'node:timers/promises';

const pyspark = 'pyspark==4.0.1';
export const environment = resolve('.venv-spark');
export const loopback = '127.0.0.1';
/** Only a failure waits this long, for the server or for a screen. */
const patienceMs = 300_000;

export function run(command, ...args) {
  const {status, error, stdout} = spawnSync(command, args, {encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit']});
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${error?.message ?? stdout}`);
  return stdout.trim();
}

/** Gives the folder that Spark is in. */
export function installSpark() {
  const python = join(environment, 'bin/python');
  const receipt = join(environment, pyspark);
  if (!existsSync(receipt)) {
    console.log(`Installing ${pyspark} into ${environment}`);
    run('python3', '-m', 'venv', '--clear', environment);
    run(python, '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', pyspark);
    writeFileSync(receipt, '');
  }
  return run(python, '-c', 'import pyspark; print(pyspark.__path__[0])');
}

export async function freePort() {
  const server = createServer().listen(0, loopback);
  await once(server, 'listening');
  const {port} = server.address();
  await once(server.close(), 'close');
  return port;
}

function sparkCommand(home, port, otherSettings) {
  const settings = {
    'spark.connect.grpc.binding.address': loopback,
    'spark.connect.grpc.binding.port': port,
    'spark.driver.host': loopback,
    'spark.log.level': 'WARN',
    'spark.ui.enabled': false,
    // On small files the time goes into planning, compiling and describing plans for a UI that nobody opens.
    'spark.sql.adaptive.enabled': false,
    'spark.sql.codegen.wholeStage': false,
    'spark.sql.maxPlanStringLength': 1000,
    'spark.sql.ui.explainMode': 'simple',
    'spark.sql.ui.retainedExecutions': 5,
    'spark.ui.retainedJobs': 20,
    'spark.ui.retainedStages': 20,
    'spark.sql.shuffle.partitions': 2,
    // Small enough that the tests' files are read in several pieces, as real ones are.
    'spark.sql.files.maxPartitionBytes': '256k',
    'spark.sql.files.openCostInBytes': '16k',
    ...otherSettings,
  };
  return [
    join(home, 'bin/spark-submit'),
    '--class=org.apache.spark.sql.connect.service.SparkConnectServer',
    '--master=local[2]',
    '--driver-memory=3g',
    '--driver-java-options=-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC',
    ...Object.entries(settings).flatMap(([key, value]) => ['--conf', `${key}=${value}`]),
  ];
}

/** Servers that keep their files and logs in one temporary folder. */
export class Servers {
  folder = mkdtempSync(join(tmpdir(), 'logdrill-spark-'));
  #started = [];

  /** Starts a command, and waits until it listens on a port. */
  async start(name, port, command, env = {}) {
    // The server lives only while its stdin is open, so it ends with this process even if that is killed.
    const tether = 'exec 3<&0; "$@" & server=$!; (read -r _ <&3; kill -9 $server) & wait $server';
    const log = join(this.folder, `${name}.log`);
    const output = openSync(log, 'w');
    const server = spawn('sh', ['-c', tether, 'sh', ...command], {
      cwd: this.folder,
      stdio: ['pipe', output, output],
      env: {...process.env, ...env},
    });
    this.#started.push({name, server, log, stopped: once(server, 'exit')});
    const deadline = Date.now() + patienceMs;
    while (server.exitCode === null && Date.now() < deadline) {
      const socket = connect(port, loopback);
      const isListening = await once(socket, 'connect').then(Boolean, () => false);
      socket.destroy();
      if (isListening) return;
      await sleep(250);
    }
    throw new Error(`${name} did not start. The tests need Java 17 or 21.`);
  }

  /** Gives the server's address. */
  async startSpark(home, settings = {}, env = {}) {
    const [port, token] = [await freePort(), randomUUID()];
    await this.start('Spark', port, sparkCommand(home, port, {'spark.local.dir': this.folder, ...settings}), {
      ...env,
      // With this set, spark-submit would be a client.
      SPARK_REMOTE: undefined,
      SPARK_HOME: home,
      SPARK_LOCAL_IP: loopback,
      SPARK_CONNECT_AUTHENTICATE_TOKEN: token,
    });
    return `sc://${loopback}:${port}/;token=${token}`;
  }

  async stop() {
    for (const {name, server, log, stopped} of this.#started.toReversed()) {
      if (server.exitCode !== null) console.error(`${name} ended early.\n${readFileSync(log, 'utf8').slice(-10_000)}`);
      server.stdin.end();
      await stopped;
    }
    rmSync(this.folder, {recursive: true, force: true});
  }
}

export async function runTests(files, env) {
  const tests = spawn(
    process.execPath,
    ['--import=tsx', '--test', '--test-concurrency=1', '--test-reporter=spec', ...files],
    {stdio: 'inherit', env: {...process.env, LOGDRILL_TEST_PATIENCE: String(patienceMs), ...env}},
  );
  const [status] = await once(tests, 'exit');
  process.exitCode = status ?? 1;
}
