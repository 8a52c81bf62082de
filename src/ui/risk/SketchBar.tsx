import type { ReactElement } from 'react';
import { areaOfSketch, finishSketch, startSketch } from '../state/areas';
import { useFields } from '../state/store';

/** Over the map, while an area is drawn or picked on it. */
export function SketchBar(): ReactElement | undefined {
  const { sketch } = useFields('sketch');
  if (!sketch) return undefined;
  return (
    <div className="sketch-bar" role="group" aria-label="Choosing an area">
      <span role="status" title="Or move with the arrow keys and press Space. Enter finishes.">
        Click{' '}
        {'corners' in sketch
          ? 'each corner'
          : 'stations' in sketch
            ? `each station (${sketch.stations.length} so far)`
            : 'the place'}
        .
      </span>
      {!('place' in sketch) && (
        <button disabled={!areaOfSketch(sketch)} onClick={finishSketch}>
          Finish
        </button>
      )}
      <button onClick={() => startSketch(undefined)}>Discard</button>
    </div>
  );
}
