/**
 * The parameters of every model, and the geometry of the range ellipse.
 *
 * Inside Tailmap the ellipse is (range, a·cos 2ϑ, a·sin 2ϑ): the geometric mean of its two radii,
 * the log a of their ratio, and the angle ϑ of the long one, anticlockwise from east. This is
 * smooth everywhere, so a network can learn it. Results are reported as the (λ, α, ω) of Richards
 * et al. (2024), who measure distance between s* = diag(1, 1/α)·Rotation(ω)·s, ω ∈ [−π/2, 0].
 */

export interface Ellipse {
  range: number;
  anisotropyCos: number;
  anisotropySin: number;
}

export interface Dependence extends Ellipse {
  /** Smoothness. */
  kappa: number;
  /** Weight of the field-wide factor in a model with a random scale; 0 in the others. */
  delta: number;
  /** Share of the Gaussian layer's variance that is independent between sites; 0 without one. */
  nugget: number;
  /** The degrees of freedom ν of a Student model; absent in the others. */
  freedom?: number;
}

export interface PaperEllipse {
  /** Range along the direction −ω anticlockwise from east. */
  lambda: number;
  /** Range at right angles to that direction, as a multiple of λ. */
  alpha: number;
  omega: number;
}

/** The symmetric matrix Σ whose eigenvalues are the squared radii. */
export interface Shape {
  xx: number;
  xy: number;
  yy: number;
}

export function shapeOf({ range, anisotropyCos, anisotropySin }: Ellipse): Shape {
  const a = Math.sqrt(anisotropyCos ** 2 + anisotropySin ** 2);
  const ratio = Math.exp(a);
  const even = (range * range * (ratio + 1 / ratio)) / 2;
  const odd = range * range * (a < 1e-6 ? 1 : (ratio - 1 / ratio) / (2 * a));
  return {
    xx: even + odd * anisotropyCos,
    xy: odd * anisotropySin,
    yy: even - odd * anisotropyCos,
  };
}

export const determinant = ({ xx, xy, yy }: Shape): number => xx * yy - xy * xy;

/** The length of the lag (dx, dy) in units of the range in its direction. */
export function scaledDistance(shape: Shape, dx: number, dy: number): number {
  const form = shape.yy * dx * dx - 2 * shape.xy * dx * dy + shape.xx * dy * dy;
  return Math.sqrt(form / determinant(shape));
}

export const isotropic = (range: number, kappa: number): Dependence => ({
  range,
  kappa,
  delta: 0,
  anisotropyCos: 0,
  anisotropySin: 0,
  nugget: 0,
});

/** The same ellipse after the axes are rescaled, as from cells to kilometres. */
export function rescale(ellipse: Ellipse, xFactor: number, yFactor: number): Ellipse {
  const { xx, xy, yy } = shapeOf(ellipse);
  const range = ellipse.range * Math.sqrt(xFactor * yFactor);
  const cos = (xx * xFactor * xFactor - yy * yFactor * yFactor) / (2 * range * range);
  const sin = (xy * xFactor * yFactor) / (range * range);
  const sinhA = Math.sqrt(cos * cos + sin * sin);
  const scale = sinhA < 1e-6 ? 1 : Math.log(sinhA + Math.sqrt(1 + sinhA * sinhA)) / sinhA;
  return { range, anisotropyCos: cos * scale, anisotropySin: sin * scale };
}

export function toPaper({ range, anisotropyCos, anisotropySin }: Ellipse): PaperEllipse {
  const a = Math.sqrt(anisotropyCos ** 2 + anisotropySin ** 2);
  const longAxis = Math.atan2(anisotropySin, anisotropyCos) / 2;
  // λ belongs to whichever axis points between east and north.
  const root = Math.exp(longAxis >= 0 ? -a / 2 : a / 2);
  const direction = longAxis >= 0 ? longAxis : longAxis + Math.PI / 2;
  return { lambda: range / root, alpha: root * root, omega: 0 - direction };
}

export function fromPaper({ lambda, alpha, omega }: PaperEllipse): Ellipse {
  const logRatio = -Math.log(alpha);
  return {
    range: lambda * Math.sqrt(alpha),
    anisotropyCos: logRatio * Math.cos(2 * omega),
    anisotropySin: -logRatio * Math.sin(2 * omega),
  };
}

/** The derivatives of log `scaledDistance` by the two anisotropy terms. By log range it is −1. */
export function anisotropySlopes(ellipse: Ellipse, dx: number, dy: number): [number, number] {
  const { anisotropyCos: cos, anisotropySin: sin } = ellipse;
  const a = Math.max(1e-4, Math.hypot(cos, sin));
  const [cosh, sinhc] = [Math.cosh(a), Math.sinh(a) / a];
  const [length, alongCos, alongSin] = [dx * dx + dy * dy, dx * dx - dy * dy, 2 * dx * dy];
  const along = cos * alongCos + sin * alongSin;
  const radial = sinhc * length - ((cosh - sinhc) / (a * a)) * along;
  const twiceForm = 2 * (cosh * length - sinhc * along);
  return [
    (cos * radial - sinhc * alongCos) / twiceForm,
    (sin * radial - sinhc * alongSin) / twiceForm,
  ];
}

/** A distance in cells along each of the two grid axes. */
export interface Lags {
  east: number;
  north: number;
}

export const evenLags = (lag: number): Lags => ({ east: lag, north: lag });

/** The mean of a pair measure over the two grid axes. */
export function overAxes(
  measure: (scaled: number, dependence: Dependence) => number,
  dependence: Dependence,
  { east, north }: Lags,
): number {
  const shape = shapeOf(dependence);
  const [eastward, northward] = [scaledDistance(shape, east, 0), scaledDistance(shape, 0, north)];
  return (measure(eastward, dependence) + measure(northward, dependence)) / 2;
}
