import type {Family} from './kind.ts';
import {body, bsdTime, cTime, clock, ip, isoTime, level, pid, re, syslogLevels, time} from './parts.ts';

const kernelLevel = re`(?:(?<facility>[a-z]+\d?) *:(?<level>emerg|alert|crit|err|warn|notice|info|debug) *: |<(?<syslog_priority>\d{1,3})>)?`;
const pamUser = re`\((?:\w+):\w+\): session \w+ for user (?<remote_user>[^\s(]+)`;
const firewallDetails = [
  re`^(?:\[(?<action>UFW [A-Z ]+)\] |(?<rule>[^=]{1,60}?):? ?)?IN=(?<interface>\S*) OUT=\S* .{0,160}?SRC=${ip} DST=(?<destination>\S+) .{0,160}?PROTO=(?<protocol>\w+)(?: SPT=(?<port>\d+) DPT=(?<destination_port>\d+))?`,
];
// A file of syslog lines does not keep their priority. The kernel writes these as errors or worse.
const kernelDetails = [
  ...firewallDetails,
  re`^(?:Memory cgroup )?(?<level>[Oo]ut of memory): Kill`,
  re`^(?:\w+: |Buffer )?(?<level>I/O error)(?:,| on) dev`,
  re`^EXT\d-fs (?<level>error)`,
  re`^Kernel (?<level>panic) - `,
  re`^(?:watchdog: )?(?<level>BUG): `,
];
const kernelLevels = {'Out of memory': 'error', 'out of memory': 'error', 'I/O error': 'error', BUG: 'error'};

