/** Second opinions: other fits to the selection, beside the map's own. */
import type { Method } from '../../methods/method';
import type { OptionValues } from '../../methods/options';
import type { OpinionRequest } from '../../results/fit';
import { client, type JobOptions, runJob } from './jobs';
import { useStore } from './store';

const { getState: get, setState: set } = useStore;

/** It is dropped if the selection changes meanwhile. */
export async function addOpinion(request: OpinionRequest, options: JobOptions): Promise<void> {
  const {
    analysis,
    settings,
    view: { selection },
  } = get();
  if (!client) return;
  const opinion = await client.call(
    'secondOpinion',
    // One site's series can be fitted where no map can be made.
    { ...request, settings: analysis?.settings ?? settings, selection },
    options,
  );
  if (get().view.selection !== selection) return;
  set({
    opinions: [...get().opinions.filter(({ title }) => title !== opinion.title), opinion],
    shownTitle: undefined,
  });
}

export function askOpinion({ id, name }: Pick<Method, 'id' | 'name'>, options: OptionValues): void {
  void runJob(name, (jobOptions) =>
    addOpinion({ method: id, options, seed: get().seed }, jobOptions),
  );
}
