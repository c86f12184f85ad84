import {compileRegex} from '../../query/regex/compile.ts';
import type {Regex} from '../../query/regex/compile.ts';
import type {BatchBuilder} from '../batch-builder.ts';
import {OptionError, reasonOf} from '../errors.ts';
import {cellOf} from '../numbers.ts';
import type {Cell} from '../records.ts';
import type {TextFormat} from './format.ts';
import {singleLineParser} from './line-records.ts';

function compile(source: string | undefined): Regex {
  if (source === undefined) throw new OptionError('--input-format pattern needs a --profile that has a "pattern".');
  try {
    return compileRegex(source);
  } catch (error) {
    throw new OptionError(`The profile's "pattern" does not compile: ${reasonOf(error)}`);
  }
}

function recordOf(groups: Partial<Record<string, string>>, builder: BatchBuilder): Cell[] {
  const record: Cell[] = [];
  for (const [field, text = ''] of Object.entries(groups)) {
    builder.set(record, field, builder.staysText(field) ? text || null : cellOf(text));
  }
  return record;
}

/** Lines that a profile describes by a regular expression, with a named group for each field. */
export const pattern: TextFormat = {
  name: 'pattern',
  recognises: (_, options) => options.pattern !== undefined,
  prepare(_, options) {
    const expression = compile(options.pattern);
    return {
      parser: builder =>
        singleLineParser(builder, ({text}) => {
          const match = expression.exec(text);
          return match ? recordOf(match.groups ?? {}, builder) : "the line does not match the profile's pattern";
        }),
    };
  },
};
