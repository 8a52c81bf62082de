/** Prepares data of any size. Tiled fields go block by block, and each stage makes a store. */
import { pauseIn } from '../../jobs/checkpoint';
import type { Job } from '../../jobs/executor';
import { gradually } from '../../jobs/steps';
import { borrow, giveBack } from '../../math/buffer-pool';
import { type AnyDataset, requireGrid } from '../dataset';
import {
  blocksIn,
  type Box,
  cellCount,
  cropFields,
  type Fields,
  fieldsFrom,
  type FieldsShape,
  wholeGrid,
} from '../fields';
import type { Preparation } from '../options';
import { fillStore, openStore, type Spill, type Store } from '../store';
import { planPreparation, prepare, type Stages } from './prepare';
import { PREPARE } from './recipe';
import { coarsened } from './reduce';
import { takeDifferences, type Totals } from './totals';

export interface Preparing extends Job {
  spill?: Spill;
}

/** A store of `shape`, each of whose blocks is what `make` gives. One that a later run may resume is never overwritten. */
async function restored(
  name: string,
  from: Store,
  shape: FieldsShape,
  lanes: number,
  make: (box: Box) => Promise<Fields>,
  { checkpoint, spill }: Preparing,
): Promise<Store> {
  const inPlace =
    !from.progress && cellCount(shape) === cellCount(from) && shape.count === from.count;
  const store = inPlace ? from : await openStore(name, shape, spill);
  async function fill([block, box]: [number, Box]): Promise<void> {
    const { values } = await make(box);
    store.write(block, 0, shape.count, (out) => out.set(values));
    giveBack(values.buffer);
  }
  await fillStore(store, blocksIn(store, wholeGrid(store)), lanes, fill, (done) =>
    checkpoint({ phase: 'Preparing', done, total: 1 }),
  );
  return store;
}

const blockOf = (store: Store, box: Box): Fields =>
  cropFields(store, box, borrow(cellCount(box) * store.count));

/** A few fields at a time, since the cells under one coarse block are many. */
function coarseBlock(store: Store, { x, y, width, height }: Box, factor: number): Fields {
  const under = { x: x * factor, y: y * factor, width: width * factor, height: height * factor };
  const [{ count }, step] = [store, Math.ceil(2 ** 21 / cellCount(under))];
  const values = new Float32Array(width * height * count);
  for (let first = 0; first < count; first += step)
    values.set(
      coarsened(cropFields(fieldsFrom(store, first, Math.min(step, count - first)), under), factor)
        .values,
      width * height * first,
    );
  return { width, height, count, values };
}

async function prepareStored(
  read: Store,
  { totals, coarsen, recipe }: Stages,
  count: number,
  job: Preparing,
): Promise<Store> {
  const differences = (box: Box, by: Totals): Fields => {
    const block = blockOf(read, box);
    takeDifferences(block, by);
    return block;
  };
  const amounts = totals
    ? await restored(
        'differences',
        read,
        read,
        1,
        (box) => Promise.resolve(differences(box, totals)),
        job,
      )
    : read;
  const [width, height] = [read.width, read.height].map((length) =>
    Math.floor(length / (coarsen ?? 1)),
  );
  const coarse = coarsen
    ? await restored(
        'coarsened',
        amounts,
        { width, height, count: read.count },
        1,
        (box) => Promise.resolve(coarseBlock(amounts, box, coarsen)),
        job,
      )
    : amounts;
  if (!Object.values(recipe).some(Boolean)) return coarse;
  const executor = job.executorFor(Infinity);
  const make = async (box: Box): Promise<Fields> =>
    (await executor.run(PREPARE, () => blockOf(coarse, box), recipe)).output;
  return restored('prepared', coarse, { width, height, count }, executor.size + 1, make, job);
}

export async function prepareAny(
  read: AnyDataset,
  preparation: Preparation,
  job: Preparing,
): Promise<AnyDataset> {
  const { fields } = read;
  if ('values' in fields)
    return gradually(
      prepare({ ...read, fields }, preparation),
      pauseIn(job.checkpoint, 'Preparing'),
    );
  const [stages, described] = planPreparation(requireGrid(read), preparation);
  // Tiled fields that have just been read are a store.
  return {
    ...described,
    fields: await prepareStored(fields as Store, stages, described.times.length, job),
  };
}
