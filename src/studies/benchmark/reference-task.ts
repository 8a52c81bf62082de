/** Times the paper's network on any thread. Apart from that network, which brings TensorFlow.js. */
import type { Task } from '../../jobs/executor';

export const REFERENCE: Task<{ fields: number; windows: number }, number[]> = {
  id: 'reference',
  run: async (sample) => (await import('./reference')).timeReference(sample),
};
