/**
 * ψ summed over fields and placements. One pass over a region gives the summary of every window
 * inside it, equal to the summary of that window cropped out.
 */
import type { Margins } from '../data/censor';
import type { Exceedances } from '../data/exceedances';
import { type Box, cellCount } from '../data/fields';
import { BoxSums } from '../math/box-sums';
import { CHANNELS, GROUPS, LEARNED_OUTPUTS, LEARNED_START } from './channels';
import { neighbourhoodBatches } from './neighbourhoods';
import { type Layer, networkOf } from './network';
import { addStencilSums, RESOLUTION } from './stencils';

export interface Psi {
  margins: Margins;
  /** The learned neighbourhood network. Without layers, its sums stay zero. */
  layers: Layer[];
}

/** The `CHANNELS` sums of a window, placed relative to the region. */
export type WindowSums = (window: Box) => Float64Array;

export async function summarise(region: Exceedances, psi: Psi): Promise<WindowSums> {
  const cellSums = new Float64Array(cellCount(region) * CHANNELS);
  addStencilSums(region, RESOLUTION[psi.margins], cellSums);
  if (psi.layers.length > 0) await addLearnedSums(region, psi, cellSums);
  const table = new BoxSums(cellSums, region.width, CHANNELS);
  return ({ x, y, width, height }) => {
    const sums = new Float64Array(CHANNELS);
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

async function addLearnedSums(region: Exceedances, psi: Psi, sums: Float64Array): Promise<void> {
  const network = networkOf(psi.layers);
  for (const batch of neighbourhoodBatches(region, RESOLUTION[psi.margins], network.batchRows)) {
    addToCells(await network.run(batch.inputs, batch.rows), batch.cells, sums);
  }
}

function addToCells(outputs: Float32Array, cells: Int32Array, sums: Float64Array): void {
  for (let row = 0; row * LEARNED_OUTPUTS < outputs.length; row++) {
    const at = cells[row] * CHANNELS + LEARNED_START;
    sums[at] += 1;
    for (let k = 0; k < LEARNED_OUTPUTS; k++)
      sums[at + 1 + k] += outputs[row * LEARNED_OUTPUTS + k];
  }
}
