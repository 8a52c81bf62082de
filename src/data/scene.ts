/** Censored sites, put on a machine for its kernels. */
import { Censoring, Scene } from '../kernels/layout';
import {
  type Address,
  type Machine,
  type Piece,
  putLasting,
  putRecord,
  roundUp,
} from '../kernels/machine';
import { cellCount, type FieldsShape } from './fields';
import type { Packed, SiteRun } from './packed';

/** The sites of a region, row by row, where they lie. Their sources differ only in their sites. */
export interface Patch extends FieldsShape {
  tau: number;
  runs: readonly SiteRun[];
}

export function patchOf(source: Packed): Patch {
  const { width, height, count, tau } = source;
  return { width, height, count, tau, runs: [{ source, from: 0, length: cellCount(source) }] };
}

/** The flags of a run's sites with gaps, which lie together, widened to whole words. */
function flagsOf({ source, from, length }: SiteRun): Piece {
  const gaps =
    source.observed.length > 0
      ? source.gaps.subarray(from, from + length).filter((at) => at >= 0)
      : [];
  if (gaps.length === 0) return { source: source.observed, from: 0, bytes: 0 };
  const first = gaps[0] - (gaps[0] % 4);
  return {
    source: source.observed,
    from: first,
    bytes: roundUp(gaps[gaps.length - 1] + source.count - first, 4),
  };
}

function exceedancesOf({ source, from, length }: SiteRun, array: 'times' | 'excesses'): Piece {
  const { starts } = source;
  return {
    source: source[array],
    from: 4 * starts[from],
    bytes: 4 * (starts[from + length] - starts[from]),
  };
}

function censoringOf(patch: Patch, flags: readonly Piece[], flagsAt: Address): Int32Array {
  const sites = new Int32Array(Censoring.Size * (cellCount(patch) + 1));
  let [at, exceedances, next] = [0, 0, flagsAt];
  patch.runs.forEach(({ source: { starts, gaps, problems, observations }, from, length }, run) => {
    for (let site = from; site < from + length; site++, at += Censoring.Size) {
      sites[at + Censoring.First] = exceedances;
      exceedances += starts[site + 1] - starts[site];
      sites[at + Censoring.End] = exceedances;
      if (problems[site] > 0) continue;
      if (gaps[site] >= 0) sites[at + Censoring.Flags] = next + gaps[site] - flags[run].from;
      sites[at + Censoring.Observations] = observations[site];
    }
    next += flags[run].bytes;
  });
  return sites;
}

let ones = new Float32Array(0);

/** The address of its `Scene`. */
export function putScene(machine: Machine, patch: Patch): Address {
  const { width, height, count, runs } = patch;
  if (ones.length !== count) ones = new Float32Array(count).fill(1);
  const flags = runs.map(flagsOf);
  return putRecord(machine, {
    [Scene.Width]: width,
    [Scene.Height]: height,
    [Scene.Fields]: count,
    [Scene.Sites]: machine.put(censoringOf(patch, flags, machine.gather(flags))),
    [Scene.Times]: machine.gather(runs.map((run) => exceedancesOf(run, 'times'))),
    [Scene.Excesses]: machine.gather(runs.map((run) => exceedancesOf(run, 'excesses'))),
    [Scene.Repeats]: putLasting(machine, runs[0].source.repeats ?? ones),
  });
}
