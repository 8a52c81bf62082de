/**
 * ψ summed over fields and placements. One pass over a region gives the summary of every window
 * inside it, equal to the summary of that window cropped out.
 */
import type { Margins } from '../data/censor';
import type { Exceedances } from '../data/exceedances';
import { type Box, cellCount, wholeGrid } from '../data/fields';
import { BoxSums } from '../math/box-sums';
import {
  CHANNELS,
  GROUPS,
  LEARNED_OUTPUTS,
  LEARNED_START,
  type Ledger,
  PAIR_LAGS,
  placeIn,
} from './channels';
import { type NeighbourhoodBatch, neighbourhoodBatches } from './neighbourhoods';
import { type Layer, networkOf } from './network';
import { addStencilSums, RESOLUTION } from './stencils';

export interface Psi {
  margins: Margins;
  /** The learned neighbourhood network. Without layers, its sums stay zero. */
  layers: Layer[];
}

/** The `CHANNELS` sums of a window, placed relative to the region. */
export type WindowSums = (window: Box, out?: Float64Array) => Float64Array;

/** How far beyond its anchor a placement can reach, in cells. */
export const REACH = Math.max(...PAIR_LAGS);

async function book(region: Exceedances, psi: Psi, ledger: Ledger): Promise<Float64Array> {
  const epsilon = RESOLUTION[psi.margins];
  addStencilSums(region, epsilon, ledger);
  if (psi.layers.length === 0) return ledger.sums;
  const network = networkOf(psi.layers);
  for (const batch of neighbourhoodBatches(region, epsilon, network.batchRows, ledger.anchors)) {
    addLearnedSums(await network.run(batch.inputs, batch.rows), batch, region.width, ledger);
  }
  return ledger.sums;
}

function addLearnedSums(
  outputs: Float32Array,
  { rows, cells, repeats }: NeighbourhoodBatch,
  width: number,
  ledger: Ledger,
): void {
  const { sums } = ledger;
  for (let first = 0, end = 0; first < rows; first = end) {
    const at =
      placeIn(ledger, cells[first] % width, Math.floor(cells[first] / width)) + LEARNED_START;
    for (; end < rows && cells[end] === cells[first]; end++) sums[at] += repeats[end];
    // Four outputs at a time stay in registers over a cell's rows.
    for (let k = 0; k < LEARNED_OUTPUTS; k += 4) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (
        let row = first, i = first * LEARNED_OUTPUTS + k;
        row < end;
        row++, i += LEARNED_OUTPUTS
      ) {
        const n = repeats[row];
        a += n * outputs[i];
        b += n * outputs[i + 1];
        c += n * outputs[i + 2];
        d += n * outputs[i + 3];
      }
      sums[at + k + 1] += a;
      sums[at + k + 2] += b;
      sums[at + k + 3] += c;
      sums[at + k + 4] += d;
    }
  }
}

/** The summary of a whole region, as one window. */
export const totalSums = (region: Exceedances, psi: Psi): Promise<Float64Array> =>
  book(region, psi, { anchors: wholeGrid(region), sums: new Float64Array(CHANNELS) });

/** `CHANNELS` sums for each cell of `anchors`, of the placements that lie inside the region. */
export const cellSums = (region: Exceedances, psi: Psi, anchors: Box): Promise<Float64Array> =>
  book(region, psi, { anchors, sums: new Float64Array(cellCount(anchors) * CHANNELS) });

/** Takes over the `cellSums` of a region that is `regionWidth` cells wide. */
export function windowSums(cells: Float64Array, regionWidth: number): WindowSums {
  const table = new BoxSums(cells, regionWidth, CHANNELS);
  return ({ x, y, width, height }, sums = new Float64Array(CHANNELS)) => {
    for (const { start, size, west, east, south, north } of GROUPS) {
      table.read(
        x + west,
        x + width - east,
        y + south,
        y + height - north,
        sums,
        start,
        start + size,
      );
    }
    return sums;
  };
}

export const summarise = async (region: Exceedances, psi: Psi): Promise<WindowSums> =>
  windowSums(await cellSums(region, psi, wholeGrid(region)), region.width);
