/** Numbers and places as people read them. */
import type { Grid } from '../data/grid';

const minus = (text: string): string => text.replace('-', '−');

/** Three significant digits. */
export function formatNumber(value: number): string {
  if (!Number.isFinite(value)) return '–';
  const size = Math.abs(value);
  if (size > 0 && (size < 1e-4 || size >= 1e7)) return minus(value.toExponential(1));
  return minus(value.toLocaleString('en', { maximumSignificantDigits: 3 }));
}

export const formatFixed = (value: number): string =>
  Number.isFinite(value) ? minus(String(Number(value.toFixed(2)).toFixed(2))) : '–';

export const formatCount = (value: number): string => Math.round(value).toLocaleString('en');

export function formatShare(share: number): string {
  if (share > 0 && share < 0.005) return '<1%';
  return share < 1 && share > 0.995 ? '>99%' : `${Math.round(100 * share)}%`;
}

export function formatCoordinate(grid: Grid, axis: 'x' | 'y', value: number): string {
  const short = (own: number): string => own.toLocaleString('en', { maximumFractionDigits: 3 });
  if (!grid.geographic) return minus(short(value));
  const angle = axis === 'x' ? value - 360 * Math.round(value / 360) : value;
  const side = angle % 180 === 0 ? '' : (axis === 'x' ? 'WE' : 'SN')[Number(angle > 0)];
  return `${short(Math.abs(angle))}°${side}`;
}

export function formatPlace(grid: Grid, pixel: number): string {
  const x = formatCoordinate(grid, 'x', grid.x[pixel % grid.x.length]);
  const y = formatCoordinate(grid, 'y', grid.y[Math.floor(pixel / grid.x.length)]);
  return grid.geographic ? `${y}, ${x}` : `x ${x}, y ${y} ${grid.unit}`;
}

export const formatCells = (count: number): string => `${count} ${count === 1 ? 'cell' : 'cells'}`;

export const withUnit = (text: string, unit: string): string =>
  unit.trim() ? `${text} (${unit})` : text;
