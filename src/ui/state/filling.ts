/** Shows a map's tiles as they arrive. */
import { sitesOf } from '../../data/dataset';
import { emptyMap, type MapResult, pasteTile } from '../../results/map';
import { PENDING } from '../../results/status';
import type { Piece } from '../../workers/protocol';
import { useStore } from './store';

const { getState: get, setState: set } = useStore;

/** Drawing takes time from the map itself. */
const REDRAW_MS = 200;
/** A map on show stays this long, so that a quick change does not blink. */
const PATIENCE_MS = 1000;

export async function whileFilling<Result>(
  work: (onPiece: (piece: Piece) => void) => Promise<Result>,
): Promise<Result> {
  const { source, analysis } = get();
  const { width, height } = source ? sitesOf(source).size : { width: 0, height: 0 };
  let map: MapResult | undefined;
  let next = analysis ? performance.now() + PATIENCE_MS : 0;
  try {
    return await work((piece) => {
      if (!('tile' in piece)) return;
      map ??= { ...emptyMap(width * height), status: new Uint8Array(width * height).fill(PENDING) };
      pasteTile(map, width, piece.tile, piece.result);
      if (performance.now() < next || !map.columns.chi) return;
      set({ filling: { ...map } });
      next = performance.now() + REDRAW_MS;
    });
  } catch (error) {
    set({ filling: undefined });
    throw error;
  }
}
