/** The fit in blocks as users get it: margins that may vary over space, and return levels. */
import type { IntervalEstimate } from '../../checks/model-check';
import { takeSites } from '../../data/points';
import { requireBetween } from '../../data/refusal';
import { normalFit } from '../../likelihood/pairwise';
import { mean, standardDeviation } from '../../math/summary';
import type { Prior } from '../../processes/prior';
import { asSites, type FitRequest, type MethodFit } from '../method';
import { contextAtSites, reportNormalFit } from '../report';
import { METHOD_DEFAULTS } from '..';
import { blockCount, fitInBlocks, type Merged } from './distribute';
import { type Block, gevAt, kappaAt, SHARED } from './likelihood';
import { scalingsFor } from './scaling';

/** The bounds of likelihood/block.ts. */
const BOUNDS: Prior = { range: [Math.exp(-3), Math.exp(7)], rangeScale: 'log', kappa: [0.01, 2] };

/** `of` the parameters at `slots`, with a 95% interval by the delta method. */
export function deltaMethod(
  { theta, covariance }: Merged,
  slots: number[],
  of: (theta: number[]) => number,
): IntervalEstimate {
  const local = slots.map((slot) => theta[slot]);
  const slopes = local.map((value, k) => (of(local.with(k, value + 1e-6)) - of(local)) / 1e-6);
  const variance = slots.reduce(
    (sum, a, i) =>
      slots.reduce((more, b, j) => more + slopes[i] * slopes[j] * covariance.get(a, b), sum),
    0,
  );
  const [estimate, reach] = [of(local), 1.96 * Math.sqrt(variance)];
  return { estimate, lower: estimate - reach, upper: estimate + reach };
}

function gevQuantile({ location, logScale, shape }: ReturnType<typeof gevAt>, p: number): number {
  const gumbel = -Math.log(-Math.log(p));
  return (
    location +
    Math.exp(logScale) * (Math.abs(shape) < 1e-9 ? gumbel : Math.expm1(shape * gumbel) / shape)
  );
}

/** A site's margin is off if its fitted quantile is passed this many standard errors too often or too seldom. */
const OFF = 3;

const SCALED =
  'Each site was first scaled by its own median and spread. The intervals of return levels leave out the noise in those.';

export async function byBlocks(request: FitRequest): Promise<MethodFit> {
  const { settings, options, checkpoint } = request;
  const { returnPeriod = METHOD_DEFAULTS.returnPeriod } = options;
  const { tau } = settings;
  requireBetween(
    'The return period',
    returnPeriod,
    Math.max(2, Number((1 / (1 - tau)).toFixed(1))),
    1e6,
  );
  const sites = asSites(request);
  const { points } = sites.region;
  const context = contextAtSites(sites, settings, BOUNDS);

  const { trend, scalings } = scalingsFor(sites.region, options.trend);
  const values = sites.region.fields.values.map((value, i) => {
    const { centre, unit } = scalings[i % scalings.length];
    return (value - centre) / unit;
  });
  const fields = { ...sites.region.fields, values };
  const everySite = [...points.x.keys()];
  function basisOf(site: number, group: number[]): Block['bases'][number] {
    const around = trend === 'local' ? group : everySite;
    const [xs, ys] = [points.x, points.y].map((axis) => around.map((i) => axis[i]));
    const size = Math.hypot(standardDeviation(xs), standardDeviation(ys));
    const basis =
      trend === 'constant' || trend === 'scaled'
        ? [1]
        : [1, (points.x[site] - mean(xs)) / size, (points.y[site] - mean(ys)) / size];
    return { location: basis, scale: basis };
  }
  const { blockLength } = context;
  const parameters = SHARED + 2 * basisOf(0, everySite).location.length;
  const count = blockCount(
    everySite.length,
    parameters,
    Math.floor(fields.count / blockLength),
    options.blocks,
  );
  const plan = { tau, count, basisOf, local: trend === 'local', blockLength };
  const merged = await fitInBlocks({ fields, points }, plan, request.executor(), checkpoint);

  let off = 0;
  const margins = merged.groups.flatMap((group, k) =>
    group.map((site) => {
      const [basis, { centre, unit }] = [basisOf(site, group), scalings[site]];
      const gev = gevAt(
        merged.slots[k].map((slot) => merged.theta[slot]),
        basis,
      );
      const [record, tail] = [
        takeSites(fields, [site]).values.filter(Number.isFinite),
        (1 - tau) / 2,
      ];
      const passed = record.filter((value) => value > gevQuantile(gev, 1 - tail)).length;
      const variance = record.length * tail * (1 - tail) * context.statistics.counts.inflation;
      off += Number(Math.abs(passed - tail * record.length) > OFF * Math.sqrt(variance));
      return {
        site: sites.region.sites[site],
        location: centre + unit * gev.location,
        scale: unit * Math.exp(gev.logScale),
        returnLevel: deltaMethod(
          merged,
          merged.slots[k],
          (theta) => centre + unit * gevQuantile(gevAt(theta, basis), 1 - 1 / returnPeriod),
        ),
      };
    }),
  );

  const kappa = kappaAt(merged.theta[1]);
  const slopes = [1, kappa * (1 - kappa / 2)];
  const covariance = merged.covariance
    .subMatrix(0, 1, 0, 1)
    .mulRowVector(slopes)
    .mulColumnVector(slopes);
  const misfit = `The fitted margins miss the record at ${off} of the ${margins.length} sites, which biases the return levels there and the dependence too.`;
  const notes = [
    ...context.notes,
    ...merged.notes,
    ...(trend === 'scaled' ? [SCALED] : []),
    ...(off > 0.1 * margins.length ? [misfit] : []),
  ];
  return {
    ...reportNormalFit(
      { ...context, notes },
      normalFit(BOUNDS, [merged.theta[0], kappa], covariance, true),
      'merged',
    ),
    blocks: merged.groups.map((group) => group.map((site) => sites.region.sites[site])),
    margins: {
      shape: deltaMethod(merged, [2], ([shape]) => shape),
      trend,
      returnPeriod,
      sites: margins.sort((a, b) => a.site - b.site),
    },
  };
}
