/** The flags that differ between grids and stations. */
import type { Command } from 'commander';
import { type StationSettings, stationSettings, suggestedChoices } from '../api/station-settings';
import type { AnyDataset, StationDataset } from '../data/dataset';
import type { DataOptions } from '../data/options';
import { Refusal } from '../data/refusal';
import { stationModelOf } from '../estimator/stations/estimator';
import { type MethodId, nearestModel } from '../methods';
import type { Settings } from '../results/settings';

export const isGiven = (command: Command, name: string): boolean =>
  command.getOptionValueSource(name) === 'cli';

export function requireFlagsFor(dataset: AnyDataset, command: Command): void {
  const [others, kind] =
    'grid' in dataset
      ? [['distance', 'neighbours'], 'stations']
      : [['window', 'lag', 'bootstrap', 'estimator'], 'grids'];
  const stray = others.find((name) => isGiven(command, name));
  if (stray) throw new Refusal(`--${stray} is for ${kind} only.`);
}

/** What the user left open is chosen to suit the stations. */
export function settingsForStations(
  dataset: StationDataset,
  preparation: DataOptions,
  settings: Settings,
  command: Command,
): StationSettings {
  const suggested = suggestedChoices(dataset, preparation);
  const {
    neighbours = suggested.neighbours,
    distance = suggested.distance,
    method = 'neural',
  } = command.opts<Partial<StationSettings> & { method?: MethodId }>();
  const tau = isGiven(command, 'tau') ? settings.tau : suggested.tau;
  const model = stationModelOf({
    ...settings,
    model: isGiven(command, 'model') ? settings.model : nearestModel(method, suggested.model),
  });
  return stationSettings({ ...settings, model, tau, neighbours, distance });
}
