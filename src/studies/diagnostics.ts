/** The studies of the model classifier and the misfit check behind docs/accuracy.md. */
import { rank } from '../data/ranks';
import { Refusal } from '../data/refusal';
import { CLASSIFIED_MODELS, MODEL_CLASSES, type ModelClass } from '../estimator/classes';
import { diagnose, type Diagnosis, type Diagnostics } from '../estimator/diagnostics';
import { describeSummaries, type Summary } from '../estimator/features';
import { totalSums } from '../estimator/window-sums';
import { mean } from '../math/summary';
import type { LoadedEstimator } from '../neural/loading';
import { type ModelId, widePrior } from '../processes';
import type { Prior } from '../processes/prior';
import { MISFIT_LEVEL } from '../results/flags';
import { testSets } from '../training/assessment';
import type { Source } from '../training/source';
import { type Violation, VIOLATIONS } from '../training/violations';
import { shareOf, type StudyOptions } from '../trials/trial';
import { squareShape } from './estimators';

/**
 * Where a violation can be called clear. Nearly independent sites look alike under every model,
 * noise cannot be seen on a field that is rough already, and Huser–Wadsworth is Gaussian at δ = 0.
 */
export function clearPrior(model: ModelId): Prior {
  const wide = widePrior(model);
  return {
    ...wide,
    range: [2, 30],
    kappa: [0.8, wide.kappa[1]],
    ...(wide.delta && { delta: [0.5, 0.9] }),
  };
}

export async function* diagnosticsStudy(
  networks: LoadedEstimator,
  options: StudyOptions,
): AsyncGenerator<object, void> {
  if (!networks.diagnostics)
    throw new Refusal('The diagnostics serve only the mappable models under the wide prior.');
  const diagnostics: Diagnostics = networks.diagnostics;
  const { psi } = networks.estimator;
  const { seed, checkpoint } = options;

  async function summaries(source: Source, sets: number): Promise<Summary[]> {
    const all: Summary[] = [];
    for (const { fields } of testSets({ source, shape: squareShape(16, 200), seed, sets })) {
      all.push({ sums: await totalSums(rank(fields, 0.9), psi), tau: 0.9 });
      await checkpoint({
        phase: `Testing on ${source.model} ${source.violation ?? ''}`,
        done: all.length,
        total: sets,
      });
    }
    return all;
  }
  const diagnoses = (fitted: ModelClass, data: Summary[]): Diagnosis[] =>
    diagnose(diagnostics, fitted, describeSummaries(data)(false));
  function alarmRate(fitted: ModelClass, data: Summary[]): number {
    const alarms = diagnoses(fitted, data).filter(({ misfitP }) => misfitP <= MISFIT_LEVEL);
    return shareOf(alarms.length, data.length);
  }

  const forecasts: { probability: number; right: boolean }[] = [];
  for (const [label, fitted] of MODEL_CLASSES.entries()) {
    const [model, nugget] = fitted.split('.') as [ModelId, string?];
    const data = await summaries({ model, prior: widePrior(model, Boolean(nugget)) }, options.sets);
    yield { check: 'false alarms', fitted, sets: data.length, rate: alarmRate(fitted, data) };
    if (nugget) continue;
    const answers = diagnoses(fitted, data).map((diagnosis) => diagnosis.modelProbabilities);
    const chosenAs = (k: number): number =>
      answers.filter((chances) => chances[k] === Math.max(...chances)).length;
    const chosen = CLASSIFIED_MODELS.map(
      (name, k) => [name, shareOf(chosenAs(k), data.length)] as const,
    );
    yield { check: 'confusion', model, sets: data.length, chosen: Object.fromEntries(chosen) };
    forecasts.push(
      ...answers.flatMap((chances) =>
        chances.map((probability, k) => ({ probability, right: k === label })),
      ),
    );
  }
  for (let bin = 0; bin < 5; bin++) {
    const inBin = forecasts.filter(
      ({ probability }) => Math.min(4, Math.floor(5 * probability)) === bin,
    );
    const stated = shareOf(mean(inBin.map(({ probability }) => probability)), 1);
    const observed = shareOf(inBin.filter(({ right }) => right).length, inBin.length);
    yield {
      check: 'calibration',
      between: [bin / 5, (bin + 1) / 5],
      forecasts: inBin.length,
      stated,
      observed,
    };
  }

  const sets = Math.ceil(options.sets / 5);
  for (const model of CLASSIFIED_MODELS) {
    for (const violation of Object.keys(VIOLATIONS) as Violation[]) {
      const data = await summaries({ model, prior: clearPrior(model), violation }, sets);
      yield {
        check: 'power',
        fitted: model,
        data: violation,
        sets,
        rate: alarmRate(model, data),
      };
    }
    const data = await summaries({ model, prior: clearPrior(model) }, sets);
    for (const fitted of CLASSIFIED_MODELS) {
      yield { check: 'power', fitted, data: model, sets, rate: alarmRate(fitted, data) };
    }
  }
}
