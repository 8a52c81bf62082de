/** Choosing an area: from a file, or by drawing and picking on the map. */
import type { Area } from '../../data/areas/area';
import { sitesOf, type Layout, placeOf } from '../../data/dataset';
import { Refusal } from '../../data/refusal';
import { AREA_TABS } from '../../sharing/description';
import { fileClient } from './jobs';
import { type AreaSlot, changeInquiry, changeView, type Sketch, useStore, warn } from './store';

const { getState: get, setState: set } = useStore;

export function chooseArea(slot: AreaSlot, area: Area | undefined): void {
  set({ sketch: undefined });
  changeInquiry({ [slot]: area });
}

export async function openArea(
  file: File,
  companions: File[],
  slot: AreaSlot = 'area',
): Promise<void> {
  const { source, view } = get();
  if (!source)
    throw new Refusal(`${file.name} is an area, so open the data first and then drop it.`);
  const { area, notes } = await fileClient().call('readArea', {
    file,
    companions,
    layout: sitesOf(source).layout,
  });
  notes.forEach(warn);
  chooseArea(slot, area);
  if (!AREA_TABS.includes(view.tab) && view.tab !== 'predict') changeView({ tab: 'area' });
}

/** Whether it covers the ground between stations, as a prediction needs. */
export const isOutline = (area: Area | 'all' | undefined): boolean =>
  area === 'all' || (area !== undefined && 'polygons' in area);

export const startSketch = (sketch: Sketch | undefined): void => set({ sketch });

const short = (value: number): number => Number(value.toPrecision(7));

export const toggled = <Item>(items: readonly Item[], item: Item): Item[] =>
  items.includes(item) ? items.filter((other) => other !== item) : [...items, item];

/** `at` is in the data's own x and y, and `site` is the one there, if any. */
export function addToSketch(at: [number, number], site: number | undefined): void {
  const { sketch, source } = get();
  if (!sketch || !source) return;
  if ('corners' in sketch)
    return set({
      sketch: { ...sketch, corners: [...sketch.corners, [short(at[0]), short(at[1])]] },
    });
  if (site === undefined) return;
  if ('sites' in sketch) return set({ sketch: { sites: toggled(sketch.sites, site) } });
  const id = sitesOf(source).idOf?.(site);
  if ('place' in sketch) return chooseArea(sketch.slot, { place: placeIn(source, site) });
  if (id === undefined) return;
  set({ sketch: { ...sketch, stations: toggled(sketch.stations, id) } });
}

export function placeIn(layout: Layout, site: number): [number, number] {
  const [x, y] = placeOf(sitesOf(layout), site);
  return [short(x), short(y)];
}

export function areaOfSketch(sketch: Sketch | undefined): Area | undefined {
  if (sketch && 'corners' in sketch)
    return sketch.corners.length >= 3
      ? { polygons: [[sketch.corners]], degrees: false }
      : undefined;
  return sketch && 'stations' in sketch && sketch.stations.length > 0
    ? { stations: sketch.stations }
    : undefined;
}

export function finishSketch(): void {
  const { sketch } = get();
  if (sketch && 'sites' in sketch) return set({ sketch: undefined, picked: sketch.sites });
  const area = areaOfSketch(sketch);
  if (sketch && area) chooseArea(sketch.slot, area);
}
