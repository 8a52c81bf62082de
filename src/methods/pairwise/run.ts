/** Censored pairwise likelihood (Huser and Davison 2014), with intervals from the sandwich H⁻¹JH⁻¹. */
import { type Checkpoint, unwatched } from '../../jobs/checkpoint';
import type { Region } from '../../regions/grid';
import type { LaggedSites } from '../../regions/stations';
import type { Settings } from '../../results/settings';
import { type DependenceFindings, reportNormalFit } from '../report';
import { maximiseAtSites, maximiseOnGrid, type Maximum, type PairRequest } from './maximise';

const report = ({ context, fit }: Maximum): DependenceFindings =>
  reportNormalFit(context, fit, '95% interval from the sandwich covariance');

export const onGrid = async (region: Region, request: PairRequest): Promise<DependenceFindings> =>
  report(await maximiseOnGrid(region, request));

export const onSites = async (
  region: LaggedSites,
  request: PairRequest,
): Promise<DependenceFindings> => report(await maximiseAtSites(region, request));

/** With the usual pairs, for comparisons. */
export const fitRegionPairwise = (
  region: Region,
  settings: Settings,
  checkpoint: Checkpoint = unwatched,
): Promise<DependenceFindings> => onGrid(region, { settings, options: {}, checkpoint });
