/** Training data: parameters from a prior, fields from a model, and censored views of them. */
import type { Margins } from '../data/censor';
import { cropExceedances, type Exceedances, observedShare } from '../data/exceedances';
import { type Box, cellCount, type Fields, type FieldsShape, wholeGrid } from '../data/fields';
import { MIN_FIELDS, MIN_OBSERVED_SHARE, MIN_WINDOW } from '../estimator/limits';
import type { Random } from '../math/random';
import { censorFor, PROCESSES } from '../processes';
import type { Dependence } from '../processes/dependence';
import { otherTail } from '../processes/pair-densities';
import { type Bounds, drawFromPrior } from '../processes/prior';
import { withGaps } from './gaps';
import { quickProduct } from './product';
import { simulateSource, type Source } from './source';

/** How much data a simulation has. Each choice has a weight; spans are log-uniform. */
export interface Design {
  sides: { cells: number; weight: number }[];
  fields: { span: Bounds; weight: number }[];
  tau: Bounds;
  /** Adds oblong windows, gaps, crops and subsets of the fields. */
  varied: boolean;
}

export interface View {
  data: Exceedances;
  windows: Box[];
  inverted: boolean;
}

/** Keeps the rare long record on a large grid from taking most of the time. */
const MAX_VALUES = 3e6;

function pickWeighted<Item extends { weight: number }>(items: Item[], random: Random): Item {
  let left = random.uniform() * items.reduce((sum, item) => sum + item.weight, 0);
  return items.find((item) => (left -= item.weight) <= 0) ?? items[0];
}

function drawShape(design: Design, random: Random): FieldsShape {
  const side = pickWeighted(design.sides, random).cells;
  const oblong = design.varied && random.uniform() < 0.35;
  const height = oblong ? Math.max(MIN_WINDOW, Math.round(side * random.uniform(0.45, 1))) : side;
  const count = Math.round(random.logUniform(...pickWeighted(design.fields, random).span));
  return { width: side, height, count: Math.min(count, Math.floor(MAX_VALUES / (side * height))) };
}

function drawCrop({ width, height }: FieldsShape, random: Random): Box {
  const shorten = (side: number): number => Math.floor(random.logUniform(MIN_WINDOW, side + 1));
  const cropWidth = shorten(width);
  const cropHeight = random.uniform() < 0.5 ? Math.min(cropWidth, height) : shorten(height);
  const [x, y] = [random.index(width - cropWidth + 1), random.index(height - cropHeight + 1)];
  return { x, y, width: cropWidth, height: cropHeight };
}

function firstFields(fields: Fields, count: number): Fields {
  return { ...fields, count, values: fields.values.subarray(0, count * cellCount(fields)) };
}

export function drawViews(
  source: Source,
  design: Design,
  margins: Margins,
  random: Random,
): { truth: Dependence; views: View[] } {
  const { model, violation, withInverse } = source;
  const truth = drawFromPrior(source.prior, random);
  const shape = drawShape(design, random);
  const fields = simulateSource(source, truth, shape, random, { shortcut: quickProduct });

  const viewOf = (subset: Fields, inverted: boolean): View => {
    const gappy = design.varied && random.uniform() < 0.35;
    const tau = random.uniform(...design.tau);
    const data = censorFor(model, gappy ? withGaps(subset, random) : subset, tau, margins);
    const windows = [wholeGrid(data)];
    // A crop changes which events are extreme, and may miss the border between two regimes.
    if (design.varied && !PROCESSES[model].regional && violation !== 'two-regimes') {
      windows.push(drawCrop(shape, random));
    }
    const usable = (box: Box): boolean =>
      observedShare(cropExceedances(data, box)) >= 0.9 * MIN_OBSERVED_SHARE;
    return { data, windows: windows.filter(usable), inverted };
  };
  const tails = withInverse
    ? [fields, { ...fields, values: fields.values.map(otherTail) }]
    : [fields];
  const views = tails.flatMap((tail, index) => {
    const counts = [tail.count];
    if (design.varied && tail.count >= 4 * MIN_FIELDS) {
      counts.push(Math.floor(random.logUniform(MIN_FIELDS, Math.min(tail.count / 2, 400))));
    }
    return counts.map((count) => viewOf(firstFields(tail, count), index === 1));
  });
  return { truth, views };
}
