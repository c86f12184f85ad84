import {DataError} from '../../query/errors.ts';
import {sql} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {columns, figure, keyColumn} from '../shared/columns.ts';
import {baselineNote, evaluateHeldOut, modelOptions, scoreListeners} from './scoring.ts';
import type {ScoringResult} from './scoring.ts';

const methodNames = {svm: 'Linear SVM', logistic: 'Logistic regression'};

/** A script that asked for a model must not go on as if it had one, so having none is an error here. */
async function saveIfRequested({log, options}: Context, {scoring, reasons}: ScoringResult): Promise<string[]> {
  const path = options.text('save-model');
  if (path === undefined) return [];
  if (!scoring) throw new DataError(`Nothing was saved to ${path}. ${reasons.join(' ')}`);
  (await import('./saved-model.ts')).saveModel(path, scoring.model, log.dataset);
  return [`Saved the model to ${path}.`];
}

export const adModel: Analysis = {
  id: 'ad-model',
  title: 'Ad model',
  description: 'a linear model of who clicks on the offer, judged on held-out listeners',
  profile: 'music',
  options: [
    ...modelOptions,
    {name: 'save-model', placeholder: 'FILE', help: 'where to save the model', takes: {type: 'file', written: true}},
  ],
  async run(context) {
    const result = await scoreListeners(context);
    const {scoring, population, size, reasons} = result;
    const model = scoring?.model;
    const evaluation = await evaluateHeldOut(context, scoring);
    const {count, accuracy, precision, recall, auc, baseline} = evaluation;
    const shared = Object.fromEntries(modelOptions.map(({name}) => [name, context.step.options[name]]));
    return {
      title: model && `${methodNames[model.method]} for clicks, C = ${model.c}`,
      summary: [
        figure('train', 'count', scoring ? size - count : 0),
        figure('test', 'count', count),
        ...Object.entries({accuracy, precision, recall, auc, baseline_accuracy: baseline}).map(([name, value]) =>
          figure(name, 'number', value),
        ),
      ],
      columns: [keyColumn('term'), ...columns({weight: 'number'})],
      rows: model ? [['intercept', model.intercept], ...Object.entries(model.weights)] : [],
      notes: [
        ...(scoring ? population.labelNotes : reasons),
        ...baselineNote(evaluation),
        ...population.notes,
        ...(await saveIfRequested(context, result)),
      ],
      panels: scoring ? [{analysis: 'ad-confusion', options: shared}] : [],
      // The earlier period of a comparison must not save its model over this one.
      options: {'save-model': undefined},
      select: () => population.select(counted(size, 'listener'), sql`SELECT _id FROM ${population.from}`),
    };
  },
};
