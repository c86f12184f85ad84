import type {Family} from './kind.ts';
import {
  address,
  body,
  cTime,
  clfTime,
  clock,
  ip,
  isoTime,
  lowerLevel,
  method,
  phpError,
  phpLevels,
  pid,
  quoted,
  re,
  slashTime,
  status,
  time,
  zonedTime,
} from './parts.ts';

const request = quoted('request');
/** Apache 2.4 adds the port, even to an IPv6 address. */
const apacheClient = re`\[(?:client|remote) (?<ip>[^\]]+?)(?:(?<!:):\d{4,5})?\]`;
const haproxyClient = re`^(?<ip>[\da-fA-F.:]+|unix):(?<port>\d+) \[(?<time>${clfTime})\]`;
const haproxyRoute = re`(?<frontend>\S+) (?<backend>[^\s/]+)/(?<server>\S+)`;
/** Azure's gateway adds the port, and Squid writes `unknown` for an address that it hides. */
const forwardedAddress = re`(?:${address}(?::\d+)?|unknown)`;
const azureKeys = {
  time: ['timeStamp', 'timestamp', 'time'],
  ip: ['properties.clientIP'],
  method: ['properties.httpMethod'],
  url: ['properties.requestUri'],
  query: ['properties.requestQuery'],
  status: ['properties.httpStatus'],
  bytes: ['properties.sentBytes'],
  agent: ['properties.userAgent'],
  request_id: ['properties.transactionId'],
};
/** Commas and colons with a space join the values of one request that went to several upstreams. */
const upstreamList = (name: string) => re`(?<${name}>[^\s,]+(?:(?:,| :) [^\s,]+){0,20})`;

