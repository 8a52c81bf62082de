import type { ReactElement } from 'react';
import { cellSizeIn, type Grid } from '../../data/grid';
import { CUSTOM, NUGGET_MODELS, TRAINED_MODELS } from '../../estimator/catalogue';
import { quantile } from '../../math/summary';
import { type ModelId, PROCESSES } from '../../processes';
import { Checkbox, Select, Slider } from '../controls';
import { formatCells, formatNumber } from '../format';
import { changeSettings } from '../state/actions';
import { limitsOf } from '../state/servable';
import { useFields } from '../state/store';
import { LevelChoice } from './LevelChoice';
import { WindowChoice } from './WindowChoice';

export const modelOptions = (models: readonly ModelId[]): [ModelId, string][] =>
  models.map((id) => [id, PROCESSES[id].name]);

/** A lag in the grid's own unit, over all but its narrowest and widest cells. */
function distanceText(grid: Grid, lag: number): string {
  if (grid.unit === 'cells') return formatCells(lag);
  const sizes = [...grid.y.keys()].flatMap((y) => {
    const { east, north } = cellSizeIn(grid, { x: 0, y, width: grid.x.length, height: 1 });
    return [east, north];
  });
  const [short, long] = [0.1, 0.9].map((p) =>
    formatNumber(Number((lag * quantile(Float64Array.from(sizes), p)).toPrecision(2))),
  );
  return `${formatCells(lag)}, about ${short === long ? short : `${short}–${long}`} ${grid.unit}`;
}

export function SettingsPanel({ grid }: { grid: Grid }): ReactElement {
  const { settings, estimator } = useFields('settings', 'estimator');
  const { model, prior, nugget, window, lag } = settings;
  return (
    <section className="panel" aria-label="Settings">
      <div>
        <Select
          label="Model"
          value={model}
          options={modelOptions(TRAINED_MODELS)}
          onChange={(id) => changeSettings({ model: id })}
        />
        <p className="hint">
          {prior === CUSTOM
            ? `With your own estimator, ${estimator?.file.name}.`
            : PROCESSES[model].hint}
        </p>
      </div>
      {prior === 'wide' && NUGGET_MODELS.includes(model) && (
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
          onChange={(side) => changeSettings({ window: side })}
        />
      )}
      <Slider
        label="Distance for χ"
        shown={distanceText(grid, lag)}
        value={lag}
        min={1}
        max={window - 1}
        onChange={(value) => changeSettings({ lag: value })}
      />
      <LevelChoice />
    </section>
  );
}
