/** The sampler's calibration, the coverage study of Zhang, Shaby and Wadsworth (2020, section 5.1) at a smaller size, and the network beside it. */
import { normalCdf } from '../../math/normal';
import { centralInterval, quantile } from '../../math/summary';
import type { Weights } from '../../neural/loading';
import { USUAL_LOG_SPREAD } from '../../prediction/local-margins';
import type { Bounds } from '../../processes/prior';
import { eachSet, type StudyOptions } from '../../trials/trial';
import {
  calibrationLine,
  chainOn,
  parametersOf,
  problemFrom,
  type Simulated,
} from '../noisy-trials';
import { emptyGauges, recoveryOf } from '../predict-trials';
import { besideNetwork } from './beside-network';
import { type ScaleModel, USUAL_LEVEL } from './names';
import { MODELS } from './run';
import { lawOf, NOISE_OF_SCALE } from './scales';

export const simulatedBy = (model: ScaleModel): Simulated => ({
  model: MODELS[model],
  at([weight, share]): ReturnType<Simulated['at']> {
    const { spread, survival } = lawOf(model, weight, share);
    const isPareto = model === 'huser-wadsworth';
    const scaleAt = (chance: number): number =>
      isPareto
        ? chance ** (-weight / (1 - weight))
        : (1 - weight * Math.log(chance)) ** (1 / weight);
    return {
      survival,
      from(layer, count, random): Float64Array {
        const scales = Array.from({ length: count }, () => scaleAt(random.uniform()));
        return layer.map(
          (z, at) =>
            scales[at % count] *
              (isPareto ? 1 / normalCdf(-z) + NOISE_OF_SCALE * random.normal() : z) +
            spread * random.normal(),
        );
      },
    };
  },
});

export const BOUNDS: Bounds[] = [
  [0.25, 0.75],
  [0.1, 0.8],
  [0.1, 1],
  [0.3, 1],
  [-0.1, 0.4],
];

const STATIONS = 30;
/** Their noise of 3 is these shares of the 0.8 quantile. Their ranges are doubled, since the stations are far fewer. */
const DESIGNS: [ScaleModel, fields: number, truth: number[]][] = [
  ['huser-wadsworth', 40, [0.3, 0.352, 0.2, 1.5, 0]],
  ['huser-wadsworth', 40, [0.7, 0.0202, 0.2, 1.5, 0]],
  ['huser-opitz-thibaud', 20, [0.5, 0.2, 0.1, 1.5, 0]],
];

/** As there, the thresholds are known, and each set has one chain. */
async function coverageLine(
  [model, fields, truth]: (typeof DESIGNS)[number],
  options: StudyOptions,
): Promise<object> {
  const simulated = simulatedBy(model);
  const parameters = parametersOf(simulated.model);
  const chains = await eachSet(`coverage at ${truth[0]}`, options, (random) => {
    const gauges = emptyGauges(STATIONS, fields, random);
    const effects = { offsets: new Float64Array(STATIONS), usual: USUAL_LOG_SPREAD };
    const design = { gauges, tau: USUAL_LEVEL, parameters };
    return chainOn(simulated, problemFrom(simulated, design, truth, effects, random), 200, random);
  });
  const recovered = parameters.map(({ id }, k) => {
    const fits = chains.map((chain) => {
      const [lower, upper] = centralInterval(chain[k]);
      return { truth: truth[k], estimate: quantile(chain[k], 0.5), lower, upper };
    });
    return [id, { truth: truth[k], ...recoveryOf(fits) }] as const;
  });
  return {
    ...{ check: 'coverage', model, stations: STATIONS, fields, sets: chains.length },
    ...Object.fromEntries(recovered),
  };
}

export async function* study(
  options: StudyOptions,
  weights: Weights,
): AsyncGenerator<object, void> {
  const share = (part: number): StudyOptions => ({
    ...options,
    sets: Math.ceil(part * options.sets),
  });
  for (const model of Object.keys(MODELS) as ScaleModel[])
    yield await calibrationLine(simulatedBy(model), BOUNDS, options);
  for (const design of DESIGNS) yield await coverageLine(design, share(0.2));
  yield await besideNetwork(share(0.3), weights);
}
