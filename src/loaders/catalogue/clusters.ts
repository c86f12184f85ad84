import type {Family} from './kind.ts';
import {
  body,
  bsdTime,
  clock,
  ip,
  isoTime,
  letterLevels,
  level,
  logger,
  pid,
  quoted,
  re,
  slashTime,
  status,
  thread,
  time,
  zonedTime,
} from './parts.ts';

const cloudTrailKeys = {
  time: ['eventTime'],
  ip: ['sourceIPAddress'],
  remote_user: ['userIdentity.userName', 'userIdentity.arn'],
  agent: ['userAgent'],
  request_id: ['requestID'],
  body: ['errorMessage', 'errorCode', 'eventName'],
};
const lambdaRequest = re`(?<request_id>[\da-f-]{36})`;
const cephLevel = re`\[(?<level>DBG|INF|WRN|ERR|SEC)\]`;

export const clusters: Family = {
  title: 'Clusters and clouds',
  kinds: [
    {
      name: 'klog',
      title: 'klog and glog: Kubernetes and others',
      patterns: [
        re`^(?<level>[IWEF])(?<time>(?:\d{4})?\d{4} ${clock}\.\d+) +${pid} (?<logger>[^\s:\]]+):\d+\] ?${body}`,
      ],
      levels: letterLevels,
      ignore: re`^(?:Log file created at: |Running on machine: |Running duration \(|Binary: Built |Log line format: )`,
    },
    {
      name: 'klog-json',
      title: 'Kubernetes components, as JSON',
      needs: ['ts', 'caller', 'msg', 'v'],
      lacks: ['level'],
      defaults: {level: 'info'},
    },
    {
      name: 'klog-json-error',
      title: 'their errors, which have `err` in place of a level',
      needs: ['ts', 'caller', 'msg', 'err'],
      lacks: ['level'],
      defaults: {level: 'error'},
    },
    {
      name: 'kubernetes-audit',
      title: 'Kubernetes, audit log',
      needs: ['auditID', 'requestURI'],
      keys: {
        time: ['requestReceivedTimestamp', 'timestamp'],
        ip: ['sourceIPs'],
        remote_user: ['user.username'],
        method: ['verb'],
        url: ['requestURI'],
        status: ['responseStatus.code'],
        agent: ['userAgent'],
        request_id: ['auditID'],
        body: ['responseStatus.message'],
      },
    },
    {
      name: 'ecs',
      title: 'Elastic Common Schema',
      needs: ['ecs.version'],
      keys: {
        time: ['@timestamp'],
        level: ['log.level'],
        logger: ['log.logger'],
        thread: ['process.thread.name'],
        pid: ['process.pid'],
        program: ['service.name', 'process.name'],
        host: ['host.hostname', 'host.name', 'elasticsearch.node.name'],
        ip: ['client.ip', 'source.ip', 'client.address'],
        remote_user: ['user.name'],
        url: ['url.path', 'url.original'],
        query: ['url.query'],
        bytes: ['http.response.body.bytes'],
        duration_ns: ['event.duration'],
        duration: ['elasticsearch.slowlog.took'],
        referer: ['http.request.referrer'],
        agent: ['user_agent.original'],
        request_id: ['http.request.id'],
      },
    },
    {
      name: 'cloudtrail',
      title: 'AWS CloudTrail',
      needs: ['eventSource', 'eventName', 'awsRegion'],
      lacks: ['errorCode', 'errorMessage'],
      keys: cloudTrailKeys,
      defaults: {level: 'info'},
    },
    {
      name: 'cloudtrail-error',
      title: 'its calls that failed',
      needs: ['eventSource', 'eventName', 'awsRegion'],
      keys: cloudTrailKeys,
      defaults: {level: 'error'},
    },
    {
      name: 'lambda',
      title: 'AWS Lambda',
      patterns: [
        re`^(?<time>${zonedTime})\t(?<request_id>[\da-f-]{36}|undefined)\t${level}\t${body}`,
        re`^\[${level}\]\t(?<time>${zonedTime})\t${lambdaRequest}\t${body}`,
        re`^(?<time>${zonedTime}) ${lambdaRequest} (?=Task (?<level>timed out) after )${body}`,
        re`^(?<body>(?:START|END|REPORT) RequestId: ${lambdaRequest}(?:\s+Duration: (?<duration_ms>[\d.]+) ms)?.*)`,
        re`^(?<body>INIT_REPORT Init Duration: .*)`,
      ],
      // How Python's runtime reports an exception.
      loosePatterns: [re`^\[(?<level>ERROR)\] ${body}`],
      details: [re`^(?:INIT_)?REPORT .*\sStatus: (?<level>error|timeout)`],
      levels: {'timed out': 'error', timeout: 'error'},
      defaults: {level: 'info'},
    },
    {
      name: 'etcd',
      title: 'etcd before 3.5',
      patterns: [re`^${time} (?<level>[CEWNIDT]) \| (?:(?<logger>[\w/.-]+): )?${body}`],
      levels: letterLevels,
    },
    {
      name: 'fluent-bit',
      title: "Fluent Bit's own log",
      patterns: [re`^\[(?<time>${slashTime})\] \[ ?(?<level>[a-z]+)\] (?:\[(?<logger>[^\]]+)\] )?${body}`],
    },
    {
      name: 'openstack',
      title: 'OpenStack',
      patterns: [
        re`^(?:(?<file>\S+\.log\S*) )?${time} ${pid} (?<level>[A-Z]{4,8}) ${logger} \[(?:(?:None )?(?<request_id>req-[\w-]+)[^\]]*|-)\] ${body}`,
      ],
      loosePatterns: [re`^(?:(?<file>\S+\.log\S*) )?${time} ${pid} (?<level>[A-Z]{4,8}) ${logger} ?${body}`],
      details: [re`^${ip}\S* ${quoted('request')} status: ${status} +len: (?<bytes>\d+) time: (?<duration_s>[\d.]+)`],
      levels: {AUDIT: 'info'},
    },
    {
      name: 'java',
      title: 'Hadoop, YARN, HBase, Hive and other programs that write `LEVEL [thread] logger: text`',
      patterns: [re`^${time} +${level} +(?:${thread} )?(?<logger>[a-z]\w*(?:\.[\w$]+)+|BlockStateChange): ${body}`],
    },
    {
      name: 'hdfs',
      title: 'HDFS, in its old layout',
      patterns: [re`^(?<time>\d{6} \d{6}) (?<thread>\d+) ${level} ${logger}: ${body}`],
    },
    {name: 'spark', title: 'Spark', patterns: [re`^(?<time>\d\d/\d\d/\d\d ${clock}) ${level} ${logger}: ${body}`]},
    {
      name: 'flink',
      title: 'Flink',
      patterns: [re`^${time} ${level} +(?<logger>[a-z]\w*(?:\.[\w$]+)+) +(?:\[[^\]]*\] )?- ${body}`],
    },
    {
      name: 'slurm',
      title: 'Slurm',
      patterns: [
        re`^\[(?<time>\d{4}-\d\d-\d\dT${clock}\.\d{3,6})\] (?<level>error|fatal|debug)\d?: +${body}`,
        re`^\[(?<time>\d{4}-\d\d-\d\dT${clock}\.\d{3,6})\] (?<body>(?:_slurm_rpc_|sched: |_job_complete: |slurm\w+ version ).*)`,
      ],
      loosePatterns: [re`^\[(?<time>${isoTime})\] ${body}`],
      defaults: {level: 'info'},
    },
    {
      name: 'ceph',
      title: 'Ceph',
      patterns: [
        re`^${time} (?<thread>[\da-f]{12}) +(?<debug_level>-?\d{1,2}) (?:log_channel\((?<logger>\w+)\) log ${cephLevel} : )?${body}`,
        // The cluster's own log, `ceph.log`.
        re`^${time} (?<program>[a-z]+\.\S+) \S+ (?:\S+ )?\d+ : (?<logger>cluster|audit|cephadm) ${cephLevel} ${body}`,
      ],
      keys: {level: ['debug_level']},
      levels: {'-1': 'error', SEC: 'warn'},
      defaults: {level: 'info'},
    },
    {
      name: 'blue-gene',
      title: 'Blue Gene/L',
      patterns: [
        re`^(?<alert>\S+) (?<time>\d{10}) \d{4}\.\d\d\.\d\d (?<host>\S+) \d{4}-\d\d-\d\d-[\d.]+ \S+ \S+ (?<logger>[A-Z_]+) (?<level>[A-Z]+) ?${body}`,
      ],
      levels: {FAILURE: 'fatal'},
      hasNoPairs: true,
    },
    {
      name: 'thunderbird',
      title: 'the Thunderbird, Spirit and Liberty supercomputers',
      patterns: [
        re`^(?<alert>\S+) (?<time>\d{10}) \d{4}\.\d\d\.\d\d (?<host>\S+) ${bsdTime} \S+ (?:(?<program>[^\s:\[]+)(?:\[${pid}\])?: )?${body}`,
      ],
      isEnvelope: true,
    },
    {
      name: 'hpc',
      title: "Los Alamos's HPC cluster",
      patterns: [
        re`^(?<id>\d+) (?<host>\S+) (?<logger>[a-z][\w.-]*) (?<state>\S+) (?<time>1\d{9}) (?<flag>-?\d) ${body}`,
      ],
      hasNoPairs: true,
    },
    {
      name: 'health-app',
      title: 'HealthApp',
      patterns: [re`^(?<time>\d{8}-\d\d?:\d\d?:\d\d?:\d{1,3})\|(?<logger>[^|]+)\|${pid}\|${body}`],
      timeFormat: '%Y%m%d-%H:%M:%S:%K',
      hasNoPairs: true,
    },
    {
      name: 'proxifier',
      title: 'Proxifier',
      patterns: [re`^\[(?<time>\d\d\.\d\d ${clock})\] (?<program>\S+(?: \*64)?) - ${body}`],
      timeFormat: '%m.%d %T',
    },
  ],
};
