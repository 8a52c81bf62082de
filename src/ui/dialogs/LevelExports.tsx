import type { ReactElement } from 'react';
import { periodName } from '../../results/statements';
import { changesBetween, DEFAULT_FDR, overlap } from '../../risk/change';
import { FORMAT_LABELS, formatsFor } from '../../sharing/exports/formats';
import type { Layers } from '../../sharing/exports/layers';
import { changeLayers, levelLayers } from '../../sharing/exports/levels';
import { subjectOf } from '../state/describe';
import { saveLayers } from '../state/save';
import { type Source, useFields } from '../state/store';

/** Runs an export, and shows what it has to say. */
export type Attempt = (save: () => Promise<string | undefined>) => () => void;

/** The return levels on show, and the changes between two periods. */
export function LevelExports({
  source,
  attempt,
}: {
  source: Source;
  attempt: Attempt;
}): ReactElement {
  const {
    levels = [],
    analysis,
    second,
    comparison,
  } = useFields('levels', 'analysis', 'second', 'comparison');
  const [subject, groups] = [subjectOf(source), [] as [title: string, layers: () => Layers][]];
  levels.forEach((map, k) =>
    groups.push([
      `${periodName(map.period, map.unit)} levels${levels.length > 1 ? [', left', ', right'][k] : ''}`,
      (): Layers => levelLayers(subject, map),
    ]),
  );
  const first = analysis?.settings.steps ?? [1, source.times.length];
  if (
    analysis &&
    second &&
    comparison &&
    'steps' in comparison &&
    !overlap(first, comparison.steps)
  ) {
    const about = {
      ...analysis,
      first,
      second: comparison.steps,
      fdr: DEFAULT_FDR,
      levels: levels.at(0),
    };
    groups.push([
      'Changes between the periods',
      (): Layers =>
        changeLayers(subject, {
          ...about,
          changes: changesBetween([analysis.map, second.map], levels, DEFAULT_FDR),
        }),
    ]);
  }
  return (
    <>
      {groups.map(([title, layers]) => (
        <div key={title} className="control" role="group" aria-label={title}>
          <strong>{title}</strong>
          <div className="row">
            {formatsFor(source).map((format) => (
              <button key={format} onClick={attempt(() => saveLayers(layers(), format, title))}>
                {FORMAT_LABELS[format]}
              </button>
            ))}
          </div>
        </div>
      ))}
    </>
  );
}
