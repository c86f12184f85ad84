import {allOf, sql} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Analysis} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {evaluateHeldOut, modelOptions, scoreListeners} from './scoring.ts';

export const adConfusion: Analysis = {
  id: 'ad-confusion',
  title: 'Confusion matrix',
  description: "the ad model's held-out listeners, by what they did and what it predicted",
  profile: 'music',
  options: modelOptions,
  async run(context) {
    const {scoring, population, reasons} = await scoreListeners(context);
    const {truePositives, falseNegatives, falsePositives, trueNegatives} = await evaluateHeldOut(context, scoring);
    const outcomes = [
      {actual: 'click', verb: 'clicked', label: 1, yes: truePositives, no: falseNegatives},
      {actual: 'no_click', verb: 'did not click', label: 0, yes: falsePositives, no: trueNegatives},
    ];
    return {
      title: 'Confusion matrix of the held-out listeners',
      columns: [keyColumn('actual'), ...columns({predicted_click: 'count', predicted_no_click: 'count'})],
      rows: scoring ? outcomes.map(({actual, yes, no}) => [actual, yes, no]) : [],
      notes: reasons,
      select(at, column) {
        const outcome = outcomes[at];
        if (!scoring || !outcome) return undefined;
        const cell = [
          {name: 'predicted_click', count: outcome.yes, phrase: ', predicted to click', test: sql`_score > 0`},
          {name: 'predicted_no_click', count: outcome.no, phrase: ', predicted not to', test: sql`_score <= 0`},
        ].find(({name}) => name === column) ?? {count: outcome.yes + outcome.no, phrase: '', test: allOf([])};
        return population.select(
          `${counted(cell.count, 'listener')} who ${outcome.verb}${cell.phrase}`,
          sql`SELECT _id FROM ${scoring.from} WHERE _held AND _label = ${outcome.label} AND ${cell.test}`,
        );
      },
    };
  },
};
