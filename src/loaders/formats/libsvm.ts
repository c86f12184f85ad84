import type {BatchBuilder} from '../batch-builder.ts';
import type {Cell} from '../records.ts';
import {shareOf} from './format.ts';
import type {TextFormat} from './format.ts';
import {singleLineParser} from './line-records.ts';

const isNumber = (text: string) => /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,2})?$/i.test(text);

type Example = {label: number; features: [index: string, value: number][]};

function exampleOf(text: string): Example | undefined {
  const [label = '', ...pairs] = text.split('#', 1)[0]!.trim().split(/\s+/);
  if (!isNumber(label)) return undefined;
  const features: Example['features'] = [];
  for (const pair of pairs) {
    const [, index, value = ''] = /^(0|[1-9]\d*):(.*)$/.exec(pair) ?? [];
    if (index === undefined || !isNumber(value)) return undefined;
    features.push([index, Number(value)]);
  }
  return {label: Number(label), features};
}

function readLine(text: string, builder: BatchBuilder): Cell[] | string {
  const example = exampleOf(text);
  if (example === undefined) return 'the line is not a label followed by index:value pairs';
  const record: Cell[] = [];
  builder.set(record, 'label', example.label);
  for (const [index, value] of example.features) builder.set(record, `f${index}`, value);
  return record;
}

export const libsvm: TextFormat = {
  name: 'libsvm',
  recognises: ({texts}) =>
    shareOf(texts, text => /^[+-]?[\d.]+\s+\d+:/.test(text) && exampleOf(text) !== undefined) > 0.5,
  prepare: () => ({parser: builder => singleLineParser(builder, ({text}) => readLine(text, builder))}),
};
