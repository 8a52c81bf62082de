/** The kernels after φ, on both machines, against the same mathematics written plainly in double precision. */
import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { countsIn, fittedCount, putCounting, recordFacts } from '../counts/chi-counts';
import { countPooled } from '../counts/grid-counts';
import { wholeGrid } from '../data/fields';
import { rank } from '../data/ranks';
import { covariatesOf, linear, normalsOf } from '../estimator/calibration';
import { CLASSES } from '../estimator/classes';
import { DEFAULT_ESTIMATOR } from '../estimator/catalogue';
import { amountOfData, diagnoserOn, misfitScorer, softmax } from '../estimator/diagnostics';
import { amountFacts } from '../estimator/features';
import { outputsAt, runHead } from '../estimator/head';
import { putModel } from '../estimator/model';
import {
  chiToLogit,
  decoderFor,
  drawFrom,
  outputCount,
  posteriorFrom,
  posteriorIn,
} from '../estimator/posterior';
import { atOnce } from '../jobs/steps';
import { knownOf } from '../kernels/known';
import * as layout from '../kernels/layout';
import { NORMAL_POINTS } from '../math/normal-points';
import { Random } from '../math/random';
import { nodeWeights } from '../node/weights';
import { paperPrior, PROCESSES, quickChi, widePrior } from '../processes';
import { evenLags, overAxes } from '../processes/dependence';
import { coordinatesOf } from '../processes/prior';
import { QUANTITY } from '../results/quantities';
import { reporterFor, rowFromDraws } from '../results/reporter';
import { MACHINES } from '../testing/machines';
import { resultReader } from './reading';

const { Known, POSTERIOR_SIZE, RESULT_SIZE } = layout;
const cell = { east: 13.9, north: 27.8 };
const amount = { tau: 0.9, cells: 200, exceedances: 9000, neighbourhoods: 6000, inflation: 1 };

const covarianceOf = ({ centre: { length }, root }) => {
  const matrix = Matrix.from1DArray(length, length, root);
  return matrix.mmul(matrix.transpose());
};
const expectSame = (a, b, tolerance) =>
  expect(Matrix.sub(a, b).abs().max()).toBeLessThan(tolerance * b.clone().abs().max());

function randomOutputs(p, random) {
  return new Float32Array(outputCount(p)).map((_, k) =>
    k >= p && k < 2 * p ? random.uniform(0.5, 3) : 0.8 * random.normal(),
  );
}

