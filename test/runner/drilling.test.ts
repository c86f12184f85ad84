import assert from 'node:assert/strict';
import {test} from 'node:test';
import {analyses} from '../../src/analyses/index.ts';
import {demos, writeDemo} from '../../src/demos/index.ts';
import {workspace} from '../support/cli.ts';
import {openPath} from '../support/session.ts';

/** These columns count rows, unless their drill leads to members, which they then count. */
const countingColumns = ['count', 'rows', 'events', 'missing', 'plays', 'value', 'users', 'dropped'];

/** What has no default. */
const optionsFor = {
  shop: {
    differences: {focus: 'price > 100'},
    anomalies: {every: '1d'},
    regress: {target: 'price', features: 'product_id'},
  },
  access: {funnel: {steps: '/,/cart'}, anomalies: {measure: 'errors'}},
};

const {folder} = workspace();
const logs = new Map();
for (const {name} of demos) logs.set(name, await openPath(await writeDemo(name, folder, {rows: 2500})));

async function checkCell(log, answer, at, column) {
  const {result} = answer;
  const cell = result.rows[at][result.columns.indexOf(column)];
  const drill = answer.drill(at, column.name);
  const where = `${result.analysis}, row ${at + 1}, ${column.name}`;
  if (cell === null || result.rows[at][0] === 'profile') return;
  assert.ok(drill, `${where} leads nowhere`);
  const behind = await log.session.answer(drill.view, {limit: 1});
  const kind = result.rowKinds?.[at] ?? column.kind;
  const countsOthers = result.analysis === 'routes-by-year' || (column.name === 'users' && behind.pager);
  if (kind !== 'count' || !countingColumns.includes(column.name) || countsOthers) return;
  assert.equal(behind.result.total, cell, where);

  const events = behind.result.columns.findIndex(({name}) => name === 'events');
  if (!behind.pager && events >= 0 && cell > 0) {
    assert.equal((await log.rowsBehind(behind, 0)).total, behind.result.rows[0][events], `${where}, first member`);
  }
}

const onlyLogsFor = {patterns: ['app'], regress: ['shop'], endpoints: ['access']};
const withoutFigures = ['rows', 'findings', 'rejects', 'sql', 'members'];

for (const {id, profile, unlisted} of analyses.filter(analysis => !withoutFigures.includes(analysis.id))) {
  if (unlisted) continue;
  test(`every figure of ${id} drills, and a count gives that many`, async () => {
    for (const name of profile ? [profile] : (onlyLogsFor[id] ?? ['shop', 'access'])) {
      const log = logs.get(name);
      const answer = await log.ask(id, optionsFor[name]?.[id], {tz: 'Asia/Kolkata'});
      const {rows, columns} = answer.result;
      assert.ok(rows.length > 0, `${id} has no rows on ${name}`);
      const places = rows.length <= 9 ? rows.keys() : [0, 1, rows.length >> 1, rows.length - 1];
      for (const at of places) {
        for (const column of columns.filter(({key}) => !key)) await checkCell(log, answer, at, column);
      }
    }
  });
}
