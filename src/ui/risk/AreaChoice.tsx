import { type ReactElement, useRef } from 'react';
import type { Area } from '../../data/areas/area';
import { chooseArea, isOutline, openArea, startSketch } from '../state/areas';
import { report } from '../state/jobs';
import { type AreaSlot, changeInquiry, type Source, useInquiry } from '../state/store';

function nameOf(area: Area | 'all'): string {
  if (area === 'all') return 'all the data';
  if (area.name !== undefined) return area.name;
  if ('stations' in area)
    return area.stations.length > 2
      ? `${area.stations.length} stations`
      : area.stations.join(' and ');
  return 'place' in area ? 'one place' : 'as drawn';
}

interface Props {
  source: Source;
  slot: AreaSlot;
  /** Whether stations and single places are of no use. */
  outlineOnly?: boolean;
}

export function AreaChoice({ source, slot, outlineOnly }: Props): ReactElement {
  const chosen = useInquiry()[slot];
  const input = useRef<HTMLInputElement>(null);
  const area = outlineOnly && !isOutline(chosen) ? undefined : chosen;
  const title = slot === 'area' ? 'Area' : 'Together with';
  return (
    <div className="area-choice" role="group" aria-label={title}>
      <span data-slot={slot}>{title}</span>
      {area ? (
        <>
          <strong>{nameOf(area)}</strong>
          <button className="link" onClick={() => chooseArea(slot, undefined)}>
            {slot === 'area' ? 'Change' : 'Remove'}
          </button>
        </>
      ) : (
        <div className="segments">
          <button onClick={() => startSketch({ slot, corners: [] })}>Draw</button>
          {'stations' in source && !outlineOnly && (
            <button onClick={() => startSketch({ slot, stations: [] })}>Pick stations</button>
          )}
          {!outlineOnly && (
            <button onClick={() => startSketch({ slot, place: true })}>One place</button>
          )}
          <button onClick={() => input.current?.click()}>From a file</button>
          {slot === 'area' && (
            <button onClick={() => changeInquiry({ area: 'all' })}>All the data</button>
          )}
          <input
            ref={input}
            type="file"
            multiple
            hidden
            onChange={({ target }) => {
              const files = [...(target.files ?? [])];
              const main = files.find(({ name }) => /\.shp$/i.test(name)) ?? files.at(0);
              if (main) openArea(main, files, slot).catch(report);
              target.value = '';
            }}
          />
        </div>
      )}
    </div>
  );
}

export const NoArea = (): ReactElement => (
  <p className="hint">
    Draw a catchment or a district on the map, or drop its GeoJSON file or zipped shapefile on the
    page.
  </p>
);