export const system: Family = {
  title: 'The system',
  kinds: [
    {
      name: 'sshd',
      title: 'OpenSSH',
      programs: ['sshd', 'sshd-session', 'sshd-auth'],
      details: [
        // A client chooses its user name, so the address is the last one in the line.
        re`^(?:error: )?(?:Failed|Accepted|Postponed|Partial|maximum authentication attempts) \S+ for (?:(?:invalid|illegal) user )?(?<remote_user>.*) from ${ip}(?:%\S+)? port (?<port>\d+)`,
        re`^(?:Invalid|Illegal) user (?<remote_user>.*) from ${ip}(?: port (?<port>\d+))?$`,
        re`^(?:Disconnected from|Disconnecting|Connection (?:closed|reset) by|\w+: Connection from) (?:invalid |authenticating )?user (?<remote_user>.*) ${ip} port (?<port>\d+)`,
        re`^error: PAM: .{1,80}? for (?:illegal user )?(?<remote_user>.*) from `,
        re`^Disconnecting: Too many authentication failures for (?<remote_user>\S+)`,
        re`^Address ${ip} maps to `,
        re`^User (?<remote_user>\S+) from `,
        re`^input_userauth_request: invalid user (?<remote_user>\S+)`,
        re`(?:\b(?:from|by|with|for) |rhost=| \[)${ip}(?: port (?<port>\d+))?(?![\w-]|\.\w)`,
        re` user=(?<remote_user>\S+)`,
        pamUser,
        re`^(?<level>error|fatal|debug)[123]?: `,
      ],
      hasNoPairs: true,
    },
    {
      name: 'dropbear',
      title: 'Dropbear',
      programs: ['dropbear'],
      details: [re`^.*from <?(?<ip>[\da-fA-F.:]+):(?<port>\d+)`, re` for '(?<remote_user>[^']*)'`],
      hasNoPairs: true,
    },
    {
      name: 'sudo',
      title: 'sudo and su',
      programs: ['sudo', 'su'],
      details: [
        re`^ *(?<remote_user>\S+) : .{0,400}?USER=(?<as_user>\S+) ;.{0,400}? COMMAND=(?<command>.*)`,
        re`\(to (?<as_user>[^)]+)\) (?<remote_user>\S+) on `,
        re` ruser=(?<remote_user>\S+)`,
        re`^(?:FAILED|Successful) su for (?<as_user>\S+) by (?<remote_user>\S+)`,
      ],
      hasNoPairs: true,
    },
    {
      name: 'cron',
      title: 'cron',
      programs: ['CRON', 'cron', 'CROND', 'crond'],
      details: [
        re`^\((?<remote_user>[^)]+)\) CMD \( *(?<command>.*)\)$`,
        pamUser,
        re`^\([^)]+\) (?<level>ERROR|error) \(`,
      ],
      hasNoPairs: true,
    },
    {
      name: 'systemd',
      title: 'systemd',
      programs: ['systemd'],
      details: [
        re`^(?<unit>\S+\.(?:service|socket|timer|mount|scope|slice|target)): `,
        re`^(?<level>Failed to start) `,
      ],
      levels: {'Failed to start': 'error'},
      hasNoPairs: true,
    },
    {
      name: 'firewall',
      title: 'UFW, iptables and nftables',
      patterns: [
        re`^(?:\[ *(?<uptime>\d+\.\d{6})\] )?(?![^=]{0,40}\d:\d\d:\d\d)(?<body>[^=]{0,60}IN=\S* OUT=\S* .{0,160}?SRC=.*)`,
      ],
      details: firewallDetails,
      hasNoPairs: true,
    },
    {
      name: 'kernel',
      title: 'the kernel, and `dmesg` with `-T`, `-x`, `-r` or `--time-format iso`',
      patterns: [
        re`^${kernelLevel}\[ *(?<uptime>\d+\.\d{6})\](?: |$)(?![\w.-]+ (?:kernel|[^\s\[]+\[\d+\]): )${body}`,
        re`^${kernelLevel}(?<time>\d{4}-\d\d-\d\dT${clock},\d{6}[+-]\d\d:?\d\d) ${body}`,
        re`^${kernelLevel}\[(?<time>${cTime})\](?: |$)(?!\[(?!UFW|drm|Firmware|Hardware|mem | )|\S+:\d+ |PHP )${body}`,
      ],
      programs: ['kernel'],
      details: kernelDetails,
      levels: kernelLevels,
      hasNoPairs: true,
    },
    {
      name: 'dmesg-human',
      title: '`dmesg -H`, whose lines have no times of their own',
      patterns: [
        re`^${kernelLevel}\[(?:(?<minute>[A-Z][a-z]{2}[ \d]\d \d\d:\d\d)| *\+(?<delta_s>\d+\.\d{6}))\](?: |$)${body}`,
      ],
      details: kernelDetails,
      levels: kernelLevels,
      hasNoPairs: true,
    },
    {
      name: 'filterlog',
      title: 'pfSense and OPNsense',
      programs: ['filterlog'],
      details: [
        re`^(?<rule>\d+),(?:[^,]*,){3}(?<interface>[^,]*),[^,]*,(?<action>\w+),(?<direction>\w+),(?:4,(?:[^,]*,){7}|6,(?:[^,]*,){3})(?<protocol>[^,]*),(?:\d+,){1,2}${ip},(?<destination>[^,]+)(?:,(?<port>\d+),(?<destination_port>\d+))?`,
      ],
      hasNoPairs: true,
    },
    {
      name: 'auditd',
      title: 'auditd',
      patterns: [
        re`^(?:node=(?<host>\S+) )?type=(?<type>[A-Z_\d\[\]]+) msg=audit\((?<time>\d+\.\d+):(?<serial>\d+)\): ?${body}`,
      ],
      // Its `hostname` is the client's.
      keys: {host: [], ip: ['addr'], remote_user: ['acct'], program: ['comm', 'exe']},
    },
    {
      name: 'postfix',
      title: 'Postfix',
      programs: ['postfix'],
      details: [
        re`^(?<queue_id>[\dA-F]{6,14}|[\dB-Zb-z]{14,18}): `,
        re`(?:from |client=|warning: )[^\s\[]*\[${ip}\]`,
        re`^(?:[A-Z]+ ){1,2}(?:rank \d+ for )?\[${ip}\]:\d`,
        re`^(?<level>warning|error|fatal|panic): `,
        re`sasl_username=(?<remote_user>[^\s,]+)`,
        re`, delay=(?<duration_s>[\d.]+)`,
      ],
    },
    {
      name: 'sendmail',
      title: 'Sendmail',
      programs: ['sendmail', 'sm-mta', 'sm-msp-queue'],
      details: [re`^(?<queue_id>\w{14,15}): `, re`relay=[^,]{0,200}?\[(?:IPv6:)?${ip}\]`],
    },
    {
      name: 'dovecot',
      title: 'Dovecot',
      patterns: [
        re`^(?<time>${bsdTime}) (?<logger>(?:imap|pop3|lmtp|lda|auth|master|managesieve|submission|doveadm|indexer|config|log)[\w-]*)(?:\((?<session>[^)]*)\))?(?:<[^>]*>){0,2}: (?<level>Debug|Info|Warning|Error|Fatal|Panic): ${body}`,
      ],
      programs: ['dovecot'],
      details: [
        re`user=<(?<remote_user>[^>]+)>`,
        re`rip=${ip}`,
        re`^(?:imap|pop3)\((?<remote_user>[^)]+)\)`,
        re`^(?:auth[^:]{0,40}: )?[\w-]+\((?<remote_user>[^,()]+),${ip}[,)]`,
        re`^[^:]{1,80}: (?<level>Warning|Error|Fatal|Panic): `,
      ],
    },
    {
      name: 'exim',
      title: 'Exim',
      patterns: [
        re`^${time} (?:\[${pid}\] )?(?<queue_id>\w{6}-\w{6,11}-\w{2,4}) ${body}`,
        re`^${time} (?:\[${pid}\] )?(?<body>(?:\w+ authenticator failed for |H=\S+ |Start queue run: ).*)`,
      ],
      loosePatterns: [re`^${time} ${body}`],
      details: [re` \[${ip}\]`, re`\(set_id=(?<remote_user>[^)]+)\)$`],
      hasNoPairs: true,
    },
    {
      name: 'fail2ban',
      title: 'Fail2ban',
      patterns: [re`^${time} (?<logger>fail2ban[\w.]*) *(?:\[${pid}\])?: ${level} +${body}`],
      programs: ['fail2ban.actions', 'fail2ban.filter', 'fail2ban.observer'],
      details: [
        re`^${level} +${body}`,
        re`^\[(?<jail>[^\]]+)\] (?<action>Found|(?:Restore |Increase )?Ban|Unban|Ignore) ${ip}`,
        re`^\[(?<jail>[^\]]+)\] ${ip} already banned`,
      ],
    },
    {
      name: 'dpkg',
      title: 'dpkg',
      patterns: [
        re`^${time} (?<body>(?<action>status) (?<state>[a-z-]+) (?<package>\S+:\w+) (?<version>\S+))$`,
        re`^${time} (?<body>(?<action>install|upgrade|configure|trigproc|remove|purge|disappear) (?<package>\S+:\w+) (?<version>\S+) (?<new_version>\S+))$`,
        re`^${time} (?<body>(?<action>startup) (?:archives|packages) [a-z-]+)$`,
        re`^${time} (?<body>(?<action>conffile) /\S+ (?:install|keep))$`,
      ],
    },
    {
      name: 'alternatives',
      title: '`update-alternatives`',
      patterns: [re`^(?<program>update-alternatives) ${time}: ${body}`],
      hasNoPairs: true,
    },
    {
      name: 'apt-history',
      title: 'APT, `history.log`',
      patterns: [re`^Start-Date: (?<time>\d{4}-\d\d-\d\d +${clock})$`],
      continues: '^(?!Start-Date: )',
      details: [
        re`(?:^|\n)Commandline: (?<command>[^\n]*)`,
        re`(?:^|\n)Requested-By: (?<remote_user>\S+)`,
        re`\n(?<level>Error): `,
      ],
      defaults: {level: 'info'},
    },
    {
      name: 'apt-term',
      title: 'APT, `term.log`',
      patterns: [re`^Log started: (?<time>\d{4}-\d\d-\d\d +${clock})$`],
      continues: '^(?!Log started: )',
      details: [re`\ndpkg: (?<level>error)`],
      defaults: {level: 'info'},
    },
    {
      name: 'dnf',
      title: 'DNF',
      patterns: [re`^(?<time>\d{4}-\d\d-\d\dT${clock}(?:Z|[+-]\d{4})) (?<level>DDEBUG|SUBDEBUG) ${body}`],
      loosePatterns: [re`^${time} ${level} ${body}`],
      levels: {DDEBUG: 'debug', SUBDEBUG: 'debug'},
    },
    {
      name: 'yum',
      title: 'Yum',
      patterns: [re`^(?<time>${bsdTime}) (?<body>(?<action>Installed|Updated|Erased): (?<package>\S+))$`],
    },
    {
      name: 'pacman',
      title: 'pacman',
      patterns: [
        re`^\[(?<time>${isoTime}|[\d-]{10} \d\d:\d\d)\] \[(?<logger>PACMAN|ALPM|ALPM-SCRIPTLET)\] (?:(?<level>warning|error): )?${body}`,
      ],
      defaults: {level: 'info'},
    },
    {
      name: 'cloud-init',
      title: 'cloud-init',
      patterns: [re`^${time} - (?<logger>[\w.-]+)\[(?<level>[A-Z]+)\]: ${body}`],
      levels: {DEPRECATED: 'warn'},
      hasNoPairs: true,
    },
    {
      name: 'cloud-init-output',
      title: 'cloud-init, `cloud-init-output.log`, one record a stage',
      patterns: [
        re`^(?<body>Cloud-init v\. \S+ (?:running '(?<stage>[^']+)'|finished) at (?<time>\w{3}, \d\d \w{3} \d{4} ${clock} [+-]\d{4}).*)`,
      ],
      continues: re`^(?!Cloud-init v\. |${isoTime} - )`,
      hasNoPairs: true,
    },
    {
      name: 'certbot',
      title: 'Certbot',
      patterns: [re`^${time}:${level}:(?<logger>[\w.]+):${body}`],
      continues: re`^[A-Z][\w-]+: `,
    },
    {
      name: 'cups',
      title: 'CUPS, `error_log`',
      patterns: [re`^(?<level>[AXCEWNIDd]) \[(?<time>\d\d/\w{3}/\d{4}:${clock} [+-]\d{4})\] ${body}`],
      levels: {
        A: 'alert',
        X: 'emerg',
        C: 'crit',
        E: 'error',
        W: 'warn',
        N: 'notice',
        I: 'info',
        D: 'debug',
        d: 'trace',
      },
    },
    {
      name: 'vsftpd',
      title: 'vsftpd',
      patterns: [re`^(?<time>${cTime}) \[pid ${pid}\] (?:\[(?<remote_user>[^\]]*)\] )?${body}`],
      details: [re`Client "(?:::ffff:)?${ip}"`, re`, (?<bytes>\d+) bytes`],
    },
    {
      name: 'xferlog',
      title: 'the `xferlog` of FTP servers',
      patterns: [
        re`^(?<time>${cTime}) (?<duration_s>\d+) (?<ip>\S+) (?<bytes>\d+) (?<path>/.*?) [ab] [_CUT]+ (?<direction>[oid]) [agr] (?<remote_user>\S+) \S+ [01] \S+ (?<completion>[ci])$`,
      ],
    },
    {
      name: 'zabbix',
      title: 'Zabbix',
      patterns: [re`^ *${pid}:(?<time>\d{8}:\d{6}\.\d{3}) ${body}`],
      timeFormat: '%Y%m%d:%H%M%S.%f',
    },
    {
      name: 'nagios',
      title: 'Nagios and Naemon',
      patterns: [re`^\[(?<time>1\d{9})\] (?<body>(?:CURRENT )?(?:SERVICE|HOST) [A-Z ]+: .*)`],
      details: [re`^[A-Z]+ ALERT: [^;]*;(?:[^;]*;)?(?<level>CRITICAL|WARNING|DOWN);`],
      loosePatterns: [re`^\[(?<time>1\d{9})\] (?:(?<level>Warning|Error): )?${body}`],
      levels: {DOWN: 'critical'},
      defaults: {level: 'info'},
    },
    {
      name: 'xorg',
      title: 'the X server',
      patterns: [re`^\[ *(?<uptime>\d+\.\d{3})\] \((?<level>II|WW|EE|NI|[-*=+!?]{2})\) ?${body}`],
      loosePatterns: [re`^\[ *(?<uptime>\d+\.\d{3})\] ?${body}`],
      levels: {
        II: 'info',
        WW: 'warn',
        EE: 'error',
        NI: 'warn',
        '!!': 'notice',
        '--': 'info',
        '**': 'info',
        '==': 'info',
        '++': 'info',
        '??': 'info',
      },
      defaults: {level: 'info'},
    },
    {
      name: 'bind',
      title: 'BIND',
      patterns: [
        re`^(?<time>\d\d-\w{3}-\d{4} ${clock}\.\d{3}) (?:(?<logger>[a-z-]+): )?(?:(?<level>critical|error|warning|notice|info|debug)(?: \d+)?: )?(?<body>client .*)`,
        re`^(?<time>\d\d-\w{3}-\d{4} ${clock}\.\d{3}) (?<logger>[a-z-]+): (?<level>critical|error|warning|notice|info|debug)(?: \d+)?: ${body}`,
      ],
      programs: ['named'],
      details: [re`^client (?:@\w+ )?${ip}#(?<port>\d+)`, re`query: (?<name>\S+) IN (?<type>\w+)`],
    },
    {
      name: 'samba',
      title: 'Samba',
      patterns: [
        re`^\[(?<time>\d{4}/\d\d/\d\d ${clock}(?:\.\d+)?), +(?<debug_level>\d+)(?:, pid=${pid})?[^\]]*\] (?<logger>\S+):\d+\((?<function>\w+)\) ?$`,
      ],
    },
    {
      name: 'cisco',
      title: 'Cisco IOS, NX-OS and ASA',
      patterns: [
        re`^(?:<\d{1,3}>)?(?:\d+: )?(?:(?<host>[A-Za-z][\w.-]*): )?(?:\d+: )?[*.]?(?<time>(?:\d{4} )?[A-Z][a-z]{2} +\d\d? (?:\d{4} )?${clock}(?:\.\d+)?(?: [A-Z]{3,4}(?=:))?)(?: (?<device>[\w.-]+) ?)?:? %(?<logger>[A-Z][A-Z\d_-]*)-(?<level>[0-7])-(?<code>\w+): ${body}`,
        re`^%(?<logger>[A-Z][A-Z\d_-]*)-(?<level>[0-7])-(?<code>\w+): ${body}`,
      ],
      keys: {host: ['device']},
      levels: syslogLevels,
    },
    {
      name: 'fortigate',
      title: 'FortiGate',
      needs: ['logid', 'date', 'time'],
      keys: {
        date: ['date'],
        clock: ['time'],
        zone: ['tz'],
        host: ['devname'],
        ip: ['srcip'],
        bytes: ['sentbyte'],
        body: ['msg', 'logdesc', 'action'],
        duration_s: ['duration'],
      },
    },
    {
      name: 'cef',
      title: "ArcSight's Common Event Format",
      patterns: [
        re`^(?:(?<time>${bsdTime}|${isoTime}) (?<host>\S+) )?CEF: ?\d\|(?<vendor>[^|]*)\|(?<program>[^|]*)\|[^|]*\|(?<code>[^|]*)\|(?<name>[^|]*)\|(?<level>[^|]*)\|${body}`,
      ],
      keys: {ip: ['src'], remote_user: ['suser'], time: ['rt']},
      levels: {
        0: 'info',
        1: 'info',
        2: 'info',
        3: 'info',
        4: 'warn',
        5: 'warn',
        6: 'warn',
        7: 'error',
        8: 'error',
        9: 'fatal',
        10: 'fatal',
        Low: 'info',
        Medium: 'warn',
        High: 'error',
        'Very-High': 'fatal',
      },
    },
    {
      name: 'suricata',
      title: 'Suricata, `eve.json`',
      needs: ['event_type', 'flow_id', 'src_ip'],
      keys: {ip: ['src_ip'], body: ['alert.signature', 'event_type']},
    },
    {
      name: 'zeek',
      title: 'Zeek',
      needs: ['id.orig_h', 'ts'],
      keys: {ip: ['id.orig_h'], duration_s: ['duration'], request_id: ['uid']},
    },
    {
      name: 'windows-cmtrace',
      title: 'Configuration Manager and Intune',
      patterns: [
        re`^<!\[LOG\[(?<body>.*)\]LOG\]!><time="(?<clock>\d\d?:\d\d:\d\d\.\d+)[^"]*" date="(?<date>[\d-]+)" component="(?<logger>[^"]*)" context="[^"]*" type="(?<level>\d)" thread="(?<thread>\d*)"`,
      ],
      timeFormat: '%m-%d-%Y %T.%f',
      levels: {0: 'info', 1: 'info', 2: 'warn', 3: 'error'},
    },
    {
      name: 'windows-cbs',
      title: 'Windows, `CBS.log`',
      patterns: [re`^(?<time>\d{4}-\d\d-\d\d ${clock}), (?<level>Info|Warning|Error) +(?<logger>[A-Z]+) +${body}`],
      hasNoPairs: true,
    },
  ],
};
