import type { ReactElement } from 'react';
import type { Stations } from '../../data/stations';
import { MAPPABLE_MODELS } from '../../estimator/classes';
import { STATION_LIMITS } from '../../estimator/limits';
import { PROCESSES } from '../../processes';
import type { StationChoices } from '../../results/settings';
import { Select, Slider } from '../controls';
import { formatNumber } from '../format';
import { changeSettings } from '../state/actions';
import { useFields } from '../state/store';
import { LevelChoice } from './LevelChoice';
import { modelOptions } from './SettingsPanel';

/** Steps of the distance slider for each doubling. */
const STEPS = 3;

export function StationPanel({
  stations,
  suggested,
}: {
  stations: Stations;
  suggested: StationChoices;
}): ReactElement {
  const {
    model,
    neighbours = suggested.neighbours,
    distance = suggested.distance,
  } = useFields('settings').settings;
  return (
    <section className="panel" aria-label="Settings">
      <div>
        <Select
          label="Model"
          value={model}
          options={modelOptions(MAPPABLE_MODELS)}
          onChange={(id) => changeSettings({ model: id })}
        />
        <p className="hint">{PROCESSES[model].hint}</p>
      </div>
      <Slider
        label="Neighbours"
        shown={`${neighbours} stations in each local fit`}
        value={neighbours}
        min={STATION_LIMITS.window[0]}
        max={Math.min(100, stations.ids.length)}
        onChange={(value) => changeSettings({ neighbours: value })}
      />
      <Slider
        label="Distance for χ"
        shown={`${formatNumber(distance)} ${stations.unit}`}
        value={Math.round(STEPS * Math.log2(distance / suggested.distance))}
        min={-2 * STEPS}
        max={2 * STEPS}
        onChange={(step) =>
          changeSettings({
            distance: Number((suggested.distance * 2 ** (step / STEPS)).toPrecision(2)),
          })
        }
      />
      <LevelChoice />
    </section>
  );
}
