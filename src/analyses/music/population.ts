import {DataError} from '../../query/errors.ts';
import {numberOf} from '../../query/fields.ts';
import {call, name, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Context, Selection} from '../analysis.ts';
import {fieldFor} from '../log/log.ts';
import type {Log} from '../log/log.ts';
import type {Variable} from '../statistics/moments.ts';
import {inSubquery} from '../shared/units.ts';
import {featureNames, listenerCounts, noClicksNote, playsLeftOut, selectListeners} from './listening.ts';

/** The examples that a model is trained on or applied to. */
export type Population = {
  /** A row for each, with a unique `_id`, and a `_label` of 1 or 0. */
  from: Sql;
  /** Expressions over those rows. */
  features: Variable[];
  /** The log's rows for the ids that a query lists. */
  select(label: string, ids: Sql): Selection;
  notes: string[];
  /** Why no label is 1, if the clicks show it. */
  labelNotes: string[];
};

function isLibsvm({layouts}: Log): boolean {
  return layouts[0]?.id === 'libsvm';
}

async function ofPlays(context: Context, ad: string): Promise<Population> {
  return {
    from: listenerCounts(context.scope, ad),
    features: featureNames.map(count => ({name: count, value: sql`${call('real', name(count))} / plays`})),
    select: (label, ids) => selectListeners(context.scope, label, ids),
    notes: await playsLeftOut(context),
    labelNotes: await noClicksNote(context, ad),
  };
}

/** Each step of training solves a system of this many equations. */
const maxFeatures = 300;

async function ofLibsvm({db, log, scope}: Context): Promise<Population> {
  const fields = log.fields
    .filter(field => /^f\d+$/.test(field.name))
    .sort((a, b) => Number(a.name.slice(1)) - Number(b.name.slice(1)));
  if (fields.length > maxFeatures) {
    throw new DataError(`The file has ${counted(fields.length, 'feature')}, and at most ${maxFeatures} can be fitted.`);
  }
  const label = numberOf(fieldFor(log, 'label', 'The field'));
  const [classes, maxLabel = null] = await db.row(
    sql`SELECT COUNT(DISTINCT ${label}), MAX(${label}) FROM ${scope.from}`,
  );
  if (Number(classes) > 2) {
    throw new DataError(
      `The file has ${classes} different labels, and a model tells two apart. Pick two with --where.`,
    );
  }
  // With a single label, 0 and -1 are negative by convention.
  const isPositive = classes === 2 ? sql`${label} = ${maxLabel}` : sql`${label} > 0`;
  const isExported = fields.length === featureNames.length && fields.every((field, at) => field.name === `f${at + 1}`);
  return {
    from: sql`(SELECT *, _order AS _id, CASE WHEN ${isPositive} THEN 1 ELSE 0 END AS _label FROM ${scope.from})`,
    features: fields.map((field, at) => ({
      name: (isExported ? featureNames[at] : undefined) ?? field.name,
      value: call('real', sql`COALESCE(${numberOf(field)}, 0)`),
    })),
    select: (text, ids) => ({label: text, where: inSubquery(sql`_order`, ids)}),
    notes: isExported ? ['Features 1 to 6 are named as listeners --format libsvm writes them.'] : [],
    labelNotes: [],
  };
}

export function populationOf(context: Context, ad: string): Promise<Population> {
  return isLibsvm(context.log) ? ofLibsvm(context) : ofPlays(context, ad);
}
