/** Carries the gauges' margins to new places, with a surface for each knot and one for the mean excess. */
import { quickCdf, quickQuantile } from '../math/quick-normal';
import { Random } from '../math/random';
import { centred, clamp, mean, quantile, standardDeviation } from '../math/summary';
import { type Censored, kindsOf } from './censored';
import { type Gauges, type Places, type Readings, recordLengths } from './gauges';
import { marginFrom, paretoTail, type Tail } from './margin';
import type { Margin } from './member';
import type { RecordMargins, SiteMargins } from './site-margins';
import { fieldsAt, freshSurfaces, type Roughness, type Surfaces, surfacesOf } from './surface';

export interface Tails {
  tail: Tail;
  /** By gauge. */
  logMeans: Float64Array;
  roughness: Roughness;
}

/** Between values and their normal scores, for a model of dependence. */
export interface Scoring {
  /** Those of the readings, if there are any. A dry one is censored. */
  scores?: Censored;
  valueAt: (place: number, score: number) => number;
}

export interface LocalMargins {
  margins: Margin[];
  scoringFor: (given: Readings | number) => Scoring;
}

/** One draw, with these `tails` if the model has its own. */
export type MarginDrawer = (places: Places, random: Random, tails?: Tails) => LocalMargins;

/** A guess at how much the log of a mean excess varies between gauges. */
export const USUAL_LOG_SPREAD = 0.1;
const [HIGHEST_SCORE, FAR_EXCESS] = [6, 100];

export function marginDrawer(
  gauges: Gauges,
  { knots, estimate, resamples }: RecordMargins,
): MarginDrawer {
  const { floor, wet } = gauges;
  const lengths = recordLengths(gauges);
  const usual = quantile(lengths.slice(), 0.5);
  // A short record's quantiles are noisier, and must not pull the map as a long one's do.
  const surfaces = freshSurfaces(
    gauges,
    lengths.map((length) => Math.max(1, usual / length)),
  );
  const posteriors = estimate.quantiles.map((own) =>
    surfaces.roughnessGiven([centred(own)], standardDeviation(own) / 3 || 1e-12),
  );
  const ofTails = surfaces.roughnessGiven([centred(estimate.logMeans)], USUAL_LOG_SPREAD);

  function marginsFrom(rows: Float64Array[], logMeans: Float64Array, tail: Tail): Margin[] {
    return Array.from(logMeans, (logMean, place) => {
      const own = new Float64Array(rows.length);
      for (let knot = 0; knot < own.length; knot++) own[knot] = Math.max(rows[knot][place], floor);
      return marginFrom(knots, own.sort(), Math.exp(logMean), tail);
    });
  }
  function scoresIn({ values, count }: Readings, { logMeans, tail }: Tails): Censored {
    const margins = marginsFrom(estimate.quantiles, logMeans, tail);
    // Where the fitted tail has an end, a reading near or past it is only rather rarer than its record is long.
    const furthest =
      tail.rarityOf(FAR_EXCESS) < Infinity ? HIGHEST_SCORE : -quickQuantile(0.2 / usual);
    const scoreOf = (value: number, at: number): number =>
      -quickQuantile(margins[Math.floor(at / count)].survival(Math.max(value, wet)));
    const lowest = quickQuantile(knots.levelAt(0));
    return {
      kinds: kindsOf(values, (value) => value > wet),
      limits: values.map((value, at) =>
        Number.isNaN(value) ? 0 : clamp(scoreOf(value, at), lowest, furthest),
      ),
    };
  }

  return (places, random, given) => {
    const [resample, stream] = [random.pick(resamples), random.index(2 ** 31)];
    // A wetter place tends to have the wider tail, so one deviate serves all.
    const deviate = random.normal();
    const roughnesses = posteriors.map((draw) => draw(new Random(stream)));
    const tailsOf = ({ logMeans, shape }: SiteMargins): Tails =>
      given ?? { logMeans, tail: paretoTail(shape), roughness: ofTails(new Random(stream)) };
    function carried(by: Surfaces, rows: Float64Array[], rough: Roughness[]): Float64Array[] {
      const fields = rows.map((own, k) => ({ offsets: centred(own), roughness: rough[k] }));
      return fieldsAt(by, places, fields, deviate).map((row, k) => {
        const centre = mean(rows[k]);
        for (let place = 0; place < row.length; place++) row[place] += centre;
        return row;
      });
    }
    function atPlaces(own: SiteMargins): Margin[] {
      const { tail, logMeans, roughness } = tailsOf(own);
      const [there] = carried(given ? surfacesOf(gauges) : surfaces, [logMeans], [roughness]);
      return marginsFrom(carried(surfaces, own.quantiles, roughnesses), there, tail);
    }
    const drawn = atPlaces(resample);
    return {
      margins: drawn,
      scoringFor(readings): Scoring {
        const isNew = typeof readings === 'number';
        // A reading goes to its score and comes back by the same estimate, so the record's sampling error cancels.
        const margins = isNew ? drawn : atPlaces(estimate);
        return {
          scores: isNew ? undefined : scoresIn(readings, tailsOf(estimate)),
          valueAt(place, score): number {
            const value = margins[place].quantile(
              quickCdf(clamp(score, -HIGHEST_SCORE, HIGHEST_SCORE)),
            );
            return value < wet ? floor : value;
          },
        };
      },
    };
  };
}
