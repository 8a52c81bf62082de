/**
 * The distance of Lee et al. (2018), log(d_M · d_P), from regressions on a pilot run: d_M between
 * fitted model probabilities, and d_P between fitted parameters. A ridge stands in for their pruning.
 */
import { softmax } from '../../estimator/diagnostics';
import { pivotedCholesky, solve } from '../../math/cholesky';
import { dot, mean, standardDeviation } from '../../math/summary';
import { ABC_MODELS } from './models';

export interface Trial {
  model: number;
  theta: number[];
  summaries: number[];
}

const [RIDGE, LOGISTIC_STEPS] = [0.5, 150];

/** Gives the coefficients for any responses. */
function leastSquares(rows: Float64Array[]): (responses: ArrayLike<number>) => Float64Array {
  const columns = Array.from(rows[0], (_, k) => Float64Array.from(rows, (row) => row[k]));
  const factor = pivotedCholesky(
    columns.length,
    (i, j) => dot(columns[i], columns[j]) + (i === j ? RIDGE : 0),
  );
  return (responses) => {
    const response = Float64Array.from(responses);
    return solve(
      factor,
      Float64Array.from(columns, (column) => dot(column, response)),
    );
  };
}

const chancesUnder = (coefficients: Float64Array[], row: Float64Array): number[] =>
  softmax(coefficients.map((slopes) => dot(slopes, row)));

/** Multinomial logistic regression by Böhning's bound on the curvature, so that one factorisation serves every step. */
function logistic(rows: Float64Array[], labels: number[]): Float64Array[] {
  const regress = leastSquares(rows);
  let coefficients = ABC_MODELS.map((): Float64Array => new Float64Array(rows[0].length));
  for (let step = 0; step < LOGISTIC_STEPS; step++) {
    const chances = rows.map((row) => chancesUnder(coefficients, row));
    coefficients = coefficients.map((slopes, k) =>
      regress(
        rows.map((row, i) => dot(slopes, row) + 2 * (Number(labels[i] === k) - chances[i][k])),
      ),
    );
  }
  return coefficients;
}

export function distanceTo(observed: number[], pilot: Trial[]): (summaries: number[]) => number {
  const scales = observed.map((_, k) => {
    const column = pilot.map(({ summaries }) => summaries[k]);
    return { centre: mean(column), spread: standardDeviation(column) + 1e-9 };
  });
  const rowOf = (summaries: number[]): Float64Array =>
    Float64Array.of(
      1,
      ...summaries.map((value, k) => (value - scales[k].centre) / scales[k].spread),
    );
  const rows = pilot.map(({ summaries }) => rowOf(summaries));
  const classifier = logistic(
    rows,
    pilot.map(({ model }) => model),
  );
  const predictors = ABC_MODELS.flatMap(({ correlation }, model) => {
    const ofModel = [...pilot.keys()].filter((i) => pilot[i].model === model);
    const regress = leastSquares(ofModel.map((i) => rows[i]));
    return Array.from({ length: correlation ? 5 : 4 }, (_, k) => {
      const coefficients = regress(ofModel.map((i) => pilot[i].theta[k]));
      const spread = standardDeviation(rows.map((row) => dot(coefficients, row))) + 1e-9;
      return coefficients.map((value) => value / spread);
    });
  });
  const fitted = (row: Float64Array): number[][] => [
    chancesUnder(classifier, row).slice(1),
    predictors.map((predictor) => dot(predictor, row)),
  ];
  const target = fitted(rowOf(observed));
  return (summaries) =>
    fitted(rowOf(summaries)).reduce(
      (sum, part, k) =>
        sum +
        Math.log(part.reduce((squares, value, i) => squares + (value - target[k][i]) ** 2, 1e-12)),
      0,
    );
}
