import type {BatchBuilder} from '../batch-builder.ts';
import {cellOf} from '../numbers.ts';
import type {Cell} from '../records.ts';
import type {LineParser, TextFormat} from './format.ts';
import {singleLineParser} from './line-records.ts';

const fieldsDirective = /^#fields:?\s+(\S.*)/i;

function parser(builder: BatchBuilder): LineParser {
  let fields: string[] = [];
  const records = singleLineParser(builder, ({text}) => {
    const values = text.trimEnd().split(text.includes('\t') ? '\t' : ' ');
    if (values.length !== fields.length)
      return `the line has ${values.length} values, but #Fields names ${fields.length}`;
    const record: Cell[] = [];
    fields.forEach((field, at) => {
      const value = values[at] === '-' ? '' : values[at]!;
      builder.set(record, field, builder.staysText(field) ? value || null : cellOf(value));
    });
    return record;
  });
  return {
    line(line) {
      if (!line.text.startsWith('#')) return records.line(line);
      fields = fieldsDirective.exec(line.text)?.[1]?.trimEnd().split(/\s+/) ?? fields;
    },
  };
}

/** The W3C extended format of IIS and CloudFront, and Zeek's likeness of it: a `#Fields` line names the values below. */
export const w3c: TextFormat = {
  name: 'w3c',
  recognises({texts}) {
    const firstRecord = texts.findIndex(text => !text.startsWith('#'));
    const directives = firstRecord < 0 ? texts : texts.slice(0, firstRecord);
    return directives.some(text => fieldsDirective.test(text) && !text.includes(','));
  },
  // A later #Fields line changes the meaning of what follows it.
  prepare: () => ({parser, needsWholeFile: true}),
};
