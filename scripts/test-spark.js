// Runs the tests that need a real Spark, or only the files given.
import {globSync} from 'tinyglobby';
import {installSpark, runTests, Servers} from './spark-server.js';

const home = installSpark();
const servers = new Servers();
try {
  const files = process.argv.length > 2 ? process.argv.slice(2) : globSync('test/spark/cluster/*.test.ts');
  await runTests(files, {LOGDRILL_TEST_SPARK: await servers.startSpark(home)});
} finally {
  await servers.stop();
}
