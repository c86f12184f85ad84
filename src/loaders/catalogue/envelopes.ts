import type {Family} from './kind.ts';
import {body, bsdTime, clock, isoTime, pid, re, syslogLevels, upperLevels, zonedTime} from './parts.ts';

const priority = re`(?:<(?<syslog_priority>\d{1,3})>)?`;
const notALevel = re`(?!(?:${upperLevels}|INFORMATION|CRIT|ALERT|EMERG|FINE|FINER|FINEST|VERBOSE|SUCCESS|LOG|TRC|VRB|DBG|INF|WRN|ERR|FTL)[ :\[])`;
const notALowerLevel = re`(?!(?:trace|debug|info|warn|error|stdout|stderr)[ :])`;
const host = re`${notALevel}(?<host>\w(?:[\w.:-]*\w)?)`;
/** A program's name may have spaces only where a process id follows. */
const program = re`${notALevel}${notALowerLevel}(?<program>[^\s:\[]+(?:(?: [^\s:\[]+){1,3}(?=\[\d+\]:))?)(?:\[${pid}\](?: \([^)]*\))?)?:(?: |$)`;
const programWithPid = re`${notALevel}(?<program>[^\s:\[]+)\[${pid}\]:(?: |$)`;
const syslogTime = re`(?<time>${bsdTime}|${zonedTime})`;
const message = '(?<message>.*)';
const journalBanner = re`^-- (?:Logs begin|Journal begins|Boot [\da-f]+|Reboot|No entries|cursor:)`;
const runtimeTime = re`(?<time>\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d))`;

const openTelemetryLevels = Object.fromEntries(
  ['trace', 'debug', 'info', 'warn', 'error', 'fatal'].flatMap((name, at) =>
    [1, 2, 3, 4].map(step => [4 * at + step, name]),
  ),
);

