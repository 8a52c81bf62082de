/**
 * The convolutional estimator of Richards et al. (2024): convolutions without padding down to one cell, a mean
 * over fields, and dense layers. It runs over a whole region at once, so overlapping windows share their work.
 */
import { cellCount } from '../../data/fields';
import type { Patch } from '../../data/scene';
import type { Pause } from '../../jobs/checkpoint';
import { CHUNK_FIELDS } from '../../kernels/layout';
import { type Address, type Machine, type Stored, bytesOf } from '../../kernels/machine';
import { clamp } from '../../math/summary';
import { type Dependence, fromPaper } from '../../processes/dependence';
import type { Bounds } from '../../processes/prior';
import type { Estimator } from '../estimator';
import { applyStack, type Layer, paddedOutputs, putStack, reserveRows } from '../network';
import { chunksOf } from '../summary';

export const CNN_PARAMETERS = ['lambda', 'kappa', 'delta', 'alpha', 'omega'] as const;

export interface Convolution {
  side: number;
  /** One layer, whose inputs are a patch by row, column and padded channel. */
  layers: [Layer];
}

export interface Cnn extends Pick<Estimator, 'id' | 'prior' | 'serves'> {
  convolutions: Convolution[];
  /** The first takes the padded channels, and then τ. */
  dense: Layer[];
  /** What stands for a censored value. */
  censored: number;
  /** What each output is. `unit` turns λ into cells. */
  outputs: { name: (typeof CNN_PARAMETERS)[number]; bounds: Bounds; unit: number }[];
  /** Whether outputs go through a sigmoid onto their bounds. */
  squashed: boolean;
}

export const isCnn = (estimator: Estimator | Cnn): estimator is Cnn => 'convolutions' in estimator;

/** The padded length of a window's summary. */
export const channelsOf = ({ convolutions }: Cnn): number =>
  paddedOutputs(convolutions[convolutions.length - 1].layers[0].bias.length);

/** Gives the address of the last image from that of the first. */
function convolverOn(
  machine: Machine,
  { convolutions }: Cnn,
  patch: Patch,
): (image: Address) => Address {
  const stacks = convolutions.map(({ layers }) => putStack(machine, layers));
  return (first) => {
    let [image, width, height, channels] = [first, patch.width, patch.height, 2];
    convolutions.forEach(({ side }, k) => {
      const [places, [length, outputs]] = [
        (width - side + 1) * (height - side + 1),
        stacks[k].widths,
      ];
      const rows = reserveRows(machine, places, length);
      machine.dispatch('unfoldPatches', places, image, width, channels, side, length, rows);
      [image, width, height, channels] = [
        applyStack(machine, stacks[k], rows, places),
        width - side + 1,
        height - side + 1,
        outputs,
      ];
    });
    return image;
  };
}

/** Windows by fields, between two pauses. */
const ROUND = 2000;

/** For each window that fits in the patch, by its south-west cell: the sum of ψ over the fields. Missing values pass for censored ones. */
export async function sumFields(
  machine: Machine,
  cnn: Cnn,
  patch: Patch,
  pause: Pause,
): Promise<Stored> {
  const [side] = cnn.serves.window;
  const windows = (patch.width - side + 1) * (patch.height - side + 1);
  const [bytes, length] = [
    4 * windows * channelsOf(cnn),
    Math.min(CHUNK_FIELDS, Math.ceil(ROUND / windows)),
  ];
  const round = (first: number, source?: Stored): Stored =>
    machine.scope(() => {
      const sums = source ? machine.gather([{ source, from: 0, bytes }]) : machine.zeros(bytes);
      if (source) machine.release(source);
      const [[chunk], convolve] = [
        chunksOf(machine, patch, first, first + 1),
        convolverOn(machine, cnn, patch),
      ];
      for (let t = first; t < Math.min(patch.count, first + length); t++) {
        machine.scope(() => {
          const image = machine.reserve(8 * cellCount(patch));
          machine.dispatch(
            'layField',
            cellCount(patch),
            ...chunk,
            t,
            -Math.log1p(-patch.tau),
            cnn.censored,
            image,
          );
          machine.dispatch('addField', bytes / 16, ...chunk, t, convolve(image), sums);
        });
      }
      return machine.keep(sums, bytes);
    });
  let sums = round(0);
  for (let first = length; first < patch.count; first += length) {
    await pause();
    sums = round(first, sums);
  }
  return sums;
}

function dependenceFrom({ outputs, squashed }: Cnn, values: Float32Array): Dependence {
  const found = { lambda: 1, kappa: 1, delta: 0, alpha: 1, omega: 0 };
  outputs.forEach(({ name, bounds: [low, high], unit }, k) => {
    found[name] =
      unit *
      (squashed ? low + (high - low) / (1 + Math.exp(-values[k])) : clamp(values[k], low, high));
  });
  return { ...fromPaper(found), kappa: found.kappa, delta: found.delta, nugget: 0 };
}

/** φ for the windows at some `places` in the sums, which it releases. Estimates are held inside the prior. */
export async function estimateFromSums(
  machine: Machine,
  cnn: Cnn,
  source: Stored,
  places: number[],
  { count, tau }: Pick<Patch, 'count' | 'tau'>,
): Promise<Dependence[]> {
  const [{ length }, stride] = [places, paddedOutputs(cnn.outputs.length)];
  const values = await machine.scope(() => {
    const [sums, stack] = [
      machine.gather([{ source, from: 0, bytes: bytesOf(source) }]),
      putStack(machine, cnn.dense),
    ];
    const rows = reserveRows(machine, length, stack.widths[0]);
    machine.dispatch(
      'pickWindows',
      length,
      sums,
      channelsOf(cnn),
      machine.put(Int32Array.from(places)),
      count,
      tau,
      stack.widths[0],
      rows,
    );
    return machine.read(applyStack(machine, stack, rows, length), stride * length);
  });
  machine.release(source);
  return places.map((_, i) => dependenceFrom(cnn, values.subarray(stride * i)));
}
