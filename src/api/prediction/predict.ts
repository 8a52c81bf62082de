/** Predictions where there is no gauge: fits a method, and puts a question to its members. */
import type { Area } from '../../data/areas/area';
import { Refusal, requireBetween, requireWhole } from '../../data/refusal';
import { timed } from '../../jobs/stopwatch';
import { evenlyTaken } from '../../math/summary';
import {
  type Asking,
  type Bounded,
  boundsOf,
  ensemblesOn,
  fieldsOn,
  fromMargins,
} from '../../prediction/answers';
import type { Member } from '../../prediction/member';
import type { PredictedField, Prediction, Target } from '../../results/prediction';
import { DEFAULT_SHARE } from '../../results/risk';
import { roughly } from '../../results/statements';
import type { Context } from '../analyser';
import type { Data } from '../data';
import { signOf } from '../levels';
import { areaHit } from './area';
import { findingsOf, predictorFor, type PredictorOrder, usedText } from './predictors';
import { questionOf } from './question';
import { type PlaceOrder, remotenessOf, whereOf } from './where';

export interface PredictOrder extends PredictorOrder, PlaceOrder {
  target: Target;
  /** How many draws of a day's field. */
  realisations?: number;
  area?: Area | 'all';
  share?: number;
}

/** Of the members so far, for a map that is still settling; and of them all, for a day's field. */
const [EARLY_MEMBERS, DAY_MEMBERS] = [16, 200];

/** `onEarly` gets the map after each round of the chains. */
export async function predictAt(
  data: Data,
  order: PredictOrder,
  context: Context,
  onEarly?: (field: PredictedField) => void,
): Promise<Prediction> {
  const { method, seed, target, realisations = 0, area, share = DEFAULT_SHARE } = order;
  const { network, options, fit } = await predictorFor(data, order, context);
  const [question, sign] = [questionOf(data, network, target), signOf(data)];
  requireWhole('The number of realisations', realisations, 0, 100, 'realisations');
  requireBetween('The share', share, 0.01, 1, 'share');
  const { title, units, signed, day, of, level } = question;
  if (realisations > 0 && day === undefined)
    throw new Refusal('Realisations are of one day’s field, so name the day (--day).');
  if (area && !level)
    throw new Refusal(
      'An area’s risk is of a quantile, a return level or a value, so leave out --day or --area.',
    );
  const where = await whereOf(network, order);
  const { distances, far } = remotenessOf(network, where.places);

  function spread(values: Float32Array | undefined, factor: number): Float32Array {
    const all = new Float32Array(where.size).fill(NaN);
    values?.forEach((value, k) => (all[where.sites[k]] = factor * value + 0));
    return all;
  }
  function fieldOf(bounded?: Bounded, draws: Float32Array[] = []): PredictedField {
    const factor = signed ? sign : 1;
    const [lower, upper] =
      factor > 0 ? [bounded?.lower, bounded?.upper] : [bounded?.upper, bounded?.lower];
    return {
      ...{ layout: where.layout, title, units, far, distances: spread(distances, 1) },
      ...{
        value: spread(bounded?.value, factor),
        lower: spread(lower, factor),
        upper: spread(upper, factor),
      },
      draws: draws.map((values) => spread(values, factor)),
    };
  }
  const askingOf = (members: Member[]): Asking => ({
    members,
    gauges: network.record,
    places: where.places,
    seed,
    checkpoint: context.checkpoint,
  });
  const answer = async (members: Member[]): Promise<Bounded> =>
    of
      ? fromMargins(askingOf(members), of)
      : boundsOf(await ensemblesOn(askingOf(evenlyTaken(members, DAY_MEMBERS)), [day ?? 0]));

  const onRound =
    onEarly &&
    (async (members: Member[]): Promise<void> =>
      onEarly(fieldOf(await answer(evenlyTaken(members, EARLY_MEMBERS)))));
  const [seconds, fitted] = await timed(() => fit({ onRound, predictionsOnly: true }));
  const { output = {}, ...findings } = await findingsOf(network, fitted, seed, context);
  const asking = askingOf(fitted.members);
  const field = fitted.settled
    ? fieldOf(await answer(fitted.members), await fieldsOn(asking, day ?? 0, realisations))
    : fieldOf();
  const [remote, lacking] = [
    distances.filter((distance) => distance > far).length,
    where.size - where.sites.length,
  ];
  const notes = [
    ...question.notes,
    ...(order.places && remote > 0
      ? [
          `${remote} of the places are over ${roughly(far)} ${network.stations.unit} from any station, where the model has little to go on.`,
        ]
      : []),
    ...(lacking > 0
      ? [`${lacking} of the ${where.size} places lack a position or a covariate, and get no value.`]
      : []),
  ];
  return {
    ...field,
    ...{
      request: { method, options, seed, target },
      converged: fitted.settled,
      used: usedText(network, fitted),
      output,
    },
    fit: { ...findings, seconds, notes: [...findings.notes, ...notes] },
    area:
      area && level && fitted.settled
        ? await areaHit(network, where, asking, area, share, level, sign)
        : undefined,
  };
}