export const web: Family = {
  title: 'Web servers and proxies',
  kinds: [
    {
      name: 'access',
      title: 'the Common and Combined formats: nginx, Apache, Tomcat, gunicorn, Flask, Varnish and others',
    },
    {
      name: 'ingress-nginx',
      title: 'ingress-nginx',
      tail: re`^ (?<request_length>\d+) (?<duration_s>[\d.]+) \[(?<upstream_name>[^\]]*)\] (?:\[[^\]]*\] )?${upstreamList('upstream')} ${upstreamList('upstream_bytes')} ${upstreamList('upstream_seconds')} ${upstreamList('upstream_status')} (?<request_id>\S+)`,
    },
    {
      name: 'traefik',
      title: 'Traefik, access log as text',
      tail: re`^ \d+ (?:"(?<router>[^"]*)"|-) (?:"(?<upstream>[^"]*)"|-) (?<duration_ms>\d+)ms$`,
    },
    {
      name: 'nginx-main',
      title: "nginx's `main` format, which adds `X-Forwarded-For`",
      tail: re`^ "(?<forwarded_for>(?!unknown")${forwardedAddress}(?:, ?${forwardedAddress}){0,20})"(?: |$)`,
    },
    {
      name: 'nginx-error',
      title: 'nginx, error log',
      patterns: [re`^(?<time>${slashTime}) \[${lowerLevel}\] ${pid}#(?<thread>\d+): (?:\*(?<connection>\d+) )?${body}`],
      // What it says as it starts, before its log is open.
      loosePatterns: [re`^nginx: \[${lowerLevel}\] ${body}`],
      details: [
        re`, client: (?<ip>[^\s,]+)`,
        re`, server: (?<server>[^\s,]+)`,
        re`, request: "(?<request>[^"]*)"`,
        re`, upstream: "(?<upstream>[^"]*)"`,
        re`, host: "(?<vhost>[^"]*)"`,
        re`, referrer: "(?<referer>[^"]*)"`,
        re`, request_id: "?(?<request_id>[\w-]+)`,
      ],
      hasNoPairs: true,
    },
    {
      name: 'nginx-stream',
      title: "nginx's stream module",
      patterns: [
        re`^\[?${ip}\]? \[(?<time>${clfTime})\] (?<protocol>TCP|UDP) ${status} (?<bytes>\d+) (?<received_bytes>\d+) (?<duration_s>[\d.]+)(?: "(?<upstream>[^"]*)")?`,
      ],
    },
    {
      name: 'nginx-proxy-manager',
      title: 'Nginx Proxy Manager',
      patterns: [
        re`^\[(?<time>${clfTime})\] (?:(?<cache>\S+) ${upstreamList('upstream_status')} )?${status} - (?<method>[A-Z_-]+) (?<scheme>\w+) (?<vhost>\S+) "(?<url>[^"]*)" \[Client (?<ip>[^\]]+)\] \[Length (?<bytes>\d+)\] \[Gzip [^\]]*\] (?:\[Sent-to (?<upstream>[^\]]*)\] )?${quoted('agent')} ${quoted('referer')}`,
      ],
      escapes: 'backslash',
    },
    {
      name: 'apache-error',
      title: 'Apache httpd, error log',
      patterns: [
        re`^\[(?<time>${cTime})\] \[(?:(?<logger>[\w-]*):)?(?<level>[a-z]+)\d?\] (?:\[pid ${pid}(?::tid (?<thread>\d+))?\] )?${body}`,
      ],
      // Why it could not start.
      loosePatterns: [re`^(?=\(\d+\)[A-Z][\w ]{1,60}: AH\d{5}: |AH00(?:015|016|526): )${body}`],
      details: [re`^${apacheClient} ${body}`, apacheClient, re`\b(?<code>AH\d{5}):`, re`, referer: (?<referer>\S+)$`],
      defaults: {level: 'error'},
      hasNoPairs: true,
    },
    {
      name: 'apache-ssl-request',
      title: 'Apache httpd, `ssl_request_log`',
      patterns: [
        re`^\[(?<time>${clfTime})\] (?<ip>\S+) (?<ssl_protocol>TLS\S+|SSL\S+|-) (?<ssl_cipher>\S+) ${request} (?<bytes>\d+|-)$`,
      ],
      escapes: 'backslash',
    },
    {
      name: 'haproxy',
      title: 'HAProxy: HTTP, TCP and connection errors',
      patterns: [
        re`${haproxyClient} ${haproxyRoute} (?<request_ms>-?\d+)/(?<queue_ms>-?\d+)/(?<connect_ms>-?\d+)/(?<response_ms>-?\d+)/\+?(?<duration_ms>-?\d+) (?<status>-?\d+) \+?(?<bytes>\d+) \S+ \S+ (?<termination>\S{4}) [\d/+]+ [\d/]+ (?:\{(?<request_headers>[^}]*)\} )?(?:\{(?<response_headers>[^}]*)\} )?"(?:${method} https?://(?<vhost>[^/\s]+)(?<url>/\S*) (?<protocol>[^"]*)|(?<request>[^"]*))`,
        re`${haproxyClient} ${haproxyRoute} (?<queue_ms>-?\d+)/(?<connect_ms>-?\d+)/\+?(?<duration_ms>-?\d+) \+?(?<bytes>\d+) (?<termination>\S\S) [\d/+]+ [\d/]+`,
        re`${haproxyClient} (?<frontend>[^\s/]+)/\S+: ${body}`,
        re`^\[(?<level>NOTICE|WARNING|ALERT)\] +(?:\d+/\d+ )?\(${pid}\) : ${body}`,
        re`^(?=Connect from )(?=${body})Connect from (?<ip>[\da-fA-F.:]+):(?<port>\d+) to \S+ \((?<frontend>[^\s/]+)/(?:HTTP|TCP)\)$`,
        re`^(?=Server |Backup Server )(?=${body})(?:Backup )?Server (?<backend>[^\s/]+)/(?<server>\S+) is (?<state>DOWN|UP), reason: `,
        re`^(?=backend |proxy )(?=${body})\w+ (?<backend>\S+) has no server available!$`,
      ],
    },
    {
      name: 'envoy',
      title: 'Envoy and Istio, access log',
      patterns: [
        re`^\[(?<time>${zonedTime})\] (?:"- - [^"]*"|${request}) (?<status>\d{1,3}) (?<response_flags>\S+) (?:(?:[^\s"]+ [^\s"]+ )?"[^"]*" )?(?<received_bytes>\d+) (?<bytes>\d+) (?<duration_ms>\d+|-) (?<upstream_ms>\d+|-) "(?<forwarded_for>[^"]*)" ${quoted('agent')} "(?<request_id>[^"]*)" "(?<vhost>[^"]*)" "(?<upstream>[^"]*)"(?: (?<cluster>\S+) \S+ \S+ (?<downstream>\S+))?`,
      ],
      keys: {ip: ['forwarded_for', 'downstream']},
    },
    {
      name: 'envoy-app',
      title: 'Envoy, application log',
      patterns: [
        re`^\[${time}\]\[(?<thread>\d+)\]\[${lowerLevel}\]\[(?<logger>\w+)\] (?:\[(?<caller>[^\s\]]+:\d+)\] )?${body}`,
        // In an Istio sidecar.
        re`^(?<time>${zonedTime})\t${lowerLevel}\tenvoy (?<logger>\w+)(?: (?<caller>\S+:\d+))?\t${body}`,
      ],
    },
    {
      name: 'envoy-json',
      title: 'Envoy and Istio, access log as JSON',
      needs: ['response_code', 'response_flags'],
      keys: {
        time: ['start_time'],
        ip: ['x_forwarded_for', 'x-forwarded-for', 'downstream_remote_address'],
        url: ['path', 'x-envoy-origin-path'],
        status: ['response_code'],
        bytes: ['bytes_sent'],
        duration_ms: ['duration'],
      },
    },
    {
      name: 'traefik-json',
      title: 'Traefik, access log as JSON',
      needs: ['DownstreamStatus', 'RequestMethod'],
      keys: {
        time: ['StartUTC', 'StartLocal', 'time'],
        ip: ['ClientHost', 'ClientAddr'],
        remote_user: ['ClientUsername'],
        method: ['RequestMethod'],
        url: ['RequestPath'],
        status: ['DownstreamStatus'],
        bytes: ['DownstreamContentSize'],
        duration_ns: ['Duration'],
        referer: ['request_Referer'],
        agent: ['request_User-Agent'],
        request_id: ['request_X-Request-Id'],
        trace_id: ['TraceId'],
      },
    },
    {
      name: 'caddy',
      title: 'Caddy',
      needs: ['request.method', 'request.uri', 'ts'],
      keys: {
        ip: ['request.client_ip', 'request.remote_ip', 'request.remote_addr'],
        remote_user: ['user_id'],
        method: ['request.method'],
        url: ['request.uri'],
        bytes: ['size'],
        duration_s: ['duration'],
        referer: ['request.headers.Referer'],
        agent: ['request.headers.User-Agent'],
        request_id: ['request.headers.X-Request-Id'],
      },
    },
    {
      name: 'caddy-console',
      title: "Caddy's console format",
      patterns: [
        re`^(?<time>${slashTime})\t(?<level>DEBUG|INFO|WARN|ERROR|PANIC|FATAL)\t(?:(?<logger>[\w.-]+)\t(?!\{))?${body}`,
      ],
      keys: {duration_s: ['duration'], agent: ['request.headers.User-Agent'], referer: ['request.headers.Referer']},
      isUtc: true,
    },
    {
      name: 'squid',
      title: 'Squid, access log',
      patterns: [
        re`^(?<time>\d{9,10}\.\d{3}) +(?<duration_ms>-?\d+) (?<ip>\S+) (?<cache>[A-Z_]+)/${status} (?<bytes>\d+) (?<method>\S+) (?<url>\S+) +(?<remote_user>\S+) (?<hierarchy>[A-Z_]+)/(?<upstream>\S+)(?: (?<content_type>\S+))?`,
      ],
    },
    {
      name: 'squid-cache',
      title: 'Squid, `cache.log`',
      patterns: [re`^(?<time>${slashTime})(?: (?<thread>kid\d+))?\| (?:(?<level>ERROR|WARNING|FATAL): )?${body}`],
      defaults: {level: 'info'},
    },
    {
      name: 'lighttpd-error',
      title: 'lighttpd, error log',
      patterns: [re`^${time}: \((?<logger>[\w./-]+\.c)\.\d+\) ${body}`],
    },
    {
      name: 'cloudfront',
      title: 'Amazon CloudFront',
      needs: ['x-edge-location', 'sc-status'],
      keys: {duration_s: ['time-taken'], request_id: ['x-edge-request-id']},
      escapes: 'percent',
    },
    {
      name: 'iis',
      title: 'IIS',
      needs: ['s-port', 'cs-uri-stem'],
      keys: {duration_ms: ['time-taken'], host: ['s-computername']},
      escapes: 'plus',
    },
    {
      name: 'iis-native',
      title: "IIS's own comma-separated format",
      patterns: [
        re`^${ip}, (?<remote_user>[^,]*), (?<date>[\d/.]{6,10}), (?<clock>\d\d?:\d\d:\d\d), (?<site>W3SVC\d*), (?<host>[^,]*), [^,]*, (?<duration_ms>\d+), (?<received_bytes>\d+), (?<bytes>\d+), ${status}, \d+, ${method}, (?<path>\S*), (?<query>\S*?),? ?$`,
      ],
    },
    {
      name: 'w3c',
      title: "the W3C extended format, such as Tomcat's",
      needs: ['cs-method'],
      keys: {url: ['cs-uri-stem', 'cs-uri']},
    },
    {name: 'aws', title: 'AWS load balancers (Application and Classic) and S3'},
    {
      name: 'aws-nlb',
      title: 'AWS Network Load Balancer',
      patterns: [
        re`^tls \d\.\d ${time} (?<balancer>net/\S+) \S+ (?<ip>\S+):\d+ (?<upstream>\S+) (?<duration_ms>\d+) \S+ (?<received_bytes>\d+) (?<bytes>\d+) `,
      ],
      isUtc: true,
    },
    {
      name: 'azure-gateway',
      title: 'Azure Application Gateway v2',
      needs: ['properties.httpStatus', 'properties.clientIP', 'properties.serverRouted'],
      keys: {...azureKeys, duration_s: ['properties.timeTaken']},
    },
    {
      name: 'azure-gateway-v1',
      title: 'Azure Application Gateway v1',
      needs: ['properties.httpStatus', 'properties.clientIP'],
      // The same key counts milliseconds here.
      keys: {...azureKeys, duration_ms: ['properties.timeTaken']},
    },
    {
      name: 'aws-waf',
      title: 'AWS WAF',
      needs: ['webaclId', 'httpRequest.clientIp'],
      keys: {
        ip: ['httpRequest.clientIp'],
        method: ['httpRequest.httpMethod'],
        path: ['httpRequest.uri'],
        query: ['httpRequest.args'],
        request_id: ['httpRequest.requestId'],
        body: ['action'],
      },
    },
    {
      name: 'cloudflare',
      title: 'Cloudflare Logpush',
      needs: ['ClientIP', 'EdgeStartTimestamp'],
      keys: {
        time: ['EdgeStartTimestamp'],
        ip: ['ClientIP'],
        method: ['ClientRequestMethod'],
        url: ['ClientRequestURI', 'ClientRequestPath'],
        status: ['EdgeResponseStatus'],
        bytes: ['EdgeResponseBytes'],
        duration_ms: ['EdgeTimeToFirstByteMs'],
        referer: ['ClientRequestReferer'],
        agent: ['ClientRequestUserAgent'],
        request_id: ['RayID'],
      },
    },
    {
      name: 'heroku-router',
      title: "Heroku's router",
      needs: ['at', 'fwd', 'method'],
      keys: {level: ['at'], ip: ['fwd'], duration: ['service'], body: ['desc']},
    },
    {
      name: 'kong',
      title: 'Kong, file log',
      needs: ['latencies.request', 'request.uri'],
      keys: {time: ['started_at'], url: ['request.uri'], bytes: ['response.size'], duration_ms: ['latencies.request']},
    },
    {name: 'ltsv', title: 'LTSV'},
    {
      name: 'gin',
      title: 'Gin',
      patterns: [
        re`^\[GIN\] (?<time>\d{4}/\d\d/\d\d - ${clock}) \| *${status} *\| *(?<duration>\S+) *\| *(?<ip>[^\s|]*) *\| *${method} +"?(?<url>[^\s"]*)`,
      ],
      continues: re`^Error #\d+: `,
      ignore: re`^\[GIN-debug\]|^ - using (?:env|code):|^Please check https://\S+gin`,
    },
    {
      name: 'chi',
      title: "chi's request logger",
      patterns: [
        re`^(?<time>${slashTime}) (?:\[(?<request_id>[^\]]+)\] )?"${method} https?://(?<vhost>[^/\s]+)(?<url>\S*) (?<protocol>[^"]+)" from (?<ip>\S+) - ${status} (?<bytes>\d+)B in (?<duration>\S+)`,
      ],
    },
    {
      name: 'fiber',
      title: 'Fiber',
      patterns: [re`^(?<time>${clock}) \| *${status} *\| *(?<duration>\S+) *\| *${ip} *\| *${method} *\| *(?<url>\S+)`],
    },
    {
      name: 'python-http-server',
      title: "the complaints of Python's `http.server` and of Flask, among their requests",
      patterns: [re`^${ip} - - \[(?<time>\d\d/\w{3}/\d{4} ${clock})\] (?<body>code \d{3}, message .*)`],
      defaults: {level: 'warn'},
    },
    {
      name: 'django',
      title: "Django's development server",
      patterns: [re`^\[(?<time>\d\d/\w{3}/\d{4} ${clock})\] ${request} ${status} (?<bytes>\d+|-)`],
      leads: re`^(?:Internal Server Error|Not Found|Forbidden|Bad Request|Unauthorized|Method Not Allowed|Service Unavailable|Bad Gateway)(?: \([^)]*\))?: /`,
      ignore: re`^(?:Watching for file changes|Performing system checks|System check identified no|[A-Z][a-z]+ \d\d, \d{4} - ${clock}$|Django version |Starting \S* ?development server|Quit the server|WARNING: This is a development server|For more information on production)`,
    },
    {
      name: 'uvicorn',
      title: 'Uvicorn',
      patterns: [
        re`^(?<level>INFO): {5}(?=\S+ - ")(?=${body})(?<ip>\S+):\d+ - ${request} ${status}`,
        re`^(?=[A-Z: ]{9} \S)(?<level>TRACE|DEBUG|INFO|WARNING|ERROR|CRITICAL): +(?<=^.{10})${body}`,
      ],
    },
    {
      name: 'uwsgi',
      title: 'uWSGI, requests',
      patterns: [
        re`^(?:\{address space usage[^}]*\} \{rss usage[^}]*\} )?\[pid: ${pid}\|app: -?\d+\|req: -?\d+/\d+\] (?<ip>\S*) \((?<remote_user>[^)]*)\) \{[^}]*\} \[(?<time>${cTime})\] (?<method>\S+) (?<url>\S*) => generated (?<bytes>\d+) bytes in (?<duration>\d+ (?:msecs|micros))(?: via \S+)? \((?<protocol>\S+) ${status}\)`,
        re`^\*\*\* (?<body>Starting uWSGI .{1,60}) on \[(?<time>${cTime})\] \*\*\*$`,
      ],
      continues: re`^(?!\[pid: |\{|\*\*\* Starting uWSGI|[A-Z]{4,8}:|.{0,30}\d:\d\d:\d\d)`,
    },
    {
      name: 'morgan',
      title: 'Express with morgan: `dev`, `tiny` and `short`',
      patterns: [
        // A request that the client gave up has a dash for each number.
        re`^${method} (?<url>/\S*) (?<status>\d{3}|-) (?<duration_ms>[\d.]+|-) ms - (?<bytes>\d+|-)$`,
        re`^(?:${ip} (?<remote_user>\S+) )?${method} (?<url>/\S*) (?:(?<protocol>HTTP/[\d.]+) )?(?<status>\d{3}|-) (?<bytes>\d+|-) - (?<duration_ms>[\d.]+|-) ms$`,
      ],
    },
    {
      name: 'nextjs',
      title: 'Next.js',
      patterns: [
        re`^ ${method} (?<url>/\S*) ${status} in (?<duration>[\d.]+m?s)`,
        re`^ (?<level>[⨯⚠]|[✓○](?= (?:Ready in|Starting|Compil))) ${body}`,
      ],
      levels: {'⨯': 'error', '⚠': 'warn', '✓': 'info', '○': 'info'},
    },
    {
      name: 'django-channels',
      title: "Django Channels' development server",
      patterns: [re`^HTTP ${method} (?<url>/\S*) ${status} \[(?<duration_s>[\d.]+), (?<ip>\S+):\d+\]$`],
    },
    {
      name: 'php-server',
      title: "PHP's built-in server",
      patterns: [
        re`^\[(?<time>${cTime})\] (?<ip>\S+):\d+ \[${status}\]: ${method} (?<url>\S+)`,
        re`^\[(?<time>${cTime})\] (?<ip>\S+):\d+ (?<body>Accepted|Closing|Invalid request .*|Closed without .*)$`,
        re`^\[(?<time>${cTime})\] ${phpError}`,
        re`^\[(?<time>${cTime})\] (?<body>PHP \S+ Development Server .*)`,
      ],
      levels: phpLevels,
    },
    {
      name: 'php-fpm-access',
      title: 'PHP-FPM, access log',
      patterns: [re`^(?<ip>\S+) - (?<remote_user>\S*) (?<time>${clfTime}) ${request} ${status}`],
    },
    {
      name: 'coredns',
      title: 'CoreDNS',
      patterns: [
        re`^(?:(?<time>${isoTime}) )?\[(?<level>INFO)\] (?=${body})(?<ip>\S+):\d+ - \d+ "(?<type>\w+) IN (?<name>\S+) [^"]*" (?<rcode>\S+) \S+ (?<bytes>\d+) (?<duration>\S+s)$`,
        re`^(?:(?<time>${isoTime}) )?\[(?<level>INFO|WARNING|ERROR|FATAL)\] plugin/(?<logger>\w+): ${body}`,
      ],
    },
  ],
};
