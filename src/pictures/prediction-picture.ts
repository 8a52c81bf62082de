/** A prediction as a picture, which fades with the distance from any station. */
import { unitOf } from '../data/dataset';
import { clamp } from '../math/summary';
import type { PredictedField } from '../results/prediction';
import { formatMeasure, withUnit } from './format';
import { roughly, withUnits } from '../results/statements';
import type { Picture } from './picture';
import { colourOf, faded, RAMPS, type Rgb, spanOf } from './scales';

const ENDS = { value: '', lower: ', lower end', upper: ', upper end' };

/** A number is that of a draw. The scale spans the estimate too. */
export function predictionPicture(
  field: PredictedField,
  layer: keyof typeof ENDS | number,
): Picture {
  const { title, units, value, lower, upper, draws, distances, far, layout } = field;
  const shown = typeof layer === 'number' ? (draws.at(layer) ?? value) : field[layer];
  const [low, high] = spanOf([value, shown], 1e-9);
  const scale = { colours: RAMPS.viridis, low, high };
  return {
    title: withUnit(
      title + (typeof layer === 'number' ? `, draw ${layer + 1}` : ENDS[layer]),
      units,
    ),
    scale,
    blank: value.some(Number.isNaN) ? 'no covariate' : undefined,
    colourAt(site): Rgb {
      const colour = colourOf(scale, shown[site]);
      const [pale, share] = [faded(colour), clamp(distances[site] / far - 1, 0, 1)];
      const mixed = (k: number): number => colour[k] + share * (pale[k] - colour[k]);
      return share > 0 && !Number.isNaN(shown[site]) ? [mixed(0), mixed(1), mixed(2)] : colour;
    },
    linesAt: (site) =>
      Number.isNaN(value[site])
        ? ['No value', 'because a covariate is missing here']
        : [
            `${title} = ${withUnits(formatMeasure(value[site]), units)}`,
            `95% interval ${formatMeasure(lower[site])} to ${formatMeasure(upper[site])}`,
            `${roughly(distances[site])} ${unitOf(layout)} from the nearest station`,
          ],
  };
}
