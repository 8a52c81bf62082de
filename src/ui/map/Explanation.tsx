/** What the map on show means. */
import type { ReactElement } from 'react';
import type { Grid } from '../../data/grid';
import { RADIANS } from '../../math/angles';
import { isLevelLayer, LAYERS } from '../../pictures/layers';
import type { LevelMap } from '../../results/levels';
import { worded } from '../../results/status';
import { changeSentence } from '../../risk/change';
import { Pending } from '../closer/Awaited';
import { Remarks } from '../risk/Remarks';
import type { Answer } from '../state/answers';
import { type Source, useFields, useView } from '../state/store';
import type { Scene } from './scene';

function narrows({ geographic, y }: Grid): boolean {
  const widths = y.map((latitude) => Math.cos(latitude * RADIANS));
  return geographic && Math.max(...widths) > 1.3 * Math.min(...widths);
}

export function Explanation({
  source,
  scene,
  levels,
}: {
  source: Source;
  scene: Scene;
  levels: Answer<LevelMap>;
}): ReactElement {
  const { analysis, settings, browsing } = useFields('analysis', 'settings', 'browsing');
  const { difference } = useView('difference');
  const [{ layer, change }, { grid, unit }] = [scene, scene.surface];
  if (scene.predicted)
    return (
      <p className="explanation">
        <strong>Predicted between the gauges</strong>, which are the crosses. Colours fade far from
        any of them, where the model has little to go on.
      </p>
    );
  if (browsing)
    return (
      <p className="explanation">
        <strong>Events.</strong> A simulated event, beside one of the largest in the record. They
        should look alike in size, shape and roughness, and not in place.
      </p>
    );
  const { title, explain } = LAYERS[layer];
  const shown = layer !== 'data' && analysis ? analysis.settings : settings;
  return (
    <div>
      <p className="explanation">
        <strong>{title}.</strong> {worded(source)(explain(shown, unit))}{' '}
        {layer === 'level' && levels.output?.definition}
        {layer.startsWith('chi') &&
          shown.distance === undefined &&
          grid &&
          narrows(grid) &&
          ' Cells narrow towards the poles, which raises χ there. A distance in km avoids that.'}
        {change && (
          <>
            {' '}
            <strong>{worded(source)(changeSentence('From left to right it', change))}</strong>
            {difference && ' The rest are faded.'}
          </>
        )}
      </p>
      {isLevelLayer(layer) &&
        (levels.output ? (
          <Remarks source={source} remarks={layer === 'level' ? levels.output.warnings : []} />
        ) : (
          <Pending answer={levels} />
        ))}
    </div>
  );
}
