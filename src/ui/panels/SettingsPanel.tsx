import type { ReactElement } from 'react';
import type { Grid } from '../../data/grid';
import { NUGGET_MODELS } from '../../estimator/catalogue';
import { PROCESSES } from '../../processes';
import { Checkbox } from '../controls';
import { changeSettings } from '../state/actions';
import { distanceAcross } from '../state/distances';
import { limitsOf, modelsFor } from '../state/servable';
import { useFields } from '../state/store';
import { DistanceChoice } from './DistanceChoice';
import { LevelChoice } from './LevelChoice';
import { ModelSelect } from './ModelSelect';
import { WindowChoice } from './WindowChoice';

export function SettingsPanel({ grid }: { grid: Grid }): ReactElement {
  const { settings } = useFields('settings');
  const { model, auto, prior, nugget, window, distance } = settings;
  return (
    <section className="panel" aria-label="Settings">
      <ModelSelect models={modelsFor(settings)} />
      {prior === 'wide' && !auto && NUGGET_MODELS.includes(model) && (
        <Checkbox
          label="Allow for measurement noise (nugget)"
          checked={nugget}
          onChange={(value) => changeSettings({ nugget: value })}
        />
      )}
      {!PROCESSES[model].regional && (
        <WindowChoice
          label="Window"
          window={window}
          limits={limitsOf(settings).window}
          onChange={(side) =>
            changeSettings({
              window: side,
              distance: distance && Math.min(distance, distanceAcross(grid, side - 1)),
            })
          }
        />
      )}
      <DistanceChoice grid={grid} />
      <LevelChoice />
    </section>
  );
}
