import {analyses} from '../analyses/index.ts';
import type {Option} from '../analyses/option.ts';
import {engineNames} from '../query/view.ts';
import {formatNames} from '../render/formats.ts';

/** Parsing, help, completion and the reference page all come from these. */
export type Flag = {
  name: string;
  /** Stands for its value in help. A flag without one takes no value. */
  placeholder?: string;
  help: string;
  short?: string;
  repeatable?: boolean;
  /** The only values that it takes. */
  choices?: readonly string[];
  /** Some of the values that it takes, for completion. */
  examples?: readonly string[];
};

export type FlagGroup = {title: string; flags: readonly Flag[]};

export const scopeFlags: FlagGroup = {
  title: 'Dates and filters',
  flags: [
    {
      name: 'date',
      placeholder: 'D',
      help: '2019-11-17, 2019-11, 2019, A..B with both ends, today, yesterday, 30m or 7d up to now, latest, busiest or all',
      examples: ['today', 'yesterday', 'latest', 'busiest', 'all', '1h', '7d'],
    },
    {name: 'from', placeholder: 'T', help: 'rows from this time on, such as 2019-11-17T09:00'},
    {name: 'to', placeholder: 'T', help: 'rows before this time'},
    {
      name: 'tz',
      placeholder: 'ZONE',
      help: "the zone of days, hours and printed times; by default the profile's or the machine's",
    },
    {
      name: 'where',
      placeholder: 'EXPR',
      repeatable: true,
      help: "a filter, such as 'status >= 500 and path ~ ^/api', or a word to search for",
    },
    {name: 'all-rows', help: "lift the profile's default filter"},
  ],
};

export const readingFlags: FlagGroup = {
  title: 'Reading',
  flags: [
    {
      name: 'profile',
      placeholder: 'NAME',
      help: 'the kind of log, by name or as a JSON file; by default it is recognised',
    },
    {name: 'time', placeholder: 'F', help: 'the field that holds the time'},
    {name: 'user', placeholder: 'F', help: 'the field that names the user'},
    {name: 'session', placeholder: 'F', help: 'the field that names the session'},
    {name: 'event', placeholder: 'F', help: 'the field that says what happened'},
    {
      name: 'source-tz',
      placeholder: 'ZONE',
      help: 'the zone of times written without one; by default they stay as written',
    },
    {
      name: 'input-format',
      placeholder: 'NAME',
      help: 'the format of the files; by default their content tells',
      examples: ['csv', 'json', 'parquet', 'access', 'logfmt', 'syslog', 'log4j', 'text', 'libsvm'],
    },
    {
      name: 'log-format',
      placeholder: 'FORMAT',
      help: 'an nginx log_format or Apache LogFormat, as in their configuration',
    },
    {
      name: 'encoding',
      placeholder: 'NAME',
      help: 'the encoding of the files',
      examples: ['utf-8', 'utf-16le', 'windows-1252', 'cp949'],
    },
    {name: 'delimiter', placeholder: 'CHAR', help: 'what separates the cells of a CSV file, or tab'},
    {
      name: 'header',
      placeholder: 'LINE',
      help: "the line of a CSV file's header, none, or the columns' names as a,b,c",
    },
    {
      name: 'date-order',
      placeholder: 'ORDER',
      help: 'how to read a date like 03/04/05',
      choices: ['dmy', 'mdy', 'ymd'],
    },
    {
      name: 'extract',
      placeholder: 'REGEX',
      repeatable: true,
      help: String.raw`make fields of the named groups in the message, as in 'in (?<took>\d+) ms'`,
    },
    {name: 'join', placeholder: 'FILE', help: 'add the columns of a lookup file to each row'},
    {name: 'on', placeholder: 'F=G', help: "for --join: the log's field and the lookup's"},
    {
      name: 'geo',
      placeholder: 'FILE',
      help: 'add country, city and network from your own .mmdb database of IP addresses',
      repeatable: true,
    },
    {
      name: 'db',
      placeholder: 'FILE',
      help: 'keep the rows in this archive instead of the cache, also after their files have gone',
    },
    {name: 'engine', placeholder: 'NAME', help: 'what runs the queries; by default sqlite', choices: engineNames},
    {name: 'remote', placeholder: 'URL', help: 'for spark: a server as sc://host:port; by default SPARK_REMOTE'},
    {name: 'strict', help: 'fail if any line or file cannot be read'},
    {name: 'no-stdin', help: 'with no PATH, do not take a pipe for the log'},
  ],
};

