/** The tables from which the kernels work out χ, each laid out as their `Surface`. */
import { levelsAbove } from '../counts/tallies';
import { Surface as Header } from '../kernels/layout';
import { nodeOn, type Surface, type TableAxis } from '../math/interpolate';
import { once } from '../math/once';
import { type ModelId, PROCESSES } from '../processes';
import { limitTable } from '../processes/huser-wadsworth';
import { rootVariogram } from '../processes/matern-layer';

function emptyTable(axes: TableAxis[], lanes: number): Float32Array {
  const table = new Float32Array(Header.Nodes + lanes * (axes[0].steps + 1) * (axes[1].steps + 1));
  table.set(axes.flatMap(({ low, high, steps }) => [low, steps / (high - low), steps]));
  return table;
}

function tableOf(f: (x: number, y: number) => number, [across, up]: TableAxis[]): Float32Array {
  const table = emptyTable([across, up], 1);
  for (let i = 0; i <= across.steps; i++)
    for (let j = 0; j <= up.steps; j++)
      table[Header.Nodes + j * (across.steps + 1) + i] = f(nodeOn(across, i), nodeOn(up, j));
  return table;
}

/** Draws are many, so they look up a finer table and interpolate linearly. */
const FINE_STEPS = 191;

function coarseAndFine(surface: Surface): () => Float32Array[] {
  const fine = surface.axes.map((axis) => ({ ...axis, steps: FINE_STEPS }));
  return once(() => [tableOf(surface, surface.axes), tableOf(surface, fine)]);
}

export const rootVariogramTables = coarseAndFine(rootVariogram);
export const limitTables = coarseAndFine(limitTable);

const MAX_KEPT = 256;
const kept = new Map<string, Float32Array>();

function remembered(key: unknown[], make: () => Float32Array): Float32Array {
  const table = kept.get(key.join()) ?? make();
  if (kept.size >= MAX_KEPT) kept.clear();
  kept.set(key.join(), table);
  return table;
}

/** The four levels of the kernels' lanes. */
export const laneLevels = (tau: number, level: number = tau): number[] => [
  tau,
  ...levelsAbove(tau).slice(1),
  level,
];

/** By δ and the separation, with a lane for each of `levels`. */
export function chiTable(model: ModelId, levels: number[]): Float32Array {
  const { bySeparation, hasDelta } = PROCESSES[model];
  if (!bySeparation) throw new Error(`The ${model} model has no table of χ.`);
  const axes = bySeparation.steps.map((steps) => ({ low: 0, high: 1, steps }));
  return remembered([model, 'all', ...levels], () => {
    const table = emptyTable(axes, levels.length);
    levels.forEach((level, lane) => {
      const chi = (delta: number, separation: number): number =>
        bySeparation.chi(level, hasDelta ? delta : 0, separation);
      const nodes = remembered([model, level], () => tableOf(chi, axes)).subarray(Header.Nodes);
      nodes.forEach((value, i) => (table[Header.Nodes + levels.length * i + lane] = value));
    });
    return table;
  });
}
