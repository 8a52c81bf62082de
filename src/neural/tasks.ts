/** The pieces into which maps and bootstraps are cut. */
import type { Margins } from '../data/censor';
import {
  type Box,
  cellCount,
  type Fields,
  type FieldsShape,
  type AnyFields,
  cropFields,
} from '../data/fields';
import type { Packed } from '../data/packed';
import { patchOf } from '../data/scene';
import { cellSums, type Psi } from '../estimator/summary';
import type { Task } from '../jobs/executor';
import { theKernel } from '../kernels/kernel';
import { borrow } from '../math/buffer-pool';
import type { MapResult } from '../results/map';
import type { GridNetworks } from './loading';
import { rankBlock, type Ranked } from './mapping/cache';
import type { TileSites } from './mapping/pixels';
import { estimateTile } from './mapping/tile';
import { estimateResamples, type ResampleInput } from './resamples';

interface Ranking {
  fields: Fields;
  tau: number;
  margins: Margins;
}

export const rankingOf = (
  fields: AnyFields,
  box: Box,
  { tau, margins }: Omit<Ranking, 'fields'>,
): Ranking => ({
  fields: cropFields(fields, box, borrow(cellCount(box) * fields.count)),
  tau,
  margins,
});

export const RANK: Task<Ranking, Ranked, unknown> = {
  id: 'rank',
  run({ fields, tau, margins }, { lap }) {
    const ranked = rankBlock(fields, tau, margins);
    lap('rank');
    return ranked;
  },
};

export const SUMMARISE: Task<{ data: Packed; anchors: Box; psi: Psi }, Float32Array, GridNetworks> =
  {
    id: 'summarise',
    async run({ data, anchors, psi }, { lap, pause }) {
      const sums = await cellSums(data, psi, anchors, pause);
      lap('psi');
      return sums;
    },
  };

export const ESTIMATE: Task<
  TileSites & { data: Packed; sums: Float32Array },
  MapResult,
  GridNetworks
> = {
  id: 'estimate',
  // A finished tile shows on the screen, and frees memory.
  urgent: true,
  run: ({ data, sums, ...sites }, { shared, lap, pause }) =>
    estimateTile(
      theKernel(),
      {
        ...sites,
        patch: patchOf(data),
        sums: [{ source: sums, from: 0, bytes: sums.byteLength }],
      },
      shared,
      lap,
      pause,
    ),
};

export const RESAMPLE: Task<ResampleInput, Float32Array, Pick<GridNetworks, 'estimator'>> = {
  id: 'resample',
  run: (input, { shared, pause }) => estimateResamples(input, shared, pause),
};

/** How many threads a map of this size repays, given that each takes a moment to start. */
export const threadsFor = (shape: FieldsShape): number =>
  Math.ceil((cellCount(shape) * (shape.count + 500)) / 2.5e6);
