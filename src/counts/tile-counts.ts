/** The counts of all the windows in a region, on a machine. See kernels/assembly/portable/pairs.ts. */
import { cellCount } from '../data/fields';
import { leastExcessAt } from '../data/packed';
import { type Patch, putScene } from '../data/scene';
import { Known } from '../kernels/layout';
import { type Address, type Machine, putLasting } from '../kernels/machine';
import { countWords, putCounting, tallyWords } from './chi-counts';
import { offsetsWithin } from './grid-counts';
import { levelsAbove, type Tallying, tallyingOf } from './tallies';
import { wholeLagsAround } from './window-counts';

interface BitLayout {
  tallying: Tallying;
  /** In each block of time. */
  words: number;
  /** Each field's bit, and the words with all of them set. */
  places: Int32Array;
  whole: Int32Array;
}

let latest: BitLayout | undefined;

function bitLayoutOf(patch: Patch): BitLayout {
  if (latest?.tallying.fields === patch.count && latest.tallying.tau === patch.tau) return latest;
  const tallying = tallyingOf(patch);
  const words = Math.ceil(patch.count / tallying.blocks / 32);
  const [used, whole] = [new Int32Array(tallying.blocks), new Int32Array(words * tallying.blocks)];
  const places = Int32Array.from(tallying.blockAt, (block) => 32 * words * block + used[block]++);
  for (const place of places) whole[place >> 5] |= 1 << (place & 31);
  return (latest = { tallying, words, places, whole });
}

/** Writes to each window's `Known` which kinds give its empirical χ, and adds those that `lags` lacks. */
function chooseKinds(known: Float32Array, side: number, lags: number[][]): void {
  const axes = [
    [Known.LagEast, Known.EastNearer, 1, 0],
    [Known.LagNorth, Known.NorthNearer, 0, 1],
  ];
  for (const [given, chosen, east, north] of axes) {
    function kindAt(lag: number): number {
      if (lag >= side) return -1;
      const kind = lags.findIndex(([dx, dy]) => dx === east * lag && dy === north * lag);
      return kind >= 0 ? kind : lags.push([east * lag, north * lag]) - 1;
    }
    const choices = new Map<number, number[]>();
    for (let at = 0; at < known.length; at += Known.Size) {
      const lag = known[at + given];
      let choice = choices.get(lag);
      if (!choice) {
        const { nearer, share } = wholeLagsAround(lag) ?? { nearer: side, share: 0 };
        choices.set(lag, (choice = [kindAt(nearer), share === 0 ? -1 : kindAt(nearer + 1), share]));
      }
      for (let k = 0; k < choice.length; k++) known[at + chosen + k] = choice[k];
    }
  }
}

export interface TileCounter {
  counting: Address;
  /** Gives the address of some windows' counts, and writes their empirical χ to `results`. */
  count: (windows: Address, length: number, results: Address) => Address;
}

/** For windows of up to `side` cells, whose `known` it completes. Empirical χ is at `level`. */
export function tileCounter(
  machine: Machine,
  patch: Patch,
  known: Float32Array,
  side: number,
  level: number = patch.tau,
): TileCounter {
  const { width, height, tau } = patch;
  const { tallying, words, places, whole } = bitLayoutOf(patch);
  const [{ blocks }, offsets] = [tallying, offsetsWithin(side)];
  const allLags = [...offsets.map(({ dx, dy }) => [dx, dy]), [0, 0]];
  chooseKinds(known, side, allLags);

  const [scene, lags] = [putScene(machine, patch), machine.put(Int32Array.from(allLags.flat()))];
  const tables = machine.reserve(
    4 * tallyWords(tallying) * allLags.length * (width + 1) * (height + 1),
  );
  machine.scope(() => {
    const least = Float32Array.from([...levelsAbove(tau), level], (one) => leastExcessAt(tau, one));
    const marks = machine.reserve(4 * blocks * (5 * words + 4) * cellCount(patch));
    const layout = [putLasting(machine, places), putLasting(machine, whole), machine.put(least)];
    machine.dispatch('markExceedances', cellCount(patch), scene, marks, blocks, words, ...layout);
    machine.dispatch(
      'tallyAlongRows',
      allLags.length * height,
      scene,
      marks,
      blocks,
      words,
      lags,
      tables,
    );
    machine.dispatch('tallyDownColumns', allLags.length * (width + 1), scene, blocks, lags, tables);
  });

  const counting = putCounting(machine, { tallying, kinds: offsets.map((offset) => [offset]) });
  return {
    counting,
    count(windows, length, results): Address {
      const tallied = offsets.length + 1;
      const counts = machine.reserve(4 * length * offsets.length * countWords(tallying));
      machine.scope(() => {
        const tallies = machine.reserve(4 * length * tallied * tallyWords(tallying));
        machine.dispatch(
          'readTallies',
          length,
          windows,
          scene,
          blocks,
          lags,
          tables,
          tallied,
          tallies,
          results,
        );
        machine.dispatch('weighCounts', length, windows, counting, tallies, counts);
      });
      return counts;
    },
  };
}
