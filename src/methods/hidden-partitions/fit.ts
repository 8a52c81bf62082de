/** Checks that an estimate is the maximum of the full likelihood, whichever method found it, and reports it. */
import { Matrix, pseudoInverse } from 'ml-matrix';
import { pauseIn } from '../../jobs/checkpoint';
import type { Parameter } from '../../multivariate/model';
import { JOINT_MODELS } from '../../multivariate/names';
import { contributionsOf } from '../../multivariate/rank-effects';
import type { TracesPart } from '../../results/parts';
import { type Row, rowOf } from '../../results/row';
import { coefficientCheck, sharingParts } from '../joint-parts';
import type { FitRequest, JointFindings } from '../method';
import type { Space } from './space';
import type { Moments } from './scores';
import { type Pace, paceOf, type FullOptions, type Problem } from './problem';
import { totalsOf, isPositive, newtonTarget } from './newton';
import { intervalsAt } from './intervals';

interface Verdict {
  /** By coordinate and then by row: what the row adds to a Newton step. */
  influences: number[][];
  /** How far the maximum still is, in standard errors. */
  distance: number;
  /** Whether the log likelihood curves down in every direction. */
  peaked: boolean;
  /** The parameters whose maximum is at the end of their range. */
  pressed: Parameter[];
}

function verdictOn(
  { bounds, parameters, sample }: Problem,
  point: number[],
  moments: Moments[],
): Verdict {
  const { score, complete, missing, outer } = totalsOf(moments);
  const observed = Matrix.sub(complete, missing);
  if (!Number.isFinite(observed.sum()))
    return { influences: [], distance: Infinity, peaked: false, pressed: [] };
  const peaked = isPositive(observed);
  const curvature = peaked ? observed : outer;
  const influences = pseudoInverse(curvature)
    .mmul(contributionsOf(sample.frechet, moments).transpose())
    .to2DArray();
  const errors = influences.map((row) => Math.sqrt(row.reduce((sum, x) => sum + x ** 2, 0)));
  const target = newtonTarget(bounds, point, score, curvature);
  return {
    influences,
    peaked,
    distance: Math.max(
      ...target.map((x, k) => (x === point[k] ? 0 : Math.abs(x - point[k]) / errors[k])),
    ),
    pressed: parameters.filter((_, k) => [bounds[k].low, bounds[k].high].includes(target[k])),
  };
}

/** All that a method has done so far. */
export interface Ascent {
  estimate: number[];
  path: number[][];
  /** The estimate is the mean of the path from here on. */
  burnIn: number;
  traces?: TracesPart['traces'];
  output?: Record<string, unknown>;
}

/** A fit is accepted within this many standard errors of the maximum. */
const NEAR = 0.5;
/** Until then it runs on, with this many times the draws. */
const EFFORTS = [1, 2, 4];
const CHECK_SWEEPS = 200;
const MOST_SHOWN = 500;

const isMaximum = ({ distance, peaked, pressed }: Verdict): boolean =>
  distance < NEAR && (peaked || pressed.length > 0);

function pathPart(
  { parameters, valuesAt }: Space,
  { path, burnIn, traces = [] }: Ascent,
): TracesPart {
  const every = Math.ceil(path.length / MOST_SHOWN);
  const own = parameters.map(({ id, title, units, decimals }, k) => ({
    ...{ id, title, units, decimals },
    chains: [path.map((point) => valuesAt(point)[k])],
  }));
  return {
    ...{ kind: 'traces', id: 'path', title: 'Path to the estimate' },
    step: every > 1 ? `Iterations, in ${every}s` : 'Iteration',
    burnIn: Math.ceil(burnIn / every),
    caption: 'The path should level off. The estimate is the mean of its last stretch.',
    traces: [...own, ...traces].map((trace) => ({
      ...trace,
      chains: trace.chains.map((chain) => chain.filter((_, i) => i % every === 0)),
    })),
  };
}

function doubtsOf({ distance, peaked, pressed }: Verdict, converged: boolean): string[] {
  if (!converged && distance < NEAR)
    return [
      'The likelihood is too flat to have a clear peak, so no estimate is given. Take more sites or maxima, or another model (--model).',
    ];
  if (!converged) {
    const far = Number.isFinite(distance) ? `about ${distance.toFixed(1)} standard errors` : 'far';
    return [
      `The fit has not converged, so no estimate is given: it is ${far} from the maximum of the likelihood, where under ${NEAR} is needed. Take more draws or iterations (--draws, --iterations).`,
    ];
  }
  const ends = pressed.map(
    ({ title }) =>
      `${title} is at the end of its range, so the model may not suit these sites, and any interval is rough.`,
  );
  const flat = 'The likelihood has no clear peak, so the estimate is doubtful and has no interval.';
  return peaked ? ends : [...ends, flat];
}

/** `climb` goes on from where it stopped. Gibbs chains then check its estimate, whatever method made it. */
export async function fitFully(
  problem: Problem,
  request: FitRequest<FullOptions>,
  climb: (effort: number, pace: Pace) => Promise<Ascent>,
): Promise<JointFindings> {
  const [{ parameters, sample, valuesAt }, { options, checkpoint }] = [problem, request];
  const ranked = options.margins === 'ranks';
  async function attempt(round: number): Promise<[Ascent, Moments[], Verdict]> {
    const effort = EFFORTS[round];
    const ascent = await climb(effort, paceOf(checkpoint, round > 0 ? 'Fitting on' : 'Fitting'));
    const moments = await problem.expect(
      { point: ascent.estimate, sweeps: effort * CHECK_SWEEPS, tally: true, ranked },
      paceOf(checkpoint, 'Checking the fit'),
    );
    const verdict = verdictOn(problem, ascent.estimate, moments);
    return isMaximum(verdict) || round + 1 === EFFORTS.length
      ? [ascent, moments, verdict]
      : attempt(round + 1);
  }
  const [ascent, moments, verdict] = await attempt(0);
  const converged = isMaximum(verdict);
  const { estimate: point } = ascent;
  const intervals =
    converged && verdict.peaked
      ? await intervalsAt(problem, point, verdict.influences, request)
      : [];
  const rows = valuesAt(point).map((value, k) => {
    const { low: lower = NaN, high: upper = NaN } = intervals.at(k) ?? {};
    return rowOf(parameters[k].id, { estimate: converged ? value : NaN, lower, upper });
  });

  const { name, spatial } = JOINT_MODELS[options.model];
  const check = converged
    ? coefficientCheck(sample, problem.modelAt(point).coefficient, spatial)
    : undefined;
  const tally = {
    size: sample.sites.length,
    together: moments.flatMap(({ together }) => together ?? []),
  };
  return {
    model: options.model,
    fitted: `the ${name} model`,
    parameters: parameters.map(({ id, title, units, decimals }) => ({
      id,
      title,
      units,
      decimals,
    })),
    row: Object.assign({}, ...rows) as Row,
    intervals: `95% studentised bootstrap interval, from one Newton step for each resample${ranked ? ', allowing for the ranks' : ''}`,
    notes: [...doubtsOf(verdict, converged), ...(check?.notes ?? [])],
    parts: [
      pathPart(problem, ascent),
      ...(check
        ? [check.part, ...(await sharingParts(sample, tally, pauseIn(checkpoint, 'Summarising')))]
        : []),
    ],
    output: {
      ascent: { converged, iterations: ascent.path.length - 1, distance: verdict.distance },
      ...(check && { coefficientGap: check.gap, ...ascent.output }),
    },
  };
}
