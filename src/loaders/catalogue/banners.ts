import {re} from './parts.ts';

/**
 * What healthy programs print as they start, outside their log's layout. Such a line is passed over where it would
 * otherwise count as not understood, so these patterns are tried on no other line.
 */
export const banners: readonly string[] = [
  // Any server.
  re`^(?:[A-Za-z]+ ){0,3}(?:[Ll]istening|[Rr]unning|[Ss]tarted|Serving HTTP) (?:on|at) (?:port:? |https?://|[*:\[]*\d)`,
  // The entry points of container images.
  re`^/docker-entrypoint\.sh: |^\d\d-[\w-]+\.(?:env)?sh: (?:info|Running)`,
  // AWS Lambda.
  '^INIT_START Runtime Version: ',
  // Apache httpd.
  re`^(?:AH00558: )?(?:apache2|httpd): Could not reliably determine`,
  // kubectl, CoreDNS, ingress-nginx, Fluent Bit and Spark.
  re`^Defaulted container "[\w.-]+" out of: |^[\w.-]*\.:53$|^CoreDNS-\d|^linux/\w+, go1`,
  re`^-{79}$|^NGINX Ingress controller$|^  (?:Release|Build|Repository|nginx version): `,
  re`^Fluent[ -]Bit v\d|^\* (?:Copyright \(C\) 20|Fluent Bit is a CNCF|https://fluentbit\.io)`,
  re`^Using Spark's default log4j profile: |^Setting default log level to |^To adjust logging level use `,
  // The JVM.
  re`^(?:NOTE: )?Picked up [A-Z_]+: |^SLF4J(?:\([IW]\))?: |^[\w() -]{0,40} VM warning: `,
  re`^WARNING: (?:An illegal reflective|Illegal reflective|Please consider reporting|Use --illegal-access|All illegal access)`,
  // Open Liberty.
  re`^Launching \S+ \((?:Open Liberty|WebSphere)`,
  // WildFly, Quarkus and Jenkins.
  re`^={40,}$|^  (?:JBoss Bootstrap Environment|JBOSS_HOME: |JAVA(?:_OPTS)?: )|^[ _/\\|,<-]{40,}$|^Running from: |^webroot: `,
  // Vault and Consul.
  re`^==> (?:Vault|Consul|Starting Consul|Log data) |^ {5,}[A-Z][\w ]{1,24}: `,
  // Flask, Django, uWSGI and Celery.
  re`^ \* (?:Serving Flask|Debug|Running on|Restarting with|Environment)|^Press CTRL\+C|^WARNING: This is a development server`,
  re`^You have \d+ unapplied migration|^Run 'python manage\.py migrate'|^\[(?:uWSGI|uwsgi-static)\] `,
  re`: SecurityWarning: |^absolutely not recommended|^Please specify a different user|^User information: uid=|^ +\w*warn\w*[.(]`,
  re`^ ?-{2,14} (?:celery@|[*-]|\[queues\])|^- \*+ -|^\[tasks\]$|^ +\.>? [\w.]+(?: +exchange=|$)`,
  // npm, Puma and Rails.
  re`^> (?:\S+@\d\S* \S+$|node |nodemon |next |nest )|^\[nodemon\] (?:\d|to restart|watching|starting)`,
  re`^(?:\[\d+\] )?(?:Puma starting|\* +(?:Puma|Ruby|Min|Max|Environment|Master|PID|Workers|Restarts|Preloading|Listening)|Use Ctrl-C)`,
  re`^=> (?:Booting|Rails \d|Run )`,
  // PostgreSQL's initdb.
  re`^(?:The (?:files belonging|database cluster|default)|This user must|Data page checksums|Success\. You can|You can change this|initdb: (?:warning|hint)|--auth-local)`,
  re`^(?:fixing|creating|selecting|running|performing|syncing) .{1,100} \.\.\. \S+$|^ +\S*pg_ctl -D |^waiting for server to start|^PostgreSQL (?:Database directory|init process complete)|^server (?:started|stopped)$`,
];
