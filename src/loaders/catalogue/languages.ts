import type {Family} from './kind.ts';
import {
  body,
  cTime,
  clock,
  fraction,
  ip,
  isoTime,
  letterLevels,
  level,
  logger,
  lowerLevel,
  method,
  phpError,
  phpLevels,
  pid,
  quoted,
  re,
  slashTime,
  status,
  syslogLevels,
  thread,
  time,
  zonedTime,
} from './parts.ts';

const julLevels = {
  FINEST: 'trace',
  FINER: 'trace',
  FINE: 'debug',
  CONFIG: 'info',
  SEVERE: 'error',
  SCHWERWIEGEND: 'error',
  WARNUNG: 'warn',
  INFORMATION: 'info',
  GRAVE: 'error',
  AVERTISSEMENT: 'warn',
  INFOS: 'info',
};
const julLevel = re`(?<level>${Object.keys(julLevels).join('|')}|INFO|WARNING|WARN|ERROR|DEBUG)`;
const commaTime = re`(?<time>\d{4}-\d\d-\d\d ${clock},\d{3})`;
const timeOrClock = re`(?<time>${isoTime}|${clock}${fraction})`;
const gunicornHead = re`^\[(?<time>${isoTime} [+-]\d{4})\] \[${pid}\] \[${level}\] `;
const accessLoggers = re`werkzeug|(?:uvicorn|aiohttp|gunicorn)\.access`;
const loggedRequest = re`(?=${body})(?<ip>\S+) [^"]{0,80}${quoted('request')} ${status}(?: (?<bytes>\d+))?`;
const dotnetLevels = {trce: 'trace', dbug: 'debug', fail: 'error', crit: 'fatal'};
const aspNetRequest = re`^Request finished (?<protocol>HTTP/\S+) ${method} https?://(?<vhost>[^/\s]+)(?<url>\S*) .{0,200}?- ${status} (?!- \d{3} ).{0,200}? (?<duration_ms>\d[\d.]*)ms`;
/** Before .NET 5. */
const oldAspNetRequest = re`^Request finished in (?<duration_ms>\d[\d.]*)ms ${status}`;
const springThread = re`\[ *(?<thread>[^\]]*|.{1,15}?)\]`;
const springTail = re`(?<logger>\S+) +: ?${body}`;
const tracingHead = re`^(?<time>\d{4}-\d\d-\d\dT${clock}\.\d{6}Z) +${level} (?:(?:[\w-]+ +)?ThreadId\(0*(?<thread>\d+)\) )?`;
const tracingSpans = re`(?<span>\w+(?:\{[^}]*\})?(?::\w+(?:\{[^}]*\})?){0,8}): (?=\w+::|(?<=\}: )\w+: )`;
const zapTail = re`\t(?<level>debug|info|warn|error|dpanic|panic|fatal|DEBUG|INFO|WARN|ERROR|DPANIC|PANIC|FATAL)\t(?:(?<logger>[\w.-]+)\t(?!\{))?(?:(?<caller>\S+\.go:\d+)\t)?${body}`;
const odooHead = re`^${commaTime} ${pid} ${level} (?:\?|(?<database>[\w.-]+)) `;
const studioHead = re`^(?<time>(?:\d{4}-)?\d\d-\d\d ${clock}\.\d{3}) +${pid}-(?<thread>\d+)`;
const railsDetails = [
  re`^\[(?<request_id>[\da-f-]{32,36})\] ${body}`,
  re`^Started ${method} "(?<url>[^"]*)" for ${ip}`,
  // A 500 has a FATAL line too, and with a status it would count as a second error.
  re`^Completed \d{3} [^(]{0,40} in (?<duration_ms>[\d.]+)ms`,
  re` controller=\S+ action=.{0,200}? duration=(?<duration_ms>[\d.]+)`,
];

