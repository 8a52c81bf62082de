/** The fit in blocks as users get it: margins that may vary over space, and return levels. */
import { fieldAt, takeSites } from '../../data/fields';
import { pauseIn } from '../../jobs/checkpoint';
import { normalFit } from '../../likelihood/pairwise';
import { mean, standardDeviation } from '../../math/summary';
import type { Prior } from '../../processes/prior';
import type { LaggedSites } from '../../regions/stations';
import type { Part } from '../../results/parts';
import type { IntervalEstimate } from '../../results/row';
import type { FitRequest } from '../method';
import { contextAtSites, type DependenceFindings, reportNormalFit } from '../report';
import { blockCount, FIT_BLOCK, fitInBlocks, SCORE_BLOCK } from './distribute';
import type { BlockOptions } from './index';
import { type Block, gevAt, gevQuantile, kappaAt, SHARED } from './likelihood';
import { deltaMethod } from './merge';
import { scalingsFor } from './scaling';

/** The bounds within which `fitBlock` searches. */
const BOUNDS: Prior = { range: [Math.exp(-3), Math.exp(7)], rangeScale: 'log', kappa: [0.01, 2] };

/** A site's margin is off if its fitted quantile is passed this many standard errors too often or too seldom. */
const OFF = 3;

const SCALED =
  'Each site was first scaled by its own median and spread. The intervals of return levels leave out the noise in those.';

interface Margin {
  site: number;
  location: number;
  scale: number;
  returnLevel: IntervalEstimate;
}

function partsOf(
  margins: Margin[],
  shape: IntervalEstimate,
  groups: number[][],
  returnPeriod: number,
): Part[] {
  const levels = (end: keyof IntervalEstimate): number[] =>
    margins.map(({ returnLevel }) => returnLevel[end]);
  return [
    {
      kind: 'sites',
      id: 'return-levels',
      title: 'Return levels',
      caption:
        'Return levels are mapped beside the main map, with 95% intervals by the delta method.',
      sites: margins.map(({ site }) => site),
      columns: [
        {
          id: 'level',
          title: `${returnPeriod.toLocaleString('en')}-step return level`,
          units: 'data',
          values: levels('estimate'),
          lower: levels('lower'),
          upper: levels('upper'),
        },
        {
          id: 'location',
          title: 'GEV location',
          units: 'data',
          values: margins.map(({ location }) => location),
        },
        {
          id: 'scale',
          title: 'GEV scale',
          units: 'data',
          values: margins.map(({ scale }) => scale),
        },
      ],
    },
    {
      kind: 'groups',
      id: 'blocks',
      title: 'Blocks',
      caption: `The map outlines the ${groups.length === 1 ? 'one block' : `${groups.length} blocks`}.`,
      groups,
    },
    {
      kind: 'table',
      id: 'shape',
      title: 'GEV shape ξ',
      columns: [
        { id: 'shape', title: 'Estimate', decimals: 2 },
        { id: 'shape_lower', title: '95% from', decimals: 2 },
        { id: 'shape_upper', title: 'to', decimals: 2 },
      ],
      rows: [[shape.estimate, shape.lower, shape.upper]],
    },
  ];
}

export const tasks = [FIT_BLOCK, SCORE_BLOCK];

export async function onSites(
  region: LaggedSites,
  request: Omit<FitRequest<BlockOptions>, 'load'>,
): Promise<DependenceFindings> {
  const { settings, options, checkpoint, siteName } = request;
  const [{ tau }, { returnPeriod }, { points }] = [settings, options, region];
  const pause = pauseIn(checkpoint, 'Preparing');
  const context = await contextAtSites(region, settings, BOUNDS, pause);

  const { trend, scalings } = await scalingsFor(region, options.trend, pause);
  const fields = { ...region.fields, values: region.fields.values.slice() };
  for (let t = 0; t < fields.count; t++) {
    await pause();
    const field = fieldAt(fields, t);
    scalings.forEach(({ centre, unit }, site) => (field[site] = (field[site] - centre) / unit));
  }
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
  const merged = await fitInBlocks({ fields, points }, plan, request);

  let off = 0;
  const margins: Margin[] = [];
  for (const [k, group] of merged.groups.entries()) {
    for (const site of group) {
      await pause();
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
      margins.push({
        site: region.sites[site],
        location: centre + unit * gev.location,
        scale: unit * Math.exp(gev.logScale),
        returnLevel: deltaMethod(
          merged,
          merged.slots[k],
          (theta) => centre + unit * gevQuantile(gevAt(theta, basis), 1 - 1 / returnPeriod),
        ),
      });
    }
  }
  margins.sort((a, b) => a.site - b.site);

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
  const fit = normalFit(BOUNDS, [merged.theta[0], kappa], covariance, true);
  const findings = reportNormalFit(
    { ...context, notes },
    fit,
    '95% interval from the merged scores of the blocks',
  );
  const shape = deltaMethod(merged, [2], ([xi]) => xi);
  const groups = merged.groups.map((group) => group.map((site) => region.sites[site]));
  return {
    ...findings,
    parts: partsOf(margins, shape, groups, returnPeriod),
    output: {
      ...findings.output,
      blocks: groups.map((group) => group.map(siteName)),
      margins: {
        shape,
        trend,
        returnPeriod,
        sites: margins.map((margin) => ({ ...margin, site: siteName(margin.site) })),
      },
    },
  };
}
