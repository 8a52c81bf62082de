import type { ReactElement } from 'react';
import { siteCount } from '../../data/dataset';
import { LevelsTab } from '../risk/LevelsTab';
import { type Source, useFields, useView } from '../state/store';
import { SeriesAlone } from './SeriesFits';

/** What can still be asked of one site, where there are too few for dependence. */
export function WithoutMap({ source }: { source: Source }): ReactElement {
  const [{ settings }, { selection }] = [useFields('settings'), useView('selection')];
  return (
    <>
      {(selection ?? siteCount(source) === 1) && <LevelsTab {...{ source, settings, selection }} />}
      <SeriesAlone source={source} />
    </>
  );
}
