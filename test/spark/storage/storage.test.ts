// Run with npm run test:spark-storage, which starts HDFS and an S3 server.
import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import {before, describe, it} from 'node:test';
import {gzipSync} from 'node:zlib';
import {parquetWriteBuffer} from 'hyparquet-writer';
import {workspace} from '../../support/cli.ts';
import {remote} from '../cluster/support.ts';

const [java, ...shell] = JSON.parse(process.env.LOGDRILL_TEST_HADOOP_SHELL);
const hdfs = process.env.LOGDRILL_TEST_HDFS;

const visits = (day, count) =>
  `time,page,filler\n${Array.from({length: count}, (_, n) => `2024-05-${day}T10:00:00Z,/p${n % 3},${'x'.repeat(80)}\n`).join('')}`;
const sales = parquetWriteBuffer({
  columnData: [
    {name: 'time', data: ['2024-05-02T10:00:00Z', '2024-05-02T11:00:00Z']},
    {name: 'price', data: [5, 7]},
  ],
});
const {path, run, json} = workspace({
  // It would stop any load that read it.
  'data/visits/dt=2024-04-01/city=Bern/part-0.csv.gz': gzipSync(visits('01', 5000)).subarray(0, 300),
  'data/visits/dt=2024-05-10/city=Bern/part-0.csv': visits('10', 12_000),
  'data/visits/dt=2024-05-10/city=New%20York/part 1.csv.gz': gzipSync(visits('10', 30)),
  'data/visits/dt=2024-05-20/city=Bern/part-0.csv': visits('20', 7),
  'data/visits/_SUCCESS': '',
  'data/sales/dt=2024-05-02/part-0.parquet': Buffer.from(sales),
  'data/app.log': '2024-05-01 10:00:00 ERROR failed\n\tat a.B.c(B.java:1)\n2024-05-01 10:00:01 INFO done\n',
});
const onSpark = {env: {SPARK_REMOTE: remote}};
const ask = (...args) => json([...args, '--engine', 'spark', '--tz', 'UTC'], onSpark);

for (const root of [`${hdfs}/data`, 's3a://logs/data']) {
  describe(root, () => {
    before(() => execFileSync(java, [...shell, '-put', '-d', path('data'), root]));

    it('reads only the Hive folders of a date, and makes fields of them', () => {
      const {rows} = ask('run', 'top', `${root}/visits`, '--by', 'city', '--date', '2024-05-10');
      assert.deepEqual(
        rows.map(({city, count}) => [city, count]),
        [
          ['Bern', 12_000],
          ['New York', 30],
        ],
      );
    });

    it('finds the latest day', () => {
      assert.equal(ask('run', 'overview', `${root}/visits/`, '--date', 'latest').summary.rows, 7);
    });

    it('numbers the lines of a file of several blocks, found by a glob', () => {
      const statement = 'select count(distinct _line) as n, max(_line) as last, max(_file) as file from log';
      assert.deepEqual(ask('sql', statement, `${root}/visits/dt=2024-05-1?/*/*.csv`).rows, [
        {n: 12_000, last: 12_001, file: `${root}/visits/dt=2024-05-10/city=Bern/part-0.csv`},
      ]);
    });

    it('reads Parquet', () => {
      assert.deepEqual(ask('sql', 'select dt, sum(price) as total from log group by 1', `${root}/sales`).rows, [
        {dt: '2024-05-02', total: 12},
      ]);
    });

    it('trips a check on an application log', () => {
      const args = ['run', 'overview', `${root}/app.log`, '--fail-if', 'errors = 1', '--engine', 'spark'];
      assert.equal(run(args, onSpark).status, 3);
    });

    it('names a path that is missing, and a file that is damaged', () => {
      const failure = folder => run(['run', 'overview', `${root}/${folder}`, '--engine', 'spark'], onSpark);
      assert.match(failure('gone').stderr, /gone: the cluster finds no such file/);
      assert.match(failure('visits').stderr, /dt=2024-04-01\/city=Bern\/part-0\.csv\.gz: .*damaged/);
    });
  });
}

it('takes a path without a host to be on the default file system', () => {
  assert.equal(ask('run', 'overview', 'hdfs:///data/app.log').summary.rows, 2);
});