describe.each(MACHINES)('%s', (_, machine) => {
  /** One window, from φ's outputs. */
  async function fitFrom(outputs, model, prior, { calibration = [], facts, counts, level } = {}) {
    const p = coordinatesOf(prior).length;
    const rows = Array.from({ length: p + 5 }, (_, k) => calibration[k] ?? []);
    const estimator = { id: { model }, prior, serves: { realRecords: true }, calibration: rows };
    const reporter = reporterFor(model, prior, { tau: 0.9, distance: 60, level });
    const { lags } = reporter.geometryAt(cell);
    const known = knownOf([
      {
        ...amountFacts(amount),
        ...{
          [Known.CellEast]: cell.east,
          [Known.CellNorth]: cell.north,
          [Known.LagEast]: lags.east,
          [Known.LagNorth]: lags.north,
        },
        ...facts,
      },
    ]);
    const words = await machine.scope(() => {
      const [windows, at, results] = [
        machine.put(known),
        putModel(machine, estimator, reporter),
        machine.reserve(4 * (RESULT_SIZE + POSTERIOR_SIZE)),
      ];
      const [counted, posteriors] = [
        counts ? [putCounting(machine, counts), machine.put(counts.values)] : [0, 0],
        results + 4 * RESULT_SIZE,
      ];
      machine.dispatch(
        'settleWindows',
        1,
        windows,
        at,
        machine.put(outputs),
        0,
        ...counted,
        posteriors,
      );
      machine.dispatch('reportWindows', 1, windows, at, posteriors, results);
      if (counts) machine.dispatch('measureGaps', 1, windows, at, posteriors, ...counted, results);
      return machine.read(results, RESULT_SIZE + POSTERIOR_SIZE);
    });
    const { places } = resultReader({ estimator }, reporter, Boolean(counts));
    const row = Object.fromEntries(places.map(([name, place]) => [name, words[place]]));
    return { row, reporter, posterior: posteriorIn(words.subarray(RESULT_SIZE), p) };
  }

  const [MODEL, PRIOR] = ['huser-wadsworth', widePrior('huser-wadsworth', true)];

  test('calibration scales each spread as training fitted it, to 1e-4', async () => {
    const random = new Random(1);
    const outputs = randomOutputs(6, random);
    const calibration = Array.from({ length: 11 }, () =>
      Array.from({ length: 11 }, () => 0.1 * random.normal()),
    );
    const long = { ...amount, exceedances: 4e5, neighbourhoods: 3e5, inflation: 3 };
    const { posterior } = await fitFrom(outputs, MODEL, PRIOR, {
      calibration,
      facts: amountFacts(long),
    });
    normalsOf(posteriorFrom(outputs, 6)).forEach(({ spread }, k) =>
      expect(Math.log(normalsOf(posterior)[k].spread / spread)).toBeCloseTo(
        linear(calibration[k], covariatesOf(long, spread)),
        4,
      ),
    );
  });

  test('tempering divides the data’s part of the precision, under a standard normal prior, to 1e-4', async () => {
    const outputs = randomOutputs(6, new Random(2));
    const network = posteriorFrom(outputs, 6);
    const precision = inverse(covarianceOf(network));
    const expected = inverse(Matrix.sub(precision, Matrix.eye(6)).div(6).add(Matrix.eye(6)));
    const { posterior } = await fitFrom(outputs, MODEL, PRIOR, { facts: { [Known.Widening]: 6 } });
    expectSame(covarianceOf(posterior), expected, 1e-4);
    expectSame(
      Matrix.columnVector(posterior.centre),
      expected.mmul(precision).mmul(Matrix.columnVector(network.centre)).div(6),
      1e-4,
    );
  });

  const CASES = [
    [MODEL, PRIOR],
    ['gaussian', widePrior('gaussian')],
    ['scaled-inverted-brown-resnick', widePrior('scaled-inverted-brown-resnick')],
    ['brown-resnick', widePrior('brown-resnick')],
    ['inverted-brown-resnick', paperPrior('inverted-brown-resnick')],
    ['r-pareto', paperPrior('r-pareto')],
  ];

  test.each(CASES)(
    '%s has the estimates and percentiles of the plain conversion, to 1e-4, or 1e-3 for angles, reach and the limit',
    async (model, prior) => {
      const [p, decode, random] = [
        coordinatesOf(prior).length,
        decoderFor(prior),
        new Random(4, model),
      ];
      const mixed = prior.anisotropy ? ['lambda', 'alpha', 'omega', 'chi_limit'] : ['chi_limit'];
      for (let i = 0; i < 20; i++) {
        const { row, reporter, posterior } = await fitFrom(randomOutputs(p, random), model, prior, {
          level: i % 2 ? 0.99 : undefined,
        });
        const drawn = NORMAL_POINTS.map((noise) => decode(drawFrom(posterior, noise)));
        const plain = rowFromDraws(reporter, decode(posterior.centre), drawn, cell);
        plain.chi_limit_upper = Math.max(
          row.chi_limit,
          Math.min(plain.chi_limit_upper, row.chi_upper),
        );
        for (const name of [
          ...reporter.quantities,
          ...mixed.flatMap((id) => [`${id}_lower`, `${id}_upper`]),
        ]) {
          const error =
            row[name] === plain[name]
              ? 0
              : Math.abs(row[name] - plain[name]) / Math.max(1, plain[name]);
          expect(error, name).toBeLessThan(/^(chi_limit|reach|omega)/.test(name) ? 1e-3 : 1e-4);
        }
      }
    },
  );

  test('exact bounds each leave 2.5% of random draws outside, to 0.3%', async () => {
    const [outside, random, decode] = [{}, new Random(4, MODEL), decoderFor(PRIOR)];
    for (let set = 0; set < 20; set++) {
      const { row, posterior } = await fitFrom(randomOutputs(6, random), MODEL, PRIOR);
      for (let i = 0; i < 2000; i++) {
        const drawn = decode(
          drawFrom(
            posterior,
            Array.from({ length: 6 }, () => random.normal()),
          ),
        );
        drawn.range *= Math.sqrt(cell.east * cell.north);
        for (const name of ['range', 'kappa', 'delta', 'nugget']) {
          outside[`${name} low`] =
            (outside[`${name} low`] ?? 0) + (drawn[name] < row[`${name}_lower`]);
          outside[`${name} high`] =
            (outside[`${name} high`] ?? 0) + (drawn[name] > row[`${name}_upper`]);
        }
      }
    }
    for (const count of Object.values(outside))
      expect(Math.abs(count / 40000 - 0.025)).toBeLessThan(0.003);
  });

  test('where φ’s χ follows the fitted curve, the bounds of χ and reach are those of its band, to 1e-3', async () => {
    const [model, prior] = CASES[3];
    const outputs = new Float32Array(outputCount(4)).fill(2, 4, 8);
    const [dependence, chi] = [decoderFor(prior)([0, 0, 0, 0]), quickChi(model, 0.9)];
    const logitAt = (lag) => chiToLogit(overAxes(chi, dependence, evenLags(lag)));
    [1, 2, 5, 12, 31].forEach((lag, k) => outputs.set([logitAt(lag), -Math.log(0.1)], 14 + 2 * k));
    const { row } = await fitFrom(outputs, model, prior);
    const fromEstimate = [
      chiToLogit(row.chi_upper) - chiToLogit(row.chi),
      chiToLogit(row.chi) - chiToLogit(row.chi_lower),
      logitAt(row.reach_lower / Math.sqrt(cell.east * cell.north)) - chiToLogit(0.55),
      chiToLogit(0.55) - logitAt(row.reach_upper / Math.sqrt(cell.east * cell.north)),
    ];
    for (const margin of fromEstimate) expect(margin).toBeCloseTo(0.196, 3);
  });

  test.each(CASES.slice(0, 5))(
    'the corrected %s is the least of its cost, with the spread that its slopes imply, to 2%',
    async (model, prior) => {
      const [p, decode] = [coordinatesOf(prior).length, decoderFor(prior)];
      const truth = [-0.3, 0.2, 0.3, -0.2, 0.1, -0.5].slice(0, p);
      const data = rank(
        PROCESSES[model].simulate(
          decode(truth),
          { width: 6, height: 6, count: 4000 },
          new Random(3),
        ),
        0.9,
      );
      const record = { inflation: 1, observationsPerSite: 4000 };
      const chiCounts = atOnce(countPooled(data, [wholeGrid(data)], record));
      const outputs = new Float32Array(outputCount(p)).fill(1.5, p, 2 * p).fill(0.3, 2 * p);
      outputs.set(truth.map((z, k) => z + (k % 2 ? 0.2 : -0.3)));
      const { row, posterior } = await fitFrom(outputs, model, prior, {
        counts: chiCounts,
        facts: recordFacts(record),
      });

      const [network, counts] = [posteriorFrom(outputs, p), countsIn(chiCounts)];
      const gapsAt = (z) => counts.map((count) => fittedCount(model, decode(z), count) - count.chi);
      const misfit =
        gapsAt(network.centre).reduce(
          (sum, gap, k) => sum + gap ** 2 / (counts[k].variance + 0.005 ** 2),
          0,
        ) / counts.length;
      const doubt = Math.min(0.25, Math.max(0, 0.02 * (misfit - 1)));
      const stiffness = inverse(covarianceOf(network).mul(0.5).add(Matrix.eye(p).mul(doubt)));
      const z = posterior.centre;
      const slopes = new Matrix(
        z.map((_, j) => {
          const [behind, ahead] = [-1e-3, 1e-3].map((step) => gapsAt(z.with(j, z[j] + step)));
          return ahead.map((gap, k) => (gap - behind[k]) / 2e-3);
        }),
      );
      const weighed = slopes.mmul(Matrix.diag(counts.map(({ weight }) => weight)));
      const gain = inverse(weighed.mmul(slopes.transpose()).add(stiffness));
      const uphill = weighed
        .mmul(Matrix.columnVector(gapsAt(z)))
        .add(stiffness.mmul(Matrix.columnVector(z.map((value, j) => value - network.centre[j]))));
      expect(uphill.transpose().mmul(gain).mmul(uphill).get(0, 0)).toBeLessThan(0.002);

      const [kept, moves] = [
        gain.mmul(stiffness),
        gain.mmul(weighed).mmul(new Matrix(counts.map(({ noise }) => noise))),
      ];
      const [ofNetwork, ofMisfit, ofCounts] = [
        kept.mmul(covarianceOf(network)).mmul(kept.transpose()),
        kept.mmul(kept.transpose()).mul(doubt),
        moves.mmul(moves.transpose()).mul(1.3),
      ].map((covariance) => covariance.diag());
      covarianceOf(posterior)
        .diag()
        .forEach((variance, j) => {
          const shared = 2 * Math.sqrt((200 / 400) * ofNetwork[j] * ofCounts[j]);
          expect(
            Math.abs(Math.sqrt(variance / (ofNetwork[j] + ofCounts[j] + shared + ofMisfit[j])) - 1),
          ).toBeLessThan(0.02);
        });

      const allowances = counts.map(({ noise, variance }) =>
        Math.sqrt(2 * (Math.hypot(...noise) ** 2 + variance)),
      );
      const beyond = gapsAt(z).map((gap, k) => Math.abs(gap) - allowances[k]);
      const worst = beyond.indexOf(Math.max(...beyond));
      expect([Math.abs(row.gap), row.gap_noise, row.gap_level]).toEqual(
        [Math.max(0, beyond[worst]), allowances[worst], counts[worst].level].map((value) =>
          expect.closeTo(value, 4),
        ),
      );
    },
  );

  test('the diagnosis follows from the classifier’s outputs as in training', async () => {
    const { diagnostics } = await nodeWeights.grid(DEFAULT_ESTIMATOR);
    const { head, temperature, nullScores } = diagnostics;
    const random = new Random(6);
    const features = new Float32Array(layout.FEATURE_ROW);
    for (let i = 0; i < 10; i++) {
      features.set(
        head.centre.map(
          (value, k) => value + 0.004 * (head.high[k] - head.low[k]) * random.normal(),
        ),
      );
      const own = { ...amount, cells: 30 * (i + 1), exceedances: 150 * (i + 1) ** 2 };
      const result = await machine.scope(() => {
        const out = machine.reserve(4 * RESULT_SIZE);
        diagnoserOn(machine, diagnostics, MODEL)(
          machine.put(knownOf([amountFacts(own)])),
          1,
          machine.put(features),
          out,
        );
        return machine.read(out, RESULT_SIZE);
      });
      const outputs = outputsAt(runHead(head, features), 0);
      const [scores, score] = [nullScores[0][amountOfData(own)], misfitScorer(MODEL)(outputs)];
      const p = (scores.filter((other) => other >= score).length + 0.5) / (scores.length + 1);
      const probabilities = softmax(
        [...outputs.subarray(0, 4)].map((output) => output / temperature),
      );
      expect(result[layout.RESULT_MISFIT_P]).toBeCloseTo(p, 5);
      probabilities.forEach((expected, k) =>
        expect(result[layout.RESULT_PROBABILITIES + k]).toBeCloseTo(expected, 4),
      );
      expect(outputs[result[layout.RESULT_SUSPECT]]).toBe(
        Math.max(...outputs.subarray(2, CLASSES.length)),
      );
    }
  });
});

test('a quantity that the kernels do not know gets the percentiles of the draws', ({
  onTestFinished,
}) => {
  QUANTITY.twice = { value: ({ kappa }) => 2 * kappa };
  onTestFinished(() => delete QUANTITY.twice);
  const prior = widePrior('gaussian');
  const posterior = posteriorFrom(randomOutputs(4, new Random(7)), 4);
  const reporter = {
    ...reporterFor('gaussian', prior, { tau: 0.9, lag: 2 }),
    quantities: ['kappa', 'twice'],
  };
  const { others } = resultReader(
    { estimator: { id: { model: 'gaussian' }, prior } },
    reporter,
    false,
  );
  const row = others(decoderFor(prior)(posterior.centre), posterior, cell);
  const { centre, spread } = normalsOf(posterior)[1];
  expect(Object.keys(row)).toEqual(['twice', 'twice_lower', 'twice_upper']);
  expect(row.twice_upper / 2).toBeCloseTo(
    decoderFor(prior)([0, centre + 1.96 * spread, 0, 0]).kappa,
    1,
  );
});
