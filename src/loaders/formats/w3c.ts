import {kindNamed} from '../catalogue/index.ts';
import type {Fields} from '../kinds/entry.ts';
import {keyedFile} from '../kinds/keyed-file.ts';
import {setNumbered} from '../kinds/keyed.ts';
import {tooLong} from '../limits.ts';
import {cellOf} from '../numbers.ts';
import {isBlank, isTooLong} from '../text/lines.ts';
import type {TextFormat} from './format.ts';

const fieldsDirective = /^#fields:?\s+(\S.*)/i;

/** Some writers quote a value that has spaces, and double the quotes inside it. */
function valuesOf(text: string, count: number): string[] {
  const values = text.trimEnd().split(text.includes('\t') ? '\t' : ' ');
  if (values.length === count || !/["']/.test(text)) return values;
  return [...text.matchAll(/"((?:[^"]|"")*)"(?= |$)|'([^']*)'(?= |$)|\S+/g)].map(
    ([whole, quoted, single]) => quoted?.replaceAll('""', '"') ?? single ?? whole,
  );
}

/** Follows the directives, and gives the fields of each other line or the reason why it has none. */
function lineReader(staysText: (field: string) => boolean): (text: string) => Fields | string | undefined {
  let names: string[] = [];
  return text => {
    if (text.startsWith('#')) names = fieldsDirective.exec(text)?.[1]?.trimEnd().split(/\s+/) ?? names;
    if (text.startsWith('#') || isBlank(text)) return undefined;
    const values = valuesOf(text, names.length);
    if (values.length !== names.length)
      return `the line has ${values.length} values, but #Fields names ${names.length}`;
    const fields: Fields = new Map();
    names.forEach((name, at) => {
      const value = values[at] === '-' ? '' : values[at]!;
      setNumbered(fields, name, staysText(name) ? value || null : cellOf(value));
    });
    return fields;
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
  prepare({texts}, {kind: own}) {
    const sample = texts
      .slice(0, 60)
      .map(lineReader(() => false))
      .filter(fields => typeof fields === 'object');
    const file = keyedFile(sample, {otherwise: {name: kindNamed('w3c')!.name, title: ''}, own});
    return {
      kind: file.kind,
      layout: file.layout,
      notes: file.notes,
      // The format prescribes UTC. Windows Firewall does otherwise, and says so.
      time: {isUtc: !texts.some(text => /^#Time Format: Local/i.test(text))},
      // A later #Fields line changes the meaning of what follows it.
      needsWholeFile: true,
      parser(builder) {
        const read = lineReader(field => builder.staysText(field));
        const add = file.writer(builder);
        return {
          line(line) {
            const fields = isTooLong(line) ? tooLong : read(line.text);
            if (typeof fields === 'string') builder.reject(line, fields, line.text);
            else if (fields) add(fields, line);
          },
        };
      },
    };
  },
};
