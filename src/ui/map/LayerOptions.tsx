import type { ReactElement } from 'react';
import { INTERVAL_METHODS, type MapResult } from '../../analysis/results';
import { MAPPABLE_MODELS } from '../../estimator/diagnostics';
import { MODEL_NAMES } from '../../processes/process';
import { Checkbox, Select } from '../controls';
import { useStore } from '../state/store';
import type { LayerId } from './layers';
import { isQuantity } from './map-pictures';

const set = useStore.setState;

export function LayerOptions({ map, layer }: { map: MapResult; layer: LayerId }): ReactElement {
  const { bound, shownModel, showEllipses, showFlags } = useStore();
  const interval = INTERVAL_METHODS[map.intervals].replace(/ from .*/, '');
  return (
    <div className="layer-options">
      {isQuantity(layer) && (
        <Select
          label="Show"
          value={bound}
          onChange={(value) => set({ bound: value })}
          options={[
            [undefined, 'estimate'],
            ['lower', `lower end of ${interval}`],
            ['upper', `upper end of ${interval}`],
          ]}
        />
      )}
      {layer === 'model' && (
        <Select
          label="Show"
          value={shownModel}
          onChange={(value) => set({ shownModel: value })}
          options={[
            [undefined, 'likeliest model'],
            ...MAPPABLE_MODELS.map((id) => [id, `probability of ${MODEL_NAMES[id]}`] as const),
          ]}
        />
      )}
      {map.columns.alpha && (
        <Checkbox
          label="Ellipses"
          checked={showEllipses}
          onChange={(value) => set({ showEllipses: value })}
        />
      )}
      <Checkbox
        label="Hatch warnings"
        checked={showFlags}
        onChange={(value) => set({ showFlags: value })}
      />
    </div>
  );
}
