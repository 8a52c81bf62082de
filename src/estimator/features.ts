/** The inputs of φ for some windows. kernels/assembly/portable/features.ts defines them. */
import { NO_TRAITS, type Traits } from '../counts/traits';
import { inKernel } from '../kernels/kernel';
import { type Facts, knownOf } from '../kernels/known';
import {
  FEATURE_ROW,
  Known,
  LEARNED_START,
  Site,
  SUM_FEATURES,
  SUMS_ROW,
  TRAIT_FEATURES,
} from '../kernels/layout';
import { CHUNK_ROWS } from './network';

/** Every head's last inputs. */
export const traitFeatures = ({ inflation, tieChance }: Traits): number[] => [
  Math.log(inflation),
  Math.sqrt(tieChance),
];

export const FEATURES = SUM_FEATURES + TRAIT_FEATURES;

export interface Summary {
  sums: Float64Array;
  tau: number;
  traits?: Traits;
}

/** How much data lies behind a summary. */
export interface Amount {
  tau: number;
  /** Those that are usable. */
  cells: number;
  exceedances: number;
  neighbourhoods: number;
  inflation: number;
}

const amountOf = ({ sums, tau, traits = NO_TRAITS }: Summary): Amount => ({
  tau,
  cells: sums[Site.Usable],
  exceedances: sums[Site.Exceedances],
  neighbourhoods: sums[LEARNED_START],
  inflation: traits.inflation,
});

export const amountFacts = ({
  tau,
  cells,
  exceedances,
  neighbourhoods,
  inflation,
}: Amount): Facts => ({
  [Known.Tau]: tau,
  [Known.Cells]: cells,
  [Known.Exceedances]: exceedances,
  [Known.Neighbourhoods]: neighbourhoods,
  [Known.Inflation]: inflation,
});

export interface Described {
  /** `FEATURE_ROW` values for each window. */
  features: Float32Array;
  amounts: Amount[];
}

/** Under an isotropic prior the directions are pooled first. */
export type Describer = (isotropic: boolean) => Described;

function writeFeatures(summaries: readonly Summary[], isotropic: boolean, out: Float32Array): void {
  const { length } = summaries;
  const known = knownOf(
    summaries.map((summary) => ({
      ...amountFacts(amountOf(summary)),
      [Known.TieChance]: summary.traits?.tieChance ?? 0,
    })),
  );
  inKernel((kernel) => {
    const [at, features] = [SUMS_ROW, FEATURE_ROW].map((words) =>
      kernel.reserve(4 * words * length),
    );
    summaries.forEach(({ sums }, i) => kernel.floats(at + 4 * SUMS_ROW * i, SUMS_ROW).set(sums));
    kernel.dispatch('writeFeatures', length, kernel.put(known), at, Number(isotropic), features);
    out.set(kernel.floats(features, FEATURE_ROW * length));
  });
}

export const describeSummaries =
  (summaries: readonly Summary[]): Describer =>
  (isotropic) => {
    const features = new Float32Array(summaries.length * FEATURE_ROW);
    for (let first = 0; first < summaries.length; first += CHUNK_ROWS)
      writeFeatures(
        summaries.slice(first, first + CHUNK_ROWS),
        isotropic,
        features.subarray(first * FEATURE_ROW),
      );
    return { features, amounts: summaries.map(amountOf) };
  };

/** Without their padding, as training wants them. */
export function featureTable(summaries: readonly Summary[], isotropic: boolean): Float32Array {
  const { features } = describeSummaries(summaries)(isotropic);
  for (let i = 1; i < summaries.length; i++)
    features.copyWithin(i * FEATURES, i * FEATURE_ROW, i * FEATURE_ROW + FEATURES);
  return features.subarray(0, summaries.length * FEATURES);
}
