/** The table in which a helper looks up the task that it is given. */
import { INFLATE } from '../data/formats/inflate-task';
import { PREPARE } from '../data/prepare/recipe';
import type { AnyTask } from '../jobs/executor';
import { findMethod } from '../methods';
import { RESAMPLE_SITES } from '../neural/station-bootstrap';
import { ESTIMATE, RANK, RESAMPLE, SUMMARISE } from '../neural/tasks';
import { REFERENCE } from '../studies/benchmark/reference-task';

const SHARED_TASKS: AnyTask[] = [
  INFLATE,
  PREPARE,
  RANK,
  SUMMARISE,
  ESTIMATE,
  RESAMPLE,
  RESAMPLE_SITES,
  REFERENCE,
];

export async function taskNamed(id: string): Promise<AnyTask> {
  const method = findMethod(id.split('.')[0]);
  const task = (method ? (await method.load()).tasks : SHARED_TASKS)?.find(
    (known) => known.id === id,
  );
  if (!task) throw new Error(`There is no task ${id}.`);
  return task;
}
