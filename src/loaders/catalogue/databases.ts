import type {Family} from './kind.ts';
import {
  body,
  clock,
  fraction,
  ip,
  isoTime,
  letterLevels,
  level,
  pid,
  re,
  thread,
  time,
  upperLevels,
  zonedTime,
} from './parts.ts';

/** The lines that explain the one before them have no level of their own. */
const postgresLevels = {
  LOG: 'info',
  DETAIL: 'info',
  HINT: 'info',
  STATEMENT: 'info',
  CONTEXT: 'info',
  QUERY: 'info',
  LOCATION: 'info',
  DEBUG1: 'debug',
  DEBUG2: 'debug',
  DEBUG3: 'debug',
  DEBUG4: 'debug',
  DEBUG5: 'debug',
};
const postgresLevel = re`(?<level>${Object.keys(postgresLevels).join('|')}|DEBUG|INFO|NOTICE|WARNING|ERROR|FATAL|PANIC):  `;
const postgresTime = re`(?<time>${isoTime}(?: (?:[A-Z]{3,5}|[+-]\d{2,4}))?)`;
/** Azure's prefix has a dash after the zone, and pgreplay's a bar. */
const afterPostgresTime = '(?: |(?<=[A-Z])[|:,-])';
/** What a prefix of the user's own says of the client. Two spaces follow the level, and so end the prefix. */
const postgresClient =
  re`(?=(?:(?:(?!:  ).){0,160}?\buser=(?<remote_user>[^\s,\[]+))?)` +
  re`(?=(?:(?:(?!:  ).){0,160}?(?<![\d.])(?<ip>\d{1,3}(?:\.\d{1,3}){3}))?)`;
const postgresDetails = [
  // With `log_error_verbosity = verbose` the SQLSTATE comes first.
  re`^(?:00000: )?duration: (?<duration_ms>[\d.]+) ms`,
  re`^connection received: host=${ip}`,
  re`^connection authorized: user=(?<remote_user>\S+)(?: database=(?<database>\S+))?`,
  re`authentication failed for user "(?<remote_user>[^"]*)"`,
  re` for host "(?<ip>[^"]*)", user "(?<remote_user>[^"]*)"`,
];
const postgresUser = re`(?:\[unknown\]|(?<remote_user>[^\s:]*))`;
const mysqlLevels = {Note: 'info', System: 'info', signal: 'fatal', exception: 'fatal'};
const mysqlBanner = re`^(?:\S+, Version: .* started with:|Tcp port: |Time\s+Id\s+Command)`;
const shortDateTime = re`(?<time>\d{6} [ \d]\d:\d\d:\d\d)`;
const redisLevels = {'.': 'debug', '-': 'debug', '*': 'notice', '#': 'warn'};
const mongoLevels = {...letterLevels, D1: 'debug', D2: 'debug', D3: 'debug', D4: 'debug', D5: 'debug'};

