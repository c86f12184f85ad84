import assert from 'node:assert/strict';
import {test} from 'node:test';
import {funnelBars} from '../../src/render/charts/funnel.ts';
import {ascii, lines, print, resultOf} from './results.ts';

const funnelColumns = ['count:count', 'percent_of_first:percent', 'dropped:count', 'median_seconds:seconds'];
const split = resultOf(
  ['brand*', 'step*', ...funnelColumns],
  [
    ['acme', 'view', 40, 100, 0, 0],
    ['acme', 'cart', 20, 50, 20, 90],
    [null, 'view', 8, 100, 0, 0],
    [null, 'cart', 2, 25, 6, 30],
    ['<b>', 'view', 1, 100, 0, 0],
    ['<b>', 'cart', 0, 0, 1, null],
  ],
  {chart: {type: 'funnel', by: 'brand'}},
);

test('a split funnel stands side by side, each against its own first step, and scrolls to the cursor', async () => {
  assert.deepEqual(funnelBars(split, {width: 52, style: ascii}), [
    '      acme                    (missing)',
    'view  40 100.0% ############   8 100.0% ############',
    'cart  20  50.0% ######         2  25.0% ###',
    '1 more value',
  ]);
  assert.match(funnelBars(split, {width: 52, style: ascii, cursor: 5}).join('\n'), /^ +<b>\n.*\n.* >0 +0\.0%$/);
  const labelsIn = height => funnelBars(split, {width: 52, height, style: ascii}).filter(line => !line.includes('%'));
  assert.deepEqual(labelsIn(5), ['      acme                    (missing)', '1 more value']);
  assert.deepEqual(labelsIn(6), ['      acme                    (missing)', '      <b>']);
  assert.match(await print(split, 'html'), /<h3>acme<\/h3>.*in 1m 30s.*<h3>&lt;b&gt;<\/h3>/s);
});

const findings = resultOf(
  ['kind*', 'subject*', 'start:time', 'text', 'command'],
  [['new-pattern', 'x', '2024-05-14T14:06:00+00:00', 'New error: "<*> failed"', 'logdrill run rows `a`.log']],
  {analysis: 'findings', title: 'Tue 2024-05-14 · 1 finding', notes: ['Compared with 6 weeks.']},
);
const figures = [
  {name: 'rows', kind: 'count', value: 1200},
  {name: 'errors', kind: 'count', value: null},
  {name: 'bytes', kind: 'bytes', value: 2_500_000},
];
const overview = resultOf(
  ['figure*', 'value'],
  figures.map(({name, value}) => [name, value]),
  {summary: figures, rowKinds: figures.map(({kind}) => kind), figureOrder: ['bytes', 'errors', 'rows'], findings},
);

test('people get the findings and then the figures that apply, and programs every figure in its place', async () => {
  assert.equal(
    await print(overview, 'table'),
    lines(
      'Sample',
      '',
      'Tue 2024-05-14 · 1 finding',
      '+ 14:06  New error: "<*> failed"',
      '         logdrill run rows `a`.log',
      'Compared with 6 weeks.',
      '',
      'figure   value',
      '──────  ──────',
      'bytes   2.5 MB',
      'rows     1,200',
    ),
  );
  assert.match(
    await print(overview, 'markdown'),
    /"&lt;\\\*&gt; failed"\n {2}```text\n {2}logdrill run rows `a`.log\n.*\| bytes/s,
  );
  assert.match(await print(overview, 'html'), /&lt;\*&gt; failed.*<dt>bytes<\/dt>.*<dt>rows<\/dt>/s);
  assert.equal(await print(overview, 'csv'), lines('figure,value', 'rows,1200', 'errors,', 'bytes,2500000'));
});
