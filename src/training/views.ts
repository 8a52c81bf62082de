/** Training data: parameters from a prior, fields from a model, and censored views of them. */
import type { Margins } from '../data/censor';
import {
  type Censored,
  coverageIn,
  cropExceedances,
  type Exceedances,
  observedShare,
} from '../data/exceedances';
import { type Box, cellCount, type Fields, type FieldsShape, wholeGrid } from '../data/fields';
import { isThickEnough, MIN_FIELDS, MIN_OBSERVED_SHARE, MIN_WINDOW } from '../estimator/limits';
import type { Random } from '../math/random';
import { censorFor, type ModelId, PROCESSES } from '../processes';
import type { Dependence } from '../processes/dependence';
import { type Bounds, drawFromPrior } from '../processes/prior';
import { withGaps } from './gaps';
import { kinOf, type Relative } from './kin';
import { asMeasured, drawPersistence } from './nuisances';
import { quickProduct } from './product';
import { simulateSource, type Source } from './source';

/** How much data a simulation has. Each choice has a weight; spans are log-uniform. */
export interface Design {
  sides: { cells: number; weight: number }[];
  fields: { span: Bounds; weight: number }[];
  tau: Bounds;
  /** Adds oblong windows, gaps, crops and subsets of the fields. */
  varied: boolean;
  /** The share of simulations that persist in time. With it come ties, dry days and thin coverage. */
  persistent?: number;
  /** No simulation has more values, which keeps long records on large grids from taking most of the time. */
  values?: number;
}

export interface View {
  model: ModelId;
  truth: Dependence;
  data: Censored;
  windows: Box[];
}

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
  const most = Math.floor((design.values ?? MAX_VALUES) / (side * height));
  return { width: side, height, count: Math.min(count, most) };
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

function hasEnough(data: Exceedances, thin: boolean): boolean {
  if (!thin) return observedShare(data) >= 0.9 * MIN_OBSERVED_SHARE;
  const { cells, values } = coverageIn(data);
  return isThickEnough(cells, values, data.count, 0.9);
}

export function drawViews(
  source: Source,
  design: Design,
  margins: Margins,
  random: Random,
): View[] {
  const { model, violation, withKin } = source;
  const { varied, persistent } = design;
  const real = persistent !== undefined;
  const truth = drawFromPrior(source.prior, random);
  const shape = drawShape(design, random);
  const persistence = real && random.uniform() < persistent ? drawPersistence(random) : undefined;
  const fields = simulateSource(source, truth, shape, random, {
    shortcut: quickProduct,
    persistence,
  });

  function viewOf(relative: Relative, count: number): View {
    const gappy = varied && random.uniform() < 0.35;
    const tau = random.uniform(...design.tau);
    const subset = firstFields(relative.fields, count);
    const measured = real ? asMeasured(subset, tau, random) : subset;
    const observed = gappy ? withGaps(measured, random, real ? [0.2, 0.92] : undefined) : measured;
    const data = censorFor(model, observed, tau, margins);
    const windows = [wholeGrid(data)];
    // A crop changes which events are extreme, and may miss the border between two regimes.
    if (varied && !PROCESSES[model].regional && violation !== 'two-regimes')
      windows.push(drawCrop(shape, random));
    return {
      model: relative.model,
      truth: { ...truth, delta: relative.delta },
      data,
      windows: windows.filter((box) => hasEnough(cropExceedances(data, box), real)),
    };
  }
  const relatives = withKin
    ? kinOf(fields, random, persistence)
    : [{ model, delta: truth.delta, fields }];
  return relatives.flatMap((relative) => {
    const counts = [shape.count];
    if (varied && shape.count >= 4 * MIN_FIELDS)
      counts.push(
        Math.floor(random.logUniform(MIN_FIELDS, Math.min(shape.count / 2, real ? 3000 : 400))),
      );
    return counts.map((count) => viewOf(relative, count));
  });
}
