/** Where tiled fields are kept. Each block's values lie together, so that it is read at once. */
import { inLanes } from '../jobs/executor';
import { Question } from './dataset';
import { blockSideFor, cellCount, type FieldsShape, type TiledFields, tilesOver } from './fields';

/** A file that only this job uses. */
export interface Scratch {
  read: (at: number, into: Uint8Array) => void;
  write: (at: number, bytes: Uint8Array) => void;
  /** Set where it outlasts the job: how many pieces of its making an earlier run finished, and how to note more. */
  progress?: { done: number; note: (done: number, isLast: boolean) => void };
}

/** Where a job keeps what a later run can go on from. */
export interface WorkFolder {
  path: string;
  /** Another text whenever the data, or how they are read, may be. */
  identity: string;
}

/** What a host offers for data that should not be held in memory. */
export interface Spill {
  /** More values than this go to it. */
  above: number;
  /** The most values that reading may have in hand. */
  slab: number;
  /** `name` is the same in each run of a job. Without a file, the values stay in memory after all. */
  open: (name: string, bytes: number) => Promise<Scratch | undefined>;
}

export interface Store extends TiledFields, Pick<Scratch, 'progress'> {
  /** Some fields of one block, from field `first`, which `fill` writes. */
  write: (
    block: number,
    first: number,
    count: number,
    fill: (values: Float32Array) => void,
  ) => void;
}

export const noRoomFor = (bytes: number, free: number, where: string): Question =>
  new Question(
    `the selection needs ${(bytes / 1e9).toFixed(1)} GB of room in ${where}, which has ${(free / 1e9).toFixed(1)} GB, so crop it to a region or a period (--box, --from, --to)`,
    { topic: 'crop' },
  );

function inMemory(shape: FieldsShape, side: number): Store {
  const cells = tilesOver(shape, side).map(cellCount);
  const blocks = cells.map((size) => new Float32Array(size * shape.count));
  const read: Store['read'] = (block, first, count) =>
    blocks[block].subarray(first * cells[block], (first + count) * cells[block]);
  return {
    ...shape,
    side,
    read,
    write: (block, first, count, fill) => fill(read(block, first, count)),
  };
}

function inScratch(shape: FieldsShape, side: number, scratch: Scratch): Store {
  const [cells, starts] = [tilesOver(shape, side).map(cellCount), [0]];
  for (const size of cells) starts.push(starts[starts.length - 1] + size * shape.count);
  const rooms = { read: new Float32Array(0), write: new Float32Array(0) };
  function stretch(
    use: keyof typeof rooms,
    block: number,
    first: number,
    count: number,
  ): [Float32Array, number, Uint8Array] {
    const length = count * cells[block];
    if (rooms[use].length < length) rooms[use] = new Float32Array(length);
    return [
      rooms[use].subarray(0, length),
      4 * (starts[block] + first * cells[block]),
      new Uint8Array(rooms[use].buffer, 0, 4 * length),
    ];
  }
  return {
    ...{ ...shape, side, progress: scratch.progress },
    read(block, first, count): Float32Array {
      const [values, at, bytes] = stretch('read', block, first, count);
      scratch.read(at, bytes);
      return values;
    },
    write(block, first, count, fill): void {
      const [values, at, bytes] = stretch('write', block, first, count);
      fill(values);
      scratch.write(at, bytes);
    },
  };
}

/** Above this many values a grid is tiled even in memory, since cutting blocks from one array is slow. */
const MOST_UNTILED = 2 ** 25;

export const needsStore = (values: number, spill?: Spill): boolean =>
  values > Math.min(MOST_UNTILED, spill?.above ?? Infinity);

export async function openStore(
  name: string,
  { width, height, count }: FieldsShape,
  spill?: Spill,
): Promise<Store> {
  const [shape, values] = [{ width, height, count }, width * height * count];
  const scratch = spill && values > spill.above ? await spill.open(name, 4 * values) : undefined;
  return scratch
    ? inScratch(shape, blockSideFor(count), scratch)
    : inMemory(shape, blockSideFor(count));
}

/** Makes a store piece by piece, `lanes` at a time, without those that an earlier run finished. */
export async function fillStore<Piece>(
  { progress }: Store,
  pieces: readonly Piece[],
  lanes: number,
  make: (piece: Piece) => Promise<void>,
  onProgress: (share: number) => Promise<void>,
): Promise<void> {
  const skipped = progress?.done ?? 0;
  const made = new Set<number>();
  let done = skipped;
  await inLanes(pieces.slice(skipped), lanes, async (piece, index) => {
    await make(piece);
    made.add(skipped + index);
    while (made.delete(done)) done++;
    progress?.note(done, done === pieces.length);
    await onProgress(done / pieces.length);
  });
}
