/** The estimates for one tile of a map, from the exceedances and sums of the cells that its windows cover. */
import { tileCounter } from '../../counts/tile-counts';
import { cellCount } from '../../data/fields';
import type { Patch } from '../../data/scene';
import { CHUNK_ROWS } from '../../estimator/network';
import { posteriorIn } from '../../estimator/posterior';
import { windowSummer } from '../../estimator/window-sums';
import type { Pause } from '../../jobs/checkpoint';
import type { Stopwatch } from '../../jobs/stopwatch';
import {
  FEATURE_ROW,
  Known,
  POSTERIOR_SIZE,
  RESULT_CHI_EMPIRICAL,
  RESULT_SIZE,
} from '../../kernels/layout';
import type { Address, Machine, Piece } from '../../kernels/machine';
import { coordinatesOf } from '../../processes/prior';
import { effectiveFields } from '../../regions/annotate';
import { columnIn, emptyMap, type MapResult, rowWriter, writeFlags } from '../../results/map';
import { type Reporter, reporterFor } from '../../results/reporter';
import { STATUSES } from '../../results/status';
import { estimateCnnTile } from '../cnn';
import { interpreterOn } from '../interpreter';
import { type GridNetworks, hasPosterior, type Networks } from '../loading';
import { type ResultReader, resultReader } from '../reading';
import { knownOfPixels, type Pixel, servedPixels, type TileSites } from './pixels';

/** Both of the `regionUnder` the tile. A CNN has no use for sums. */
export interface TileInput extends TileSites {
  patch: Patch;
  sums: readonly Piece[];
}

/** The address of the windows' results, which their posteriors follow. */
function runWindows(
  machine: Machine,
  { settings, patch, sums }: TileInput,
  known: Float32Array,
  networks: Networks,
  reporter: Reporter,
  lap: Stopwatch,
): Address {
  const total = known.length / Known.Size;
  const out = machine.reserve(4 * total * (RESULT_SIZE + POSTERIOR_SIZE));
  const { counting, count } = tileCounter(machine, patch, known, settings.window, settings.level);
  lap('counts');
  const sumsOf = windowSummer(machine, patch, () => machine.gather(sums), known);
  lap('windows');
  const [all, interpret] = [machine.put(known), interpreterOn(machine, networks, reporter, lap)];
  const step = machine.parallel ? total : CHUNK_ROWS;
  for (let first = 0; first < total; first += step) {
    machine.scope(() => {
      const [length, windows] = [Math.min(step, total - first), all + 4 * Known.Size * first];
      const [results, posteriors] = [
        out + 4 * RESULT_SIZE * first,
        out + 4 * (RESULT_SIZE * total + POSTERIOR_SIZE * first),
      ];
      const counts = count(windows, length, results);
      lap('counts');
      const summed = sumsOf(windows, length);
      function describe(isotropic: boolean): Address {
        const features = machine.reserve(4 * FEATURE_ROW * length);
        machine.dispatch('writeFeatures', length, windows, summed, Number(isotropic), features);
        return features;
      }
      interpret({ length, windows, counting, counts, posteriors }, describe, results);
    });
  }
  return out;
}

function storeResults(
  map: MapResult,
  pixels: readonly Pixel[],
  words: Float32Array,
  { places, judge, others }: ResultReader,
  dimension: number,
): void {
  const size = map.status.length;
  const all: ResultReader['places'] = [...places, ['chi_empirical', RESULT_CHI_EMPIRICAL]];
  const [columns, from] = [
    all.map(([name]) => columnIn(map.columns, name, size)),
    all.map(([, place]) => place),
  ];
  const [effective, inflation] = (['effective_fields', 'inflation'] as const).map((name) =>
    columnIn(map.columns, name, size),
  );
  const storeOthers = rowWriter(map.columns, size);
  pixels.forEach((pixel, i) => {
    const [{ index, counts, cell }, at] = [pixel, RESULT_SIZE * i];
    const fit = judge(words, at, pixel);
    if (!Number.isFinite(words[at] + fit.dependence.range)) {
      map.status[index] = STATUSES.indexOf('failed');
      return;
    }
    for (let k = 0; k < columns.length; k++) columns[k][index] = words[at + from[k]];
    effective[index] = effectiveFields(counts);
    inflation[index] = counts.inflation;
    writeFlags(map, index, fit);
    if (!others) return;
    const posterior = posteriorIn(
      words.subarray(RESULT_SIZE * pixels.length + POSTERIOR_SIZE * i),
      dimension,
    );
    storeOthers(index, others(fit.dependence, posterior, cell));
  });
}

export async function estimateTile(
  machine: Machine,
  input: TileInput,
  networks: GridNetworks,
  lap: Stopwatch,
  pause: Pause,
): Promise<MapResult> {
  if (!hasPosterior(networks)) return estimateCnnTile(machine, input, networks.estimator, pause);
  const [{ settings, tile }, { prior, serves }] = [input, networks.estimator];
  const map = emptyMap(cellCount(tile));
  const pixels = servedPixels(input, serves, map.status);
  if (pixels.length === 0) return map;
  const [known, reporter] = [
    knownOfPixels(pixels, input, serves),
    reporterFor(settings.model, prior, settings),
  ];
  const reader = resultReader(networks, reporter, true);
  lap('handling');
  const length = pixels.length * (RESULT_SIZE + (reader.others ? POSTERIOR_SIZE : 0));
  const words = await machine.scope(() =>
    machine.read(runWindows(machine, input, known, networks, reporter, lap), length),
  );
  storeResults(map, pixels, words, reader, coordinatesOf(prior).length);
  lap('handling');
  return map;
}
