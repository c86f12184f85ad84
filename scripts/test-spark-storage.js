// Runs Spark on `hdfs://` and `s3a://` paths: a NameNode, a DataNode and moto's S3 server, all on loopback.
// The first run downloads 600 MB of Hadoop's and Amazon's jars, for which it needs Maven.
import {existsSync, mkdirSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {environment, freePort, installSpark, loopback, run, runTests, Servers} from './spark-server.js';

/** The version of Hadoop that the pinned Spark has, and the SDK that it was built with. */
const artifacts = [
  'org.apache.hadoop:hadoop-client-minicluster:3.4.1',
  'org.apache.hadoop:hadoop-aws:3.4.1',
  'software.amazon.awssdk:bundle:2.24.6',
];
const pythonPackages = ['moto[s3]==5.2.7', 'flask', 'flask-cors'];

function installJar(artifact) {
  const folder = join(environment, 'jars');
  const jar = join(folder, `${artifact.split(':').slice(1).join('-')}.jar`);
  if (!existsSync(jar))
    run('mvn', '-q', '-B', 'dependency:copy', `-Dartifact=${artifact}`, `-DoutputDirectory=${folder}`);
  return jar;
}

function writeSettings(path, settings) {
  const properties = Object.entries(settings).map(
    ([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`,
  );
  writeFileSync(path, `<configuration>\n${properties.join('\n')}\n</configuration>\n`);
}

const home = installSpark();
run(
  join(environment, 'bin/python'),
  '-m',
  'pip',
  'install',
  '--quiet',
  '--disable-pip-version-check',
  ...pythonPackages,
);
const [hdfsJar, ...s3Jars] = artifacts.map(installJar);
const [nameNodePort, dataNodePort, s3Port] = [await freePort(), await freePort(), await freePort()];
// The keys below are made up, and nothing may look for others.
process.env.AWS_EC2_METADATA_DISABLED = 'true';

const servers = new Servers();
try {
  const settings = join(servers.folder, 'settings');
  const [hdfs, s3] = [`hdfs://${loopback}:${nameNodePort}`, `http://${loopback}:${s3Port}`];
  mkdirSync(settings);
  writeSettings(join(settings, 'core-site.xml'), {
    'fs.defaultFS': hdfs,
    'hadoop.tmp.dir': join(servers.folder, 'hadoop'),
    'fs.s3a.endpoint': s3,
    'fs.s3a.endpoint.region': 'us-east-1',
    'fs.s3a.path.style.access': true,
    'fs.s3a.aws.credentials.provider': 'org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider',
    'fs.s3a.access.key': 'test',
    'fs.s3a.secret.key': 'test',
  });
  writeSettings(join(settings, 'hdfs-site.xml'), {
    'dfs.replication': 1,
    // So that a test's file takes several blocks.
    'dfs.blocksize': 1024 * 1024,
    'dfs.namenode.http-address': `${loopback}:0`,
    'dfs.namenode.datanode.registration.ip-hostname-check': false,
    'dfs.datanode.hostname': loopback,
    'dfs.datanode.address': `${loopback}:${dataNodePort}`,
    'dfs.datanode.http.address': `${loopback}:0`,
    'dfs.datanode.ipc.address': `${loopback}:0`,
  });
  const classPath = [settings, hdfsJar, ...s3Jars, join(home, 'jars/*')].join(':');
  const hadoop = name => ['java', '-XX:TieredStopAtLevel=1', '-cp', classPath, `org.apache.hadoop.${name}`];
  const nameNode = hadoop('hdfs.server.namenode.NameNode');
  run(...nameNode, '-format', '-nonInteractive');
  await servers.start('NameNode', nameNodePort, nameNode);
  await servers.start('DataNode', dataNodePort, hadoop('hdfs.server.datanode.DataNode'));
  await servers.start('S3', s3Port, [
    join(environment, 'bin/python'),
    '-m',
    'moto.server',
    '-H',
    loopback,
    '-p',
    s3Port,
  ]);
  const bucket = await fetch(`${s3}/logs`, {method: 'PUT'});
  if (!bucket.ok) throw new Error(`The bucket was not made: ${await bucket.text()}`);

  await runTests(['test/spark/storage/storage.test.ts'], {
    LOGDRILL_TEST_SPARK: await servers.startSpark(
      home,
      {'spark.driver.extraClassPath': s3Jars.join(':')},
      {HADOOP_CONF_DIR: settings},
    ),
    LOGDRILL_TEST_HDFS: hdfs,
    LOGDRILL_TEST_HADOOP_SHELL: JSON.stringify(hadoop('fs.FsShell')),
  });
} finally {
  await servers.stop();
}
