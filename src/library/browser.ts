/**
 * The package's entry for bundlers, with the types of node.ts. Weights are modules and it starts no
 * threads, since a bundler may move a package's code away from its other files.
 */
import { pauseFor } from '../jobs/checkpoint';
import { inlineExecutor } from '../jobs/executor';
import { weightsFrom } from '../neural/loading';
import { sourceByAddress } from './host';
import { libraryOn } from './library';

export { Refusal } from '../data/refusal';

const WEIGHTS = import.meta.glob<string>('../../models/*.json', {
  query: '?raw',
  import: 'default',
});

export const { open, fit, map, levels, risk, events, compare, predict, score, merge, simulate } =
  libraryOn({
    weights: weightsFrom((file) => WEIGHTS[`../../models/${file}`]()),
    sourceAt: sourceByAddress,
    withThreads: (_, signal, work) => work(() => inlineExecutor(pauseFor(signal))),
  });
