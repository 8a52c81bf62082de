/** The layers that can be mapped, and what each means to someone who has not read the paper. */
import { levelOf, type Settings } from '../../results/settings';
import type { CHECK_LAYERS, LayerId } from '../../sharing/description';
import { formatFixed, formatLag, formatNumber, formatShare } from '../format';

export type CheckId = (typeof CHECK_LAYERS)[number];

export interface LayerText {
  group: 'Data' | 'Joint extremes' | 'Parameters' | 'Checks';
  /** On its button. */
  label: string;
  title: string;
  explain: (settings: Settings, unit: string) => string;
}

const high = (settings: Settings): string => `top ${formatShare(1 - levelOf(settings))}`;

export const LAYERS: Record<LayerId, LayerText> = {
  data: {
    group: 'Data',
    label: 'Fields',
    title: 'The fields',
    explain: ({ tau }) =>
      tau === 0
        ? 'One time step at a time. Nothing is censored.'
        : `One time step at a time. Places in colour are in their own top ${formatShare(1 - tau)}; faded ones are censored, so the estimate knows only that they were not extreme.`,
  },
  chi: {
    group: 'Joint extremes',
    label: 'Fitted χ',
    title: 'Fitted χ',
    explain: (settings, unit) =>
      `When a place is in its ${high(settings)}, the model’s chance that a place ${formatLag(settings, unit)} away is too. Unrelated places would give ${formatFixed(1 - levelOf(settings))}.`,
  },
  chi_empirical: {
    group: 'Joint extremes',
    label: 'Empirical χ',
    title: 'Empirical χ',
    explain: (settings, unit) =>
      `When a place was in its ${high(settings)}, how often a place ${formatLag(settings, unit)} away was too. This is counted without a model, and fitted χ should be close to it.`,
  },
  chi_limit: {
    group: 'Joint extremes',
    label: 'Limiting χ',
    title: 'Limiting χ',
    explain: (settings, unit) =>
      `The chance that an event far beyond the record also reaches a place ${formatLag(settings, unit)} away. Zero means that the rarer an event is, the more local it gets.`,
  },
  lambda: {
    group: 'Parameters',
    label: 'λ range',
    title: 'Range λ',
    explain: () =>
      'How far dependence reaches along the direction that ω gives: the larger it is, the wider an event. It can jump where the long axis passes east or north; the mean range does not.',
  },
  range: {
    group: 'Parameters',
    label: 'Mean range',
    title: 'Mean range',
    explain: () =>
      'How far dependence reaches, averaged over directions (λ√α). Use this one to compare places.',
  },
  kappa: {
    group: 'Parameters',
    label: 'κ smoothness',
    title: 'Smoothness κ',
    explain: () =>
      'How smooth an event is from place to place: low for patchy fields such as showers, high for smooth ones such as pressure.',
  },
  delta: {
    group: 'Parameters',
    label: 'δ tail',
    title: 'Tail weight δ',
    explain: () =>
      'Whether the very worst events stay widespread (above ½) or shrink to small patches as they get rarer (below ½).',
  },
  alpha: {
    group: 'Parameters',
    label: 'α stretch',
    title: 'Stretch α',
    explain: () =>
      'How elongated events are: the reach at right angles to λ’s direction, as a multiple of λ. At 1 they are round.',
  },
  omega: {
    group: 'Parameters',
    label: 'ω angle',
    title: 'Angle ω',
    explain: () =>
      'The direction in which λ is measured, from east at 0 to north at −1.57. The ellipses show α and ω together.',
  },
  nugget: {
    group: 'Parameters',
    label: 'Nugget',
    title: 'Nugget',
    explain: () =>
      'The share of local variation that is unrelated from one cell to the next, such as measurement noise.',
  },
  tail: {
    group: 'Checks',
    label: 'Tail class',
    title: 'Tail class',
    explain: () =>
      'Whether the very worst events stay widespread (δ above ½) or become local. A class is given only where its probability is at least 95%.',
  },
  model: {
    group: 'Checks',
    label: 'Model',
    title: 'Which model',
    explain: () =>
      'Which of the four models each window resembles most, if it must be one of them. Gaussian is Huser–Wadsworth at δ = 0, so those two often share the vote.',
  },
  misfit: {
    group: 'Checks',
    label: 'Misfit',
    title: 'Misfit p-value',
    explain: () =>
      'How often data that really come from this model look as odd as these do. Below 0.05, doubt the model here; chance alone puts one window in twenty there.',
  },
  flags: {
    group: 'Checks',
    label: 'Warnings',
    title: 'Warnings',
    explain: () =>
      'Reasons to treat an estimate with care. Where there are several, the colour is the last in the legend; point at a cell to see them all.',
  },
};

export const isRange = (id: LayerId): boolean => id === 'lambda' || id === 'range';

export const unitOf = (id: LayerId, distanceUnit: string): string =>
  isRange(id) ? distanceUnit : id === 'omega' ? 'rad' : '';

export const formatterOf = (id: LayerId): ((value: number) => string) =>
  isRange(id) || id === 'data'
    ? formatNumber
    : id === 'nugget' || id === 'misfit'
      ? (value): string => value.toFixed(3)
      : formatFixed;