export const languages: Family = {
  title: 'Languages and their loggers',
  kinds: [
    {
      name: 'spring-boot',
      title: 'Spring Boot',
      patterns: [
        // A thread takes up 15 characters, and the ids of a trace more.
        re`^${time} +${level} ${pid} --- (?:\[(?<program>[^\]]*)\] (?=\[(?![\da-f -]{17})))?${springThread} (?:\[ *(?:(?<trace_id>[\da-f]+)-[\da-f ]*)?\] )?${springTail}`,
        re`^${time} +${level} \[[\w.-]*,(?<trace_id>[\da-f]*),[^\]]*\] ${pid} --- (?:\[(?<program>[^\]]*)\] (?=\[))?${springThread} (?:\[[\da-f -]+\] )?${springTail}`,
      ],
      ignore: re`^ {0,2}[ ._/\\'()|=\x60,-]{30,}$|^ :: Spring Boot :: `,
    },
    {
      name: 'tomcat',
      title: 'Tomcat, `catalina.out`',
      patterns: [re`^(?<time>\d\d-[^\s\d-]{3,5}-\d{4} ${clock}\.\d{3}) ${julLevel} ${thread} (?<logger>\S+) ${body}`],
      levels: julLevels,
    },
    {
      name: 'java-util-logging',
      title: '`java.util.logging`, on two lines',
      patterns: [
        re`^(?<time>[A-Za-z][^\s\d]{2,4} \d\d?, \d{4} \d\d?:\d\d:\d\d(?: [AP]M)?) ${logger}(?: (?<function>[\w$<>]+))?$`,
      ],
      continues: re`^${julLevel}: `,
      details: [re`^${julLevel}: ${body}`],
      levels: julLevels,
    },
    {
      name: 'wildfly',
      title: 'WildFly, Keycloak and Quarkus',
      patterns: [
        re`^${timeOrClock} ${level} +\[(?<logger>[\w.$-]+(?:\[[^\]]*\]\.?){0,5})\] \((?<thread>[^()]*(?:\([^)]*\)[^()]*)?)\) ${body}`,
      ],
    },
    {
      name: 'websphere',
      title: 'WebSphere and Open Liberty',
      patterns: [
        re`^\[(?<time>[\d/.]{6,10},? \d\d?:\d\d:\d\d:\d{3} [A-Z]{3,5})\] (?<thread>[\da-f]{8}) (?<logger>\S+) +(?<level>[FEWAICDOR123<>]) +${body}`,
        re`^\[(?=[A-Z ]{8}\])(?<level>AUDIT|INFO|WARNING|ERROR|FATAL) *\] (?<body>[A-Z\d]{4,5}\d{4}[A-Z]: .*)`,
      ],
      levels: {
        AUDIT: 'info',
        A: 'info',
        C: 'info',
        D: 'debug',
        O: 'info',
        R: 'error',
        1: 'trace',
        2: 'trace',
        3: 'trace',
        '<': 'trace',
        '>': 'trace',
      },
    },
    {
      name: 'glassfish',
      title: 'GlassFish and Payara',
      patterns: [
        re`^\[${time}\] \[[^\]]*\] \[(?<level>[A-Z]+)\] \[(?<code>[^\]]*)\] \[(?<logger>[^\]]*)\] \[tid: _ThreadID=\d+ _ThreadName=(?<thread>[^\]]*)\] .{0,400}?\[\[ ?${body}`,
      ],
      details: [re`^(?<body>.*)\]\]$`],
      levels: julLevels,
    },
    {
      name: 'jenkins',
      title: 'Jenkins',
      patterns: [
        re`^${time} \[id=(?<thread>\d+)\]\s+${julLevel}\s+(?<logger>[^\s#]+?)(?:#(?<function>[^\s:]+))?: ${body}`,
      ],
      levels: julLevels,
    },
    {
      name: 'weblogic',
      title: 'WebLogic',
      patterns: [
        re`^####<(?<time>[^>]{18,44})> <(?<level>\w+)> <(?<logger>[^>]*)> <(?<host>[^>]*)> (?:<(?<server>[^>]*)> <(?<thread>[^>]*)> )?.{0,400}?<(?<code>[A-Z]+-\d+)> <(?<body>.*?)>? ?$`,
        re`^<(?<time>[A-Z][a-z]{2} \d\d?, \d{4}[^>]{8,30})> <(?<level>\w+)> <(?<logger>[^>]*)> <(?<code>[A-Z]+-\d+)> <(?<body>.*?)>? ?$`,
      ],
    },
    {name: 'jetty', title: 'Jetty', patterns: [re`^${time}:${level} ?:(?<logger>[\w.$]*):(?<thread>[^:]*): ${body}`]},
    {name: 'dropwizard', title: 'Dropwizard', patterns: [re`^${level} +\[${time}\] ${logger}: ${body}`], isUtc: true},
    {
      name: 'jvm-gc',
      title: "the JVM: `-Xlog`, and Java 8's GC log",
      patterns: [
        re`^(?:\[(?<time>${zonedTime})\])?\[(?<uptime>\d+\.\d{3})s\](?:\[${pid} *\])?(?:\[(?<thread>\d+) *\])?\[${lowerLevel} *\](?:\[(?<logger>[\w,]+) *\])? ${body}`,
        re`^\[(?<time>${zonedTime})\](?:\[${pid}\])?(?:\[${lowerLevel} *\])?\[(?<logger>(?:gc|safepoint)[\w,]*) *\] ${body}`,
        re`^(?<time>${zonedTime}): (?<uptime>\d+\.\d{3}): ${body}`,
      ],
      details: [re` (?<duration_ms>\d+\.\d+)ms$`, re`^\[(?:Full )?GC .*, (?<duration_s>\d+\.\d+) secs\]`],
    },
    {
      name: 'logback',
      title: 'Logback and Log4j 2',
      patterns: [
        re`^${timeOrClock} ${thread} ${level} +(?<logger>[A-Za-z_][\w.$/\[\]-]*) +--? ${body}`,
        re`^(?<time>${clock},\d{3}) \|-${level} in (?<logger>\S+) - ${body}`,
      ],
    },
    {
      name: 'slf4j-simple',
      title: "SLF4J's simple logger, and Log4j 1",
      patterns: [re`^(?:\d{1,9} )?\[(?<thread>[^\]]+)\] ${level} +${logger} +- ${body}`],
    },
    {
      name: 'logstash-json',
      title: "Logback's Logstash encoder",
      needs: ['@timestamp', 'logger_name'],
      keys: {logger: ['logger_name'], thread: ['thread_name']},
    },
    {
      name: 'log4j-json',
      title: "Log4j 2's JSON layout",
      needs: ['loggerName', 'loggerFqcn'],
      keys: {time: ['timeMillis', 'instant.epochSecond', 'timestamp'], logger: ['loggerName']},
    },

    {
      name: 'python',
      title: "Python's `logging`, as its cookbook sets it up",
      patterns: [
        re`^${commaTime} - (?!${accessLoggers})(?<logger>[^\s\[]+) - ${level} - ${body}`,
        re`^${commaTime} - (?<logger>${accessLoggers}) - ${level} - ${loggedRequest}`,
        re`^${commaTime} - (?<logger>[^\s\[]+) - ${level} - ${body}`,
      ],
    },
    {
      name: 'python-basic',
      title: "Python's `logging` by default",
      patterns: [re`^${level}:(?<logger>${accessLoggers}):${loggedRequest}`, re`^${level}:(?<logger>[\w.]+):${body}`],
    },
    {
      name: 'django-verbose',
      title: "Django's `verbose` formatter",
      patterns: [re`^${level} ${commaTime} ${logger} ${pid} (?<thread>\d{3,}) ${body}`],
    },
    {
      name: 'odoo',
      title: 'Odoo',
      patterns: [
        re`${odooHead}(?<logger>(?:odoo|openerp)[\w.]*): ${body}`,
        re`${odooHead}(?<logger>werkzeug): ${loggedRequest}`,
      ],
    },
    {
      name: 'loguru',
      title: 'Loguru',
      patterns: [
        re`^(?<time>${isoTime}(?: [+-]\d\d:\d\d)?) \| (?<level>[A-Z]+) *\| (?<logger>[\w.]+):(?<function>[\w<>]+):\d+ - ${body}`,
      ],
      levels: {SUCCESS: 'info'},
    },
    {
      name: 'loguru-json',
      title: 'Loguru with `serialize`',
      needs: ['record.level.name', 'record.message'],
      keys: {
        time: ['record.time.repr'],
        level: ['record.level.name'],
        body: ['record.message'],
        logger: ['record.name'],
        pid: ['record.process.id'],
        thread: ['record.thread.name'],
      },
      levels: {SUCCESS: 'info'},
    },
    {
      name: 'python-json',
      title: 'python-json-logger',
      needs: ['levelname', 'name'],
      keys: {logger: ['name'], pid: ['process']},
    },
    {
      name: 'structlog',
      title: "structlog's console",
      patterns: [re`^${time} \[(?=[a-z ]{9}\])${lowerLevel} *\] (?=[^\[=]{30,200}\[${logger}\](?: |$)|)${body}`],
    },
    {
      name: 'gunicorn',
      title: 'Gunicorn and Hypercorn',
      patterns: [
        re`${gunicornHead}(?!\S+:\d+ - \S+ \[)${body}`,
        re`${gunicornHead}(?=${body})(?<ip>\S+):\d+ - (?<remote_user>\S+) \[[^\]]+\] "${method} (?<url>\S+) [^"]*" ${status} (?<bytes>\d+|-) ${quoted('referer')} ${quoted('agent')}`,
        re`${gunicornHead}${body}`,
      ],
    },
    {
      name: 'celery',
      title: 'Celery',
      patterns: [re`^\[${commaTime}: ${level}/(?<thread>[^\]]+)\] ${body}`],
      details: [re`^Task (?<task>[\w.]+)\[(?<task_id>[\w-]+)\](?: succeeded in (?<duration_s>[\d.]+)s)?`],
    },
    {name: 'flask', title: 'Flask', patterns: [re`^\[${commaTime}\] ${level} in (?<logger>\w+): ${body}`]},
    {
      name: 'airflow',
      title: 'Airflow',
      patterns: [
        re`^\[(?<time>${isoTime}|[\d-]{10}, ${clock} (?:[A-Z]{3,5}|[+-]\d{4}))\] \{\{?(?<logger>[\w.-]+):\d+\}\}? ${level} - ${body}`,
      ],
    },
    {
      name: 'tornado',
      title: 'Tornado and Jupyter',
      patterns: [
        re`^\[(?<level>[DIWEC]) ${time} (?<logger>[\w.]+)(?::\d+)?\] ${body}`,
        re`^\[(?<level>[DIWEC]) (?<time>\d{6} ${clock}) (?<logger>[\w.]+):\d+\] ${body}`,
      ],
      levels: letterLevels,
      details: [re`^${status} ${method} (?<url>\S+) \((?:[^\s@]*@)?${ip}\) (?<duration_ms>[\d.]+)ms`],
      timeFormat: '%y%m%d %T',
    },

    {
      name: 'go-slog',
      title: "Go's `log/slog` by default",
      patterns: [re`^(?<time>${slashTime}) (?<level>DEBUG|INFO|WARN|ERROR)(?:[+-]\d+)? ${body}`],
    },
    {
      name: 'zap',
      title: "zap's console",
      patterns: [re`^${time}(?<!,\d{3})${zapTail}`, re`^(?<time>1\.\d+e\+09)${zapTail}`],
    },
    {
      name: 'zap-development',
      title: "zap's JSON with its development keys",
      needs: ['L', 'T', 'M'],
      keys: {time: ['T'], level: ['L'], logger: ['N'], body: ['M']},
    },
    {
      name: 'zerolog',
      title: "zerolog's console, and Traefik's own log",
      patterns: [
        re`^(?<time>${isoTime}|\d\d?:\d\d[AP]M) (?<level>TRC|DBG|INF|WRN|ERR|FTL|PNC) (?:(?<caller>\S+:\d+) > )?${body}`,
      ],
      levels: {PNC: 'fatal'},
    },
    {
      name: 'logrus',
      title: 'Logrus on a terminal',
      patterns: [re`^(?<level>TRAC|DEBU|INFO|WARN|ERRO|FATA|PANI)\[(?:\d{4}|${time})\] ${body}`],
      levels: {TRAC: 'trace', DEBU: 'debug', ERRO: 'error', FATA: 'fatal', PANI: 'fatal'},
    },
    {
      name: 'hclog',
      title: 'Consul, Vault, Nomad and Terraform',
      patterns: [
        re`^ {0,4}(?<time>${zonedTime}) \[${level}\] +(?!\[)(?:(?<logger>[a-z][\w.-]*): )?${body}`,
        re`^ {4}(?<time>${slashTime}) \[(?<level>[A-Z]{3,5})\] +(?:(?<logger>[a-z][\w.-]*): )?${body}`,
      ],
    },

    {
      name: 'rust-tracing',
      title: "Rust's `tracing`, and tower-http",
      patterns: [
        re`${tracingHead}(?:${tracingSpans})?(?!tower_http::trace::on_response)(?<logger>\w+(?:::\w+)*): ${body}`,
        re`${tracingHead}(?=\w+\{method=${method} (?:uri|path|matched_path)="?(?<url>/[^\s"}]*)|)(?:${tracingSpans})?(?<logger>tower_http::trace::on_response): (?=[^=]*latency=(?<duration>[\d.]+ ?[mµμn]?s)|)${body}`,
      ],
    },
    {
      name: 'rust-tracing-json',
      title: "Rust's `tracing` as JSON",
      needs: ['fields.message', 'level'],
      keys: {body: ['fields.message']},
    },
    {
      name: 'fern',
      title: "Rust's `fern`, and Tauri",
      patterns: [
        re`^\[(?<date>\d{4}-\d\d-\d\d)\]\[(?<clock>${clock})\]\[(?<logger>[^\]]+)\]\[${level}\] ${body}`,
        re`^\[(?<date>\d{4}-\d\d-\d\d)\]\[(?<clock>${clock})\]\[${level}\]\[(?<logger>[^\]]+)\] ${body}`,
      ],
    },
    {
      name: 'env-logger',
      title: "Rust's `env_logger` and `pretty_env_logger`, and Actix Web",
      patterns: [
        re`^\[(?<time>${zonedTime}) ${level} +(?!actix_web::middleware::logger\])(?<logger>[\w:]+)\] ${body}`,
        re`^\[(?<time>${zonedTime}) ${level} +(?<logger>[\w:]+)\] (?=${body})(?:(?<ip>\S+) ${quoted('request')} ${status} (?<bytes>\d+) ${quoted('referer')} ${quoted('agent')} (?<duration_s>[\d.]+))?`,
        re`^ (?=[A-Z ]{6}\w)${level} +(?<logger>[\w:]+) +> ${body}`,
      ],
    },

    {
      name: 'ruby',
      title: "Ruby's `Logger`, and Rails",
      patterns: [re`^[DIWEFA], \[${time} ?#${pid}\] +(?<level>[A-Z]+) -- (?<program>[^:]*): ?${body}`],
      details: railsDetails,
      levels: {ANY: 'info'},
      ignore: '^# Logfile created on ',
    },
    {
      name: 'rails-development',
      title: 'Rails without times on its lines, one record a request',
      patterns: [
        re`^(?:\[(?<request_id>[\da-f-]{32,36})\] )?(?<body>Started ${method} "(?<url>[^"]*)" for ${ip} at (?<time>${isoTime} [+-]\d{4}))`,
      ],
      continues: re`^(?!(?:\[[\da-f-]{32,36}\] )?Started [A-Z]+ "|\{"|[DIWEF], \[)`,
      details: [re`Completed ${status} [^(\n]{0,40} in (?<duration_ms>[\d.]+)ms`, re`Processing by (?<action>\S+)`],
    },
    {
      name: 'lograge',
      title: 'Lograge',
      needs: ['controller', 'action', 'status', 'duration'],
      keys: {duration_ms: ['duration']},
    },
    {
      name: 'sidekiq',
      title: 'Sidekiq',
      patterns: [
        re`^(?<time>${zonedTime}) pid=${pid} tid=(?<thread>\w+) (?:class=(?<logger>\S+) jid=(?<job_id>\w+) )?(?:elapsed=(?<duration_s>[\d.]+) )?${level}: ${body}`,
        re`^${level} +(?<time>${zonedTime}) pid=${pid} tid=(?<thread>\w+)(?: jid=(?<job_id>\w+) class=(?<logger>[\w:]+?))?(?: elapsed=(?<duration_s>[\d.]+))?: ${body}`,
        re`^(?<time>${zonedTime}) ${pid} TID-(?<thread>\w+) (?:(?<logger>\S+) JID-(?<job_id>\w*) )?${level}: ${body}`,
      ],
      details: [re`^(?:done|fail): (?<duration_s>[\d.]+) sec`],
    },

    {
      name: 'monolog',
      title: 'Monolog, Laravel and Symfony',
      patterns: [
        re`^\[${time}\] (?<logger>[\w.-]+)\.(?<level>DEBUG|INFO|NOTICE|WARNING|ERROR|CRITICAL|ALERT|EMERGENCY): (?<body>.*?)(?: \[\]){0,2} ?$`,
      ],
    },
    {
      name: 'monolog-json',
      title: 'Monolog as JSON',
      needs: ['level_name', 'channel'],
      keys: {time: ['datetime', 'datetime.date'], logger: ['channel']},
    },
    {
      name: 'php-fpm',
      title: 'PHP-FPM',
      patterns: [
        re`^\[(?<time>\d\d-\w{3}-\d{4} ${clock}${fraction})\] (?<level>DEBUG|NOTICE|WARNING|ERROR|ALERT): (?:\[pool (?<pool>[^\]]+)\] )?${body}`,
      ],
    },
    {
      name: 'php-fpm-slow',
      title: "PHP-FPM's slow log",
      patterns: [re`^\[(?<time>\d\d-\w{3}-\d{4} ${clock})\] +\[pool (?<pool>[^\]]+)\] pid ${pid}$`],
      details: [re`^script_filename = (?<script>[^\n]+)`],
    },
    {
      name: 'php-error',
      title: "PHP's `error_log`",
      patterns: [re`^\[(?<time>\d\d-\w{3}-\d{4} ${clock}(?: UTC)?)(?: [A-Za-z]+/[\w/+-]+)?\] ${phpError}`],
      loosePatterns: [re`^\[(?<time>\d\d-\w{3}-\d{4} ${clock}(?: UTC)?)(?: [A-Za-z]+/[\w/+-]+)?\] ${body}`],
      continues: re`^\[[^\]]{20,60}\] PHP (?:Stack trace:| +\d+\. )`,
      levels: phpLevels,
      defaults: {level: 'notice'},
    },

    {
      name: 'pino-http',
      title: 'pino-http and Fastify',
      needs: ['res.statusCode', 'responseTime'],
      keys: {
        duration_ms: ['responseTime'],
        request_id: ['req.id', 'reqId'],
        bytes: ['res.headers.content-length'],
        logger: ['name'],
      },
    },
    {name: 'bunyan', title: 'Bunyan and pino', needs: ['hostname', 'pid', 'level', 'time'], keys: {logger: ['name']}},
    {
      name: 'pino-pretty',
      title: "pino-pretty, and Bunyan's viewer",
      patterns: [
        re`^\[(?<time>${isoTime}(?: [+-]\d{4})?|${clock}\.\d{3}|1\d{12})\] ${level} \((?:(?<logger>[^/)\d][^/)]*)/?)?${pid}?(?: on (?<host>[^)]+))?\): ${body}`,
        re`^\[${time}\] +${level}: (?<logger>\S+)/${pid} on (?<host>[^\s:]+): ${body}`,
      ],
    },
    {
      name: 'nestjs',
      title: 'NestJS',
      patterns: [
        re`^\[Nest\] ${pid} +- (?<time>[\d/.-]{8,10},? \d\d?:\d\d:\d\d(?:\s[AP]M)?) +(?:(?<level>LOG|ERROR|WARN|DEBUG|VERBOSE|FATAL) )?(?:\[(?<logger>[^\]]+)\] )?${body}`,
      ],
      levels: {LOG: 'info', VERBOSE: 'trace'},
    },
    {
      name: 'koa',
      title: "Koa's and Hono's loggers",
      patterns: [
        re`^ {0,2}(?<body>(?:-->|xxx|-x-) ${method} (?<url>/\S*) ${status} (?<duration>[\d,]+m?s)(?: (?:(?<bytes>\d+)[bB]|\S+))?)$`,
        // Without its method and path, so that a request counts once.
        re`^ {0,2}(?<body><-- [A-Z]{3,10} /\S*)$`,
      ],
    },
    {name: 'log4js', title: 'log4js', patterns: [re`^\[${time}\] \[${level}\] (?<logger>\S+) - ${body}`]},
    {
      name: 'pm2',
      title: "PM2's own log",
      patterns: [re`^${time}: PM2 (?<level>log|error): ${body}`],
      levels: {log: 'info'},
    },

    {
      name: 'dotnet-console',
      title: ".NET's console logger",
      patterns: [
        re`^(?:${time} ?)?(?<level>trce|dbug|info|warn|fail|crit): (?<logger>[^\s\[]+)\[(?<event_id>-?\d+)\](?: ${body})?$`,
      ],
      details: [aspNetRequest, oldAspNetRequest],
      levels: dotnetLevels,
    },
    {
      name: 'dotnet-json',
      title: ".NET's JSON console logger",
      needs: ['LogLevel', 'Category'],
      keys: {level: ['LogLevel'], logger: ['Category'], body: ['Message']},
    },
    {
      name: 'serilog',
      title: 'Serilog, as text',
      patterns: [
        re`^(?<time>${isoTime} [+-]\d\d:\d\d) \[(?<level>VRB|DBG|INF|WRN|ERR|FTL)\] ${body}`,
        re`^\[(?<time>${isoTime}|${clock}) (?<level>VRB|DBG|INF|WRN|ERR|FTL)\] ${body}`,
      ],
      details: [
        re`^HTTP "?${method}"? "?(?<url>[^\s"]+)"? responded ${status} in (?<duration_ms>[\d.]+) ms`,
        aspNetRequest,
        oldAspNetRequest,
      ],
    },
    {
      name: 'serilog-compact',
      title: 'Serilog, compact JSON (CLEF)',
      needs: ['@t'],
      keys: {
        time: ['@t'],
        level: ['@l'],
        body: ['@m', '@mt'],
        logger: ['SourceContext'],
        pid: ['ProcessId'],
        thread: ['ThreadId'],
        host: ['MachineName'],
        trace_id: ['@tr'],
        request_id: ['RequestId'],
        method: ['RequestMethod'],
        url: ['RequestPath'],
        status: ['StatusCode'],
        duration_ms: ['Elapsed'],
      },
      defaults: {level: 'info'},
      levels: {Information: 'info'},
      templatePrefix: '',
    },
    {
      name: 'serilog-json',
      title: "Serilog's JSON formatter",
      needs: ['Timestamp', 'MessageTemplate'],
      keys: {
        time: ['Timestamp'],
        level: ['Level'],
        body: ['RenderedMessage', 'MessageTemplate'],
        logger: ['Properties.SourceContext'],
        pid: ['Properties.ProcessId'],
        thread: ['Properties.ThreadId'],
        host: ['Properties.MachineName'],
        trace_id: ['TraceId'],
        request_id: ['Properties.RequestId'],
      },
      levels: {Information: 'info'},
      templatePrefix: 'Properties.',
    },
    {name: 'nlog', title: 'NLog', patterns: [re`^${time}\|(?:\d*\|)?${level}\|(?<logger>[^|]*)\|${body}`]},

    {
      name: 'log4net',
      title: 'log4net, with its nested context',
      patterns: [re`^${commaTime} ${thread} ${level} +${logger} \[(?:\(null\)|(?<context>[^\]]*))\] - ${body}`],
    },
    {
      name: 'logcat',
      title: 'Android logcat',
      patterns: [
        re`^(?<time>(?:\d{4}-)?\d\d-\d\d ${clock}\.\d{3,6}) +${pid} +(?<thread>\d+) (?<level>[VDIWEF]) (?<logger>[^:]{0,80}?) *:(?: |$)${body}`,
        re`^(?:(?<time>\d\d-\d\d ${clock}\.\d{3}) )?(?<level>[VDIWEF])/(?<logger>[^(]{0,80}?) *\( *${pid}\): ?${body}`,
      ],
      levels: letterLevels,
      ignore: '^-{9} (?:beginning of|switch to) ',
      hasNoPairs: true,
    },
    {
      name: 'android-studio',
      title: "Android Studio's Logcat window",
      patterns: [
        re`${studioHead} +(?<logger>\S.{0,80}?) +(?:pid-\d+|(?<program>\S+)) +(?<level>[VDIWEFA])(?:  |$)${body}`,
        re`${studioHead}/(?:\?|(?<program>\S+)) (?<level>[VDIWEFA])/(?<logger>[^:]{0,80}):(?: |$)${body}`,
      ],
      levels: {...letterLevels, A: 'fatal'},
      ignore: '^-{9} (?:beginning of|switch to) |^-{20,} PROCESS (?:STARTED|ENDED) ',
      hasNoPairs: true,
    },
    {
      name: 'esp-idf',
      title: 'ESP-IDF',
      patterns: [re`^(?<level>[VDIWE]) \((?<uptime_ms>\d+)\) (?<logger>[^:]{1,40}): ?${body}`],
      levels: letterLevels,
    },
    {
      name: 'elixir',
      title: 'Elixir and Phoenix',
      patterns: [
        re`^(?<time>${clock}\.\d{3}) (?:request_id=(?<request_id>\S+) )?(?:\w+=\S+ ){0,10}\[${lowerLevel}\] +${body}`,
      ],
      details: [re`^${method} (?<url>/\S*)$`, re`^(?:Sent|Chunked) ${status} in (?<duration>\d+[mµ]s)`],
    },
    {
      name: 'spdlog',
      title: 'spdlog (C++)',
      patterns: [re`^\[${time}\] (?:\[(?<logger>[^\]\d][^\]]*)\] )?\[${lowerLevel}\] ${body}`],
    },
    {
      name: 'supervisord',
      title: 'Supervisor',
      patterns: [
        re`^${commaTime} (?<level>CRIT|ERRO|DEBG|TRAC|BLAT) ${body}`,
        re`^${commaTime} (?<level>INFO|WARN) (?<body>(?:spawned|success|exited|stopped|gave up): .*|supervisord started.*)`,
      ],
      loosePatterns: [re`^${commaTime} (?<level>INFO|WARN) ${body}`],
      levels: {ERRO: 'error', DEBG: 'debug', TRAC: 'trace', BLAT: 'trace'},
    },
    {
      name: 'gelf',
      title: 'GELF',
      needs: ['short_message', 'host'],
      keys: {body: ['short_message'], level: ['level'], logger: ['_logger_name'], thread: ['_thread_name']},
      levels: syslogLevels,
    },
    {
      name: 'perl-mojo',
      title: 'Mojolicious',
      patterns: [
        re`^\[(?<time>${isoTime}|${cTime})\] \[${pid}\] \[${lowerLevel}\] (?:\[(?<request_id>[\w-]{8,12})\] )?${body}`,
      ],
    },
  ],
};
