/** Two periods as a figure. Each quantity has a row: the first period, the second, and their difference. */
import { placedSurface } from '../cartography/surface';
import { unitOf } from '../data/dataset';
import { requireAmong } from '../data/refusal';
import { levelPictures } from '../pictures/level-pictures';
import { mapPictures } from '../pictures/map-pictures';
import type { Picture } from '../pictures/picture';
import type { Compared, Periods } from '../risk/change';
import { DEFAULT_VIEW } from '../sharing/description';
import type { Subject } from '../sharing/exports/record';
import { provenanceOf } from './contents';
import type { Drawing } from './drawing';
import { figureOf } from './figure';
import type { FigureOptions } from './options';

export async function figureOfChanges(
  subject: Subject,
  { first, second, changes, analyses, levelMaps }: Compared & Periods,
  options: FigureOptions,
): Promise<Drawing> {
  const known = changes.map(({ name }) => name);
  const { layers = known.slice(0, 1), figureColumns = 3 } = options;
  for (const id of layers) requireAmong('A layer', id, known, 'layers');

  function picturesOf(change: (typeof changes)[number], difference: boolean): Picture[] {
    const [style, [{ map }, { map: later }]] = [{ ...DEFAULT_VIEW, difference }, analyses];
    if (change.name === 'level')
      return levelPictures(levelMaps, 'level', style, subject.variable.units, change);
    return map
      ? mapPictures({ map, second: later, change }, change.name, style, unitOf(subject))
      : [];
  }
  const badges = [
    ...[first, second].map((steps) => steps.map((step) => subject.times[step - 1]).join(' to ')),
    'faded within the noise',
  ];
  const panels = layers
    .flatMap((id) => changes.filter(({ name }) => name === id))
    .flatMap((change) => {
      const [[before, after], [, difference]] = [
        picturesOf(change, false),
        picturesOf(change, true),
      ];
      const isRatio = 'log' in difference.scale && difference.scale.log;
      const title = `${before.title}, second ${isRatio ? '÷' : '−'} first`;
      return [before, after, { ...difference, title }].map((picture, k) => ({
        picture,
        badge: badges[k],
      }));
    });
  const surface = await placedSurface(subject, options.aspect);
  const description = provenanceOf({ ...subject, analysis: analyses[0] });
  return figureOf({ surface, panels, description }, { ...options, figureColumns });
}
