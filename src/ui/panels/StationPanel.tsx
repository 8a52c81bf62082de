import type { ReactElement } from 'react';
import type { Stations } from '../../data/stations';
import { formatNumber } from '../../pictures/format';
import type { StationChoices } from '../../results/settings';
import { Slider } from '../controls';
import { changeSettings } from '../state/actions';
import { modelsFor } from '../state/servable';
import { useFields } from '../state/store';
import { LevelChoice } from './LevelChoice';
import { ModelSelect } from './ModelSelect';
import { NeighbourChoice } from './NeighbourChoice';

/** Steps of the distance slider for each doubling. */
const STEPS = 3;

export function StationPanel({
  stations,
  suggested,
}: {
  stations: Stations;
  suggested: StationChoices;
}): ReactElement {
  const { settings } = useFields('settings');
  const { neighbours = suggested.neighbours, distance = suggested.distance } = settings;
  return (
    <section className="panel" aria-label="Settings">
      <ModelSelect models={modelsFor(settings)} />
      <NeighbourChoice
        label="Neighbours"
        neighbours={neighbours}
        stations={stations}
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