export const envelopes: Family = {
  title: 'Envelopes',
  kinds: [
    {name: 'docker', title: 'Docker `json-file`'},
    {
      name: 'cri',
      title: 'containerd and CRI-O on a node',
      prefix: re`^${runtimeTime} (?<stream>stdout|stderr) (?:F|(?<partial>P))(?: |$)`,
    },
    {
      name: 'timestamps',
      title: '`kubectl logs` and `docker logs` with `--timestamps`',
      prefix: re`^${runtimeTime}(?: |$)`,
    },
    {
      name: 'compose',
      title: 'Docker Compose and Swarm',
      prefix: re`^(?<compose_service>[A-Za-z][\w.@-]*) +\|(?: |$)(?:(?<time>\d{4}-\d\d-\d\dT${clock}\.\d{9}Z)(?: |$))?`,
      patterns: [re`^(?<compose_service>[A-Za-z][\w.-]*[-_]\d+) (?<body>exited with code (?<exit_code>\d+).*)`],
      ignore: re`^Attaching to [\w.-]+(?:, [\w.-]+)*$|^ (?:Container|Network|Volume) \S+ +(?:Creat|Recreat|Start|Runn|Stopp|Wait|Health)\w+ *$`,
    },
    {
      name: 'kubectl',
      title: '`kubectl logs --prefix`',
      prefix: re`^\[pod/(?<pod>[^/\]]+)/(?<container>[^\]]+)\](?: |$)(?:(?<time>\d{4}-\d\d-\d\dT${clock}\.\d{9}(?:Z|[+-]\d\d:\d\d))(?: |$))?`,
    },
    {
      name: 'stern',
      title: 'stern',
      prefix: re`^(?:(?<namespace>[a-z][a-z\d-]*) )??(?<pod>[a-z][a-z\d.]*(?:-[a-z\d.]+)+) (?<container>[a-z][a-z\d-]*)(?: |$)(?:(?<time>\d{4}-\d\d-\d\dT${clock}\.\d{9}(?:Z|[+-]\d\d:\d\d))(?: |$))?`,
      ignore: re`^[+-] \S+ (?:\S+ )?› \S+$`,
    },
    {
      name: 'pm2-logs',
      title: '`pm2 logs`',
      prefix: re`^(?<pm2_id>\d{1,3})\|(?<program>[A-Za-z][\w.-]*) *\|(?: |$)`,
      ignore: re`^\[TAILING\] | last \d+ lines:$`,
    },
    {
      name: 'cloudwatch-tail',
      title: '`aws logs tail`',
      prefix: re`^(?<time>\d{4}-\d\d-\d\dT${clock}(?:\.\d{3}000)?\+00:00) (?<log_stream>\S*[/\[]\S*[\da-f]{16}|i-[\da-f]{8,17})(?: |$)`,
      // Only the first line of an event has the prefix.
      continues: '^',
    },
    {name: 'json-stream', title: '`journalctl -o json-sse` and `json-seq`', prefix: re`^(?:data: |\x1e)(?=\{)`},
    {
      name: 'busybox',
      title: 'BusyBox syslogd, and OpenWrt',
      patterns: [
        re`^(?<time>${bsdTime}) (?:${host} )?(?<facility>[a-z]+\d?)\.(?<level>emerg|alert|crit|err|warn|warning|notice|info|debug) (?:${program})?${message}`,
        re`^(?<time>[A-Z][a-z]{2} ${bsdTime} \d{4}) (?<facility>[a-z]+\d?)\.(?<level>emerg|alert|crit|err|warn|warning|notice|info|debug) (?:${program})?${body}`,
      ],
      isEnvelope: true,
    },
    {
      name: 'syslog',
      title: 'syslog as in RFC 3164 and 5424, rsyslog, and `journalctl` by default',
      patterns: [
        re`^${priority}(?<time>${bsdTime}) ${notALowerLevel}${host} ${program}${message}`,
        re`^${priority}${syslogTime} ${host} ${programWithPid}${message}`,
        // An application's `Starting server: ...` has the same shape, but a capital or a time in `Z` that no syslogd writes.
        re`^${priority}(?<time>${zonedTime})(?:(?<!Z)|(?<=>.{20,35})) (?![A-Z][a-z]+ (?!kernel|systemd|sudo))${notALowerLevel}${host} ${program}${message}`,
        re`^(?:\d+ )?<(?<syslog_priority>\d{1,3})>1 (?<time>\S+) (?<host>\S+) (?<program>\S+) (?<pid>\S+) (?:(?<msgid>\S+) (?:(?<structured_data>-|\[.*?(?<!\\)\])(?: |$))?)?\ufeff?${message}`,
        re`^${priority}${syslogTime} ${programWithPid}${body}`,
        re`^${priority}${syslogTime} (?<program>kernel): ${body}`,
      ],
      loosePatterns: [
        re`^${priority}${syslogTime} ${program}${body}`,
        re`^${priority}${syslogTime} ${host}(?: (?:${program})?${message})?$`,
      ],
      ignore: journalBanner,
      escapes: 'octal',
      isEnvelope: true,
    },
    {
      name: 'journalctl',
      title: '`journalctl -o short-full`, `with-unit`, `short-unix`, `short-monotonic` and `short-delta`',
      patterns: [
        re`^[A-Z][a-z]{2} (?<time>\d{4}-\d\d-\d\d ${clock} (?:[A-Z]{3,5}|[+-]\d{2,4})) (?:${host} )?${program}${body}`,
        re`^(?<time>\d{10}\.\d{6}) (?:${host} )?${program}${body}`,
        re`^\[ *(?<uptime>\d+\.\d{6})(?: <[ \d.*]+>| {10,})?\] ${host} (?=kernel: |[^\s\[]+\[\d+\]: )${program}${body}`,
      ],
      ignore: journalBanner,
      isEnvelope: true,
    },
    {
      name: 'journal-verbose',
      title: '`journalctl -o verbose`',
      patterns: [re`^[A-Z][a-z]{2} (?<time>${isoTime} (?:[A-Z]{3,5}|[+-]\d{2,4})) \[(?<cursor>s=[^\]]*)\]$`],
      details: [
        re`(?:^|\n) *PRIORITY=(?<level>\d)`,
        re`(?:^|\n) *_HOSTNAME=(?<host>[^\n]*)`,
        re`(?:^|\n) *SYSLOG_IDENTIFIER=(?<program>[^\n]*)`,
        re`(?:^|\n) *_COMM=(?<program>[^\n]*)`,
        re`(?:^|\n) *_PID=${pid}`,
        re`(?:^|\n) *_SYSTEMD_UNIT=(?<unit>[^\n]*)`,
        re`(?:^|\n) *MESSAGE=(?<body>.*?)(?=\n {4}[A-Z_][A-Z\d_]*=|$)`,
      ],
      levels: syslogLevels,
      ignore: journalBanner,
    },
    {
      name: 'journal',
      title: '`journalctl -o json`, `json-pretty` and `export`',
      needs: ['__REALTIME_TIMESTAMP'],
      keys: {
        time: ['__REALTIME_TIMESTAMP'],
        level: ['PRIORITY'],
        host: ['_HOSTNAME'],
        program: ['SYSLOG_IDENTIFIER', '_COMM'],
        pid: ['_PID', 'SYSLOG_PID'],
        body: ['MESSAGE'],
      },
      levels: syslogLevels,
      isEnvelope: true,
    },
    {
      name: 'heroku',
      title: '`heroku logs`',
      patterns: [re`^(?<time>${zonedTime}) (?<program>heroku|app)\[(?<process>[a-z][\w.-]*)\]: ?${body}`],
      isEnvelope: true,
    },
    {
      name: 'cloudwatch',
      title: 'CloudWatch Logs: `get-log-events` and `filter-log-events`',
      lists: ['events'],
      opening: re`"events"\s*:\s*\[\s*\{.{0,4000}?"ingestionTime"`,
      needs: ['ingestionTime', 'message'],
      keys: {time: ['timestamp'], body: ['message']},
      isEnvelope: true,
    },
    {
      name: 'cloudwatch-subscription',
      title: 'CloudWatch Logs: subscriptions and Firehose',
      lists: ['logEvents'],
      opening: re`"logEvents"\s*:\s*\[`,
      needs: ['logGroup', 'logStream', 'message'],
      keys: {time: ['timestamp'], body: ['message']},
      isEnvelope: true,
    },
    {
      name: 'gcp',
      title: 'Google Cloud Logging',
      needs: ['logName', 'timestamp'],
      keys: {
        time: ['timestamp'],
        level: ['severity'],
        body: [
          'textPayload',
          'jsonPayload.message',
          'jsonPayload.msg',
          'protoPayload.status.message',
          'protoPayload.methodName',
        ],
        logger: ['jsonPayload.logger'],
        ip: ['httpRequest.remoteIp', 'protoPayload.requestMetadata.callerIp'],
        remote_user: ['protoPayload.authenticationInfo.principalEmail'],
        method: ['httpRequest.requestMethod'],
        url: ['httpRequest.requestUrl'],
        status: ['httpRequest.status'],
        bytes: ['httpRequest.responseSize'],
        duration: ['httpRequest.latency'],
        referer: ['httpRequest.referer'],
        agent: ['httpRequest.userAgent'],
        trace_id: ['trace'],
      },
      levels: {DEFAULT: 'info'},
      defaults: {level: 'info'},
      isEnvelope: true,
    },
    {
      name: 'opentelemetry',
      title: 'OpenTelemetry (OTLP as JSON)',
      lists: ['resourceLogs', 'scopeLogs', 'logRecords'],
      opening: re`^\s*\{\s*"resourceLogs"\s*:`,
      keys: {
        time: ['timeUnixNano', 'observedTimeUnixNano'],
        level: ['severityText', 'severityNumber'],
        body: ['body', 'body.message'],
        logger: ['scope.name'],
        program: ['resource.attributes.service.name'],
        host: ['resource.attributes.host.name'],
        pid: ['resource.attributes.process.pid'],
        thread: ['attributes.thread.name'],
        trace_id: ['traceId'],
        ip: ['attributes.client.address'],
        method: ['attributes.http.request.method', 'attributes.http.method'],
        url: ['attributes.url.path', 'attributes.http.target'],
        status: ['attributes.http.response.status_code', 'attributes.http.status_code'],
      },
      levels: openTelemetryLevels,
      isEnvelope: true,
    },
    {
      name: 'fluentd',
      title: 'Fluentd and Fluent Bit, from Kubernetes',
      needs: ['log', 'kubernetes.pod_name'],
      keys: {body: ['log'], host: ['kubernetes.host']},
      isEnvelope: true,
    },
  ],
};