export const outputFlags: FlagGroup = {
  title: 'Output',
  flags: [
    {name: 'format', placeholder: 'NAME', help: 'how to print; by default table', choices: formatNames},
    {
      name: 'output',
      short: 'o',
      placeholder: 'FILE',
      help: 'write this file, whole or not at all; its extension picks the format',
    },
    {name: 'raw-text', help: 'in csv and tsv, put no apostrophe before text that a spreadsheet would run as a formula'},
    {name: 'quiet', short: 'q', help: 'keep notes off stderr, as for cron; a damaged file is still named'},
    {name: 'ascii', help: 'draw without box and block characters'},
  ],
};

export const resultFlags: FlagGroup = {
  title: 'Results and checks',
  flags: [
    {name: 'limit', short: 'n', placeholder: 'N', help: 'print so many rows, or all', examples: ['all']},
    {
      name: 'compare',
      placeholder: 'WHEN',
      help: 'set it beside what is usual, the previous period, or the one so much earlier, such as 7d',
      examples: ['usual', 'previous', '1d', '7d'],
    },
    {
      name: 'fail-if',
      placeholder: 'EXPR',
      repeatable: true,
      help: "exit with 3 if the summary or any row matches, such as 'error_percent > 1'",
    },
    {
      name: 'tolerate',
      placeholder: 'PERCENT',
      help: 'for --fail-if: the share of lines that may be not understood; by default 1%',
      examples: ['0%', '5%'],
    },
    {name: 'follow', short: 'f', help: 'keep reading as the files grow, and print again'},
    {name: 'refresh', placeholder: 'LENGTH', help: 'how often --follow prints; by default 2s'},
    {name: 'save-view', placeholder: 'NAME', help: 'save this command, to be run again as @NAME'},
    {name: 'show-sql', help: 'print each query to stderr'},
  ],
};

export const rowFlags: FlagGroup = {
  title: 'Rows and drilling',
  flags: [
    {name: 'sort', placeholder: 'A[,B]', help: 'sort by these columns; -A is descending'},
    {name: 'fields', placeholder: 'A[,B]', help: 'print only these columns'},
    {
      name: 'drill',
      placeholder: 'ROW[:COLUMN]',
      repeatable: true,
      help: 'the raw rows behind a row or cell; ROW is a number from 1 or column=value',
    },
    {name: 'members', help: 'stop a drill at the users or sessions; a second --drill picks one'},
    {name: 'differences', help: 'instead of the drilled rows, print what sets them apart'},
    {
      name: 'then',
      placeholder: 'ID',
      repeatable: true,
      help: 'run an analysis on the drilled rows; the options and --where after it are its own',
    },
  ],
};

export const explorerFlags: FlagGroup = {
  title: 'Explorer',
  flags: [
    {name: 'analysis', short: 'a', placeholder: 'ID', help: 'open at this analysis instead of the overview'},
    {name: 'demos', help: 'only write the demo logs into the cache, and print their folder'},
  ],
};

export const helpFlags: FlagGroup = {
  title: 'Help',
  flags: [
    {name: 'help', short: 'h', help: 'print help, also for one command or analysis; help all prints everything'},
    {name: 'version', help: 'print the version'},
  ],
};

/** An option's choices are checked by its analysis, since two may share a name. */
export function flagOfOption({name, placeholder, help, repeatable, takes, default: defaultValue}: Option): Flag {
  const examples = takes.type === 'choice' ? takes.choices : takes.type === 'text' ? takes.examples : undefined;
  const listed = takes.type === 'choice' ? ` (${takes.choices.join(', ')})` : '';
  return {
    name,
    placeholder: takes.type === 'switch' ? undefined : placeholder,
    repeatable,
    examples,
    help: help + listed + (defaultValue === undefined ? '' : `; by default ${defaultValue}`),
  };
}

const optionsByName = new Map(analyses.flatMap(({options}) => options).map(option => [option.name, option]));
optionsByName.delete('statement');

/** Every analysis's options. Help lists them under their analyses. */
export const optionFlags: FlagGroup = {title: 'Options', flags: [...optionsByName.values()].map(flagOfOption)};

export const environment: [name: string, help: string][] = [
  ['LOGDRILL_CACHE', "where loaded logs are kept; by default in the user's cache folder"],
  ['LOGDRILL_CACHE_LIMIT', 'how large the cache may grow, such as 500M; by default 20G'],
  ['LOGDRILL_CONFIG', "where saved views and profiles are kept; by default in the user's config folder"],
  ['LOGDRILL_DEBUG', 'print where an error came from'],
  ['SPARK_REMOTE', 'stands for --remote'],
  ['NO_COLOR', 'turns colour off'],
];
