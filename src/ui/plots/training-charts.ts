/** Charts of a training run. */
import { dot, line } from '@observablehq/plot';
import type { CoordinateName } from '../../processes/prior';
import type { CustomTraining } from '../../studies/custom-estimator';
import type { Training } from '../state/training';
import { axis, BLUE, type Chart, GREY } from './chart';

export const COORDINATE_LABELS: Record<CoordinateName, string> = {
  range: 'Range',
  logRange: 'Log range',
  kappa: 'Smoothness κ',
  delta: 'Tail weight δ',
  anisotropyCos: 'Anisotropy, a cos 2ϑ',
  anisotropySin: 'Anisotropy, a sin 2ϑ',
  nuggetSd: 'Root of the nugget',
};

export const lossChart = (losses: Training['losses']): Chart => ({
  title: 'Training loss',
  options: () => ({
    x: { ...axis('Step'), zero: true },
    y: { label: null, grid: true, ticks: 4 },
    marks: [line(losses, { x: 'step', y: 'loss', stroke: BLUE, strokeWidth: 1.5 })],
  }),
});

export const recoveryCharts = ({ recovery }: CustomTraining): Chart[] =>
  recovery.map(({ name, points }) => ({
    title: COORDINATE_LABELS[name],
    options: () => ({
      x: { ...axis('Truth'), ticks: 4 },
      y: { ...axis('Estimate'), ticks: 4 },
      marks: [
        line(points, { x: 'truth', y: 'truth', sort: 'truth', stroke: GREY }),
        dot(points, { x: 'truth', y: 'estimate', fill: BLUE, fillOpacity: 0.55, r: 1.8 }),
      ],
    }),
  }));
