import type { ReactElement } from 'react';
import type { Stations } from '../../data/stations';
import { STATION_LIMITS } from '../../estimator/limits';
import { Slider } from '../controls';

interface Props {
  label: string;
  neighbours: number;
  stations: Stations;
  onChange: (neighbours: number) => void;
}

export const neighbourBounds = ({ ids }: Stations): [number, number] => [
  STATION_LIMITS.window[0],
  Math.min(100, ids.length),
];

export function NeighbourChoice({ label, neighbours, stations, onChange }: Props): ReactElement {
  const [min, max] = neighbourBounds(stations);
  return (
    <Slider
      label={label}
      shown={`${neighbours} stations in each local fit`}
      value={neighbours}
      {...{ min, max, onChange }}
    />
  );
}