export const databases: Family = {
  title: 'Databases and queues',
  kinds: [
    {
      name: 'postgres',
      title: 'PostgreSQL, with most values of `log_line_prefix`, and on RDS',
      patterns: [
        re`^${postgresTime} \[${pid}(?:-\d+)?\]:? (?:${postgresUser}@(?:\[unknown\]|(?<database>[^\s@]*)) )?${postgresLevel}${body}`,
        re`^${postgresTime}:(?:(?<ip>[^\s()]+)\(\d+\)|\[local\])?:${postgresUser}@(?:\[unknown\]|(?<database>[^\s@:]*)):\[${pid}\]:${postgresLevel}${body}`,
        re`^(?:${postgresTime} )?\[${pid}\]:? (?:\[\d+-\d+\] )?${postgresClient}(?:(?<context>.{1,200}?) ?)??${postgresLevel}${body}`,
        re`^${postgresTime}${afterPostgresTime}(?=.{0,200}?\b(?:LOG|DETAIL|STATEMENT|HINT|CONTEXT):  )${postgresClient}(?:(?<context>.{1,200}?) ?)??${postgresLevel}${body}`,
        re`^< ${postgresTime} ?(?<context>[^>]*?) ?> ?${postgresLevel}${body}`,
        // Through syslog, and without a prefix.
        re`^\[\d+-\d+\] (?:${postgresTime} )?${postgresClient}(?:(?<context>.{1,200}?) ?)??${postgresLevel}${body}`,
        re`^(?=(?:LOG|DETAIL|STATEMENT|HINT|CONTEXT):  \S)${postgresLevel}${body}`,
      ],
      loosePatterns: [
        re`^${postgresTime}${afterPostgresTime}${postgresClient}(?:(?<context>.{1,200}?) ?)??${postgresLevel}${body}`,
        re`^${postgresLevel}${body}`,
      ],
      details: postgresDetails,
      levels: postgresLevels,
      hasNoPairs: true,
    },
    {
      name: 'postgres-csv',
      title: 'PostgreSQL, `csvlog`',
      opening: re`^${isoTime} [\w+-]+,(?:"[^"]*")?,(?:"[^"]*")?,\d+,(?:"[^"]*")?,[\da-f]+\.[\da-f]+,\d+,`,
      keys: {
        time: ['column1'],
        level: ['column12'],
        body: ['column14'],
        pid: ['column4'],
        remote_user: ['column2'],
        database: ['column3'],
        ip: ['column5'],
        sql_state: ['column13'],
        detail: ['column15'],
        statement: ['column20'],
        program: ['column23'],
      },
      details: postgresDetails,
      levels: postgresLevels,
    },
    {
      name: 'postgres-json',
      title: 'PostgreSQL, `jsonlog`',
      needs: ['error_severity', 'session_id'],
      keys: {
        time: ['timestamp'],
        level: ['error_severity'],
        body: ['message'],
        remote_user: ['user'],
        ip: ['remote_host'],
        program: ['application_name'],
      },
      details: postgresDetails,
      levels: postgresLevels,
    },
    {
      name: 'cloudnative-pg',
      title: 'PostgreSQL under CloudNativePG',
      needs: ['logging_pod', 'record.error_severity'],
      keys: {
        body: ['record.message'],
        pid: ['record.process_id'],
        remote_user: ['record.user_name'],
        ip: ['record.connection_from'],
        program: ['record.application_name'],
      },
      details: postgresDetails,
    },
    {
      name: 'pgbouncer',
      title: 'PgBouncer',
      patterns: [
        re`^(?<time>${isoTime} (?:[A-Z]{3,5}|[+-]\d{2,4})) \[${pid}\] (?<level>LOG|NOISE|DEBUG|WARNING|ERROR|FATAL) ${body}`,
        // Older versions write no zone, and the oldest no brackets.
        re`^${time} \[?${pid}\]? (?=LOG [^ ]|[A-Z]+ [CS]-0x)(?<level>[A-Z]+) ${body}`,
      ],
      loosePatterns: [re`^${time} \[?${pid}\]? (?<level>NOISE|DEBUG|WARNING|ERROR|FATAL) ${body}`],
      details: [
        re`^[CS]-\w+: (?:\(nodb\)|(?<database>[^\s/]+))/(?:\(nouser\)|(?<remote_user>\S+))@`,
        // After `S-` the address is the server's.
        re`^C-\w+: \S+@(?!unix\()(?<ip>\S+)`,
      ],
      levels: {LOG: 'info', NOISE: 'trace'},
    },
    {
      name: 'mysql-error',
      title: 'MySQL and MariaDB, error log',
      patterns: [
        re`^(?<time>\d{4}-\d\d-\d\d(?:T| {1,2})\d\d?:\d\d:\d\d${fraction}(?:Z|[+-]\d\d:\d\d)?) +(?<thread>\d+) \[(?<level>Note|System|Warning|ERROR|Error)\] (?:\[(?<code>MY-\d+)\] \[(?<logger>\w+)\] )?${body}`,
        re`^${time} \[(?<level>Note|Warn|ERROR)\] \[(?<logger>Entrypoint)\]: ${body}`,
        re`^${time} (?:0x)?(?<thread>[\da-f]{8,12}) +(?<body>InnoDB: .*)`,
        re`^${time} (?<program>mysqld_safe) ${body}`,
        re`^(?:${time}|${clock}) UTC - (?=mysqld got (?<level>signal|exception) )${body}`,
      ],
      defaults: {level: 'info'},
      details: [
        re`Access denied for user '(?<remote_user>[^']*)'@'(?<ip>[^']*)'`,
        re`^Aborted connection \d+ to db: '(?:unconnected|(?<database>[^']*))' user: '(?:unauthenticated|(?<remote_user>[^']*))' host: '(?<ip>[^']*)'`,
      ],
      levels: mysqlLevels,
      hasNoPairs: true,
    },
    {
      name: 'mysql-error-old',
      title: 'MySQL before 5.6 and MariaDB before 10.1, error log',
      patterns: [
        re`^${shortDateTime} (?:\[(?<level>Note|Warning|ERROR)\] |(?<program>mysqld_safe) | ?(?=InnoDB: ))${body}`,
      ],
      timeFormat: '%y%m%d %T',
      levels: mysqlLevels,
      defaults: {level: 'info'},
      hasNoPairs: true,
    },
    {
      name: 'mysql-slow',
      title: 'MySQL and MariaDB, slow queries',
      patterns: [
        re`^# User@Host: (?<remote_user>[^\[]*)\[[^\]]*\] @ +(?<client_host>[^\s\[]*) ?\[(?<ip>[^\]]*)\](?: +Id: +(?<thread>\d+))?`,
      ],
      leads: '^# Time: ',
      continues: re`^(?!# Time: |# User@Host: |\S+, Version: |Tcp port: |Time\s+Id\s+Command)`,
      ignore: mysqlBanner,
      details: [
        re`# Time: ${time}`,
        re`\nSET (?:[a-z_]+=\d+,){0,2}timestamp=(?<time>\d+)`,
        re`# Query_time: (?<duration_s>[\d.]+) +Lock_time: (?<lock_seconds>[\d.]+) +Rows_sent: (?<rows_sent>\d+) +Rows_examined: (?<rows_examined>\d+)`,
        re`Schema: (?<database>[^\s:]+)\s`,
        re`\nuse \x60?(?<database>[^\s;\x60]+)`,
        re`Bytes_sent: (?<bytes>\d+)`,
        re`\nSET (?:[a-z_]+=\d+,){0,2}timestamp=[\d.]+;\n${body}`,
      ],
    },
    {
      name: 'mysql-general',
      title: 'MySQL, general log',
      patterns: [re`^(?<time>${zonedTime})\t *(?<thread>\d+) (?<command>[A-Z][A-Za-z ]{2,14})(?:\t${body})?$`],
      ignore: mysqlBanner,
      hasNoPairs: true,
    },
    {
      name: 'mariadb-general',
      title: 'MariaDB, general log, with one record for the commands of each second',
      patterns: [re`^${shortDateTime}\t *(?<thread>\d+) (?<command>[A-Z][A-Za-z ]{2,14})(?:\t${body})?$`],
      continues: re`^(?!\d{6} [ \d]\d:|\S+, Version: |Tcp port: |Time\s+Id\s+Command)`,
      ignore: mysqlBanner,
      timeFormat: '%y%m%d %T',
      hasNoPairs: true,
    },
    {
      name: 'redis',
      title: 'Redis and Valkey',
      patterns: [
        re`^${pid}:(?<role>[CMSX]) (?<time>\d\d? \w{3} \d{4} [\d:.]+) (?<level>[.*#-]) ${body}`,

        // Its count of seconds has a zone and the other lines have none, so as a time it would not sort among them.
        re`^${pid}:(?<role>signal-handler) \((?<epoch>\d{10})\) ${body}`,
      ],
      levels: redisLevels,
      defaults: {level: 'warn'},
      takesNextTime: true,
      hasNoPairs: true,
    },
    {
      name: 'redis-old',
      title: 'Redis before 5, which writes no year',
      patterns: [
        re`^(?:\[(?=\d+\]))?${pid}(?:\]|:(?<role>[CMSX])) (?<time>\d\d? \w{3} ${clock}\.\d{3}) (?<level>[.*#-]) ${body}`,
      ],
      timeFormat: '%d %b %T.%f',
      levels: redisLevels,
      hasNoPairs: true,
    },
    {
      name: 'mongodb',
      title: 'MongoDB 4.4 and later',
      needs: ['t.$date', 's', 'c'],
      keys: {
        time: ['t.$date'],
        level: ['s'],
        logger: ['c'],
        thread: ['ctx'],
        ip: ['attr.remote'],
        remote_user: ['attr.principalName', 'attr.user'],
        duration_ms: ['attr.durationMillis'],
      },
      levels: mongoLevels,
    },
    {
      name: 'mongodb-text',
      title: 'MongoDB before 4.4',
      patterns: [
        re`^(?<time>${zonedTime}) (?<level>[FEWI]|D\d?) +(?<logger>[A-Z_]+|-) +\[(?<thread>[^\]]*)\] ?${body}`,
      ],
      details: [re` (?<duration_ms>\d+)ms$`, re`^(?:connection accepted from|end connection) (?<ip>\S+)`],
      levels: mongoLevels,
    },
    {
      name: 'elasticsearch',
      title: 'Elasticsearch, OpenSearch and Logstash',
      patterns: [
        re`^\[${time}\]\[(?<level>${upperLevels}|DEPRECATION) *\]\[(?<logger>[^\s\]]+) *\] ?(?:\[(?<node>[^\]]*)\] ?)?${body}`,
      ],
      details: [re`took_millis\[(?<duration_ms>\d+)\]`],
      levels: {DEPRECATION: 'warn'},
    },
    {
      name: 'elasticsearch-json',
      title: 'Elasticsearch 7, as JSON',
      needs: ['component', 'cluster.name'],
      keys: {logger: ['component'], host: ['node.name']},
    },
    {
      name: 'kafka',
      title: 'Kafka',
      patterns: [re`^\[${time}\] ${level} (?<body>.*) \((?<logger>[a-z]\w*(?:\.[\w$]+)+)(?::\d+)?\)$`],
      loosePatterns: [re`^\[${time}\] ${level} ${body}`],
      hasNoPairs: true,
    },
    {
      name: 'zookeeper',
      title: 'ZooKeeper',
      patterns: [
        re`^${time} (?:\[myid:[^\]]*\] )?- ${level} +\[(?<thread>.{1,200}?):(?<logger>[\w.$]+)@\d+\] - ${body}`,
      ],
    },
    {
      name: 'cassandra',
      title: 'Cassandra',
      patterns: [re`^ ?${level} +${thread} ${time} +(?<logger>\w+)\.java(?::\d+ +-| \(line \d+\)) ${body}`],
    },
    {
      name: 'rabbitmq',
      title: 'RabbitMQ',
      patterns: [re`^${time} \[(?<level>[a-z]+)\] <(?<thread>\d+\.\d+\.\d+)> ?${body}`],
      details: [
        re`^(?:accepting|closing|Error on) AMQP connection (?:<[\d.]+> )?\(?(?<ip>\S+:\d+) -> `,
        re`\buser:? '(?<remote_user>[^']*)'`,
      ],
      levels: {dbug: 'debug', noti: 'notice', erro: 'error', alrt: 'alert', emer: 'emerg'},
    },
    {
      name: 'erlang-report',
      title: "Erlang's reports, and RabbitMQ before 3.7",
      patterns: [re`^=(?<level>[A-Z]+) REPORT==== (?<time>\d\d?-\w{3}-\d{4}::${clock})(?:\.\d+)? ===$`],
      continues: '^(?!=[A-Z]+ REPORT=)',
      timeFormat: '%d-%b-%Y::%T',
      levels: {CRASH: 'error', SUPERVISOR: 'error', PROGRESS: 'info'},
    },
    {
      name: 'clickhouse',
      title: 'ClickHouse',
      patterns: [
        re`^(?<time>\d{4}\.\d\d\.\d\d ${clock}\.\d+) \[ (?<thread>\d+) \] \{(?<request_id>[^}]*)\} <(?<level>\w+)> (?:(?<logger>[^:]{1,120}): )?${body}`,
      ],
      details: [re`^Read \d+ rows, \S+ \S+ in (?<duration_s>[\d.]+) sec`],
      levels: {Information: 'info'},
    },
    {
      name: 'nats',
      title: 'NATS',
      patterns: [
        re`^\[${pid}\] (?<time>\d{4}/\d\d/\d\d ${clock}${fraction}) \[(?<level>TRC|DBG|INF|WRN|ERR|FTL)\] ${body}`,
      ],
    },
    {
      name: 'activemq',
      title: 'ActiveMQ',
      patterns: [re`^${time} \| ${level} *\| (?<body>.*) \| (?<logger>\w+(?:\.[\w$]+)+) \| (?<thread>[^|]*)$`],
    },
    {
      name: 'mosquitto',
      title: 'Mosquitto',
      patterns: [re`^(?<time>1\d{9}): (?:(?<level>Error|Warning): )?${body}`],
      details: [re`^New (?:connection|client connected) from (?<ip>\S+)`],
      defaults: {level: 'info'},
    },
    {
      name: 'sql-server',
      title: 'SQL Server, `ERRORLOG`',
      patterns: [re`^(?<time>\d{4}-\d\d-\d\d ${clock}\.\d\d) (?<thread>Server|Logon|Backup|spid\d+s?) +${body}`],
      details: [
        // Up to 10, the severity marks a message that only informs.
        re`^(?<level>Error): \d+, Severity: (?:1[1-9]|2\d)`,
        re`^Error: (?<code>\d+), Severity`,
        re`for user '(?<remote_user>[^']*)'`,
        re`\[CLIENT: ${ip}\]`,
      ],
      defaults: {level: 'info'},
    },
  ],
};
