/**
 * The Matérn correlation ρ(x) = 2^(1−κ)/Γ(κ) · x^κ · K_κ(x), at x = distance / range.
 *
 * K_κ(x) = ∫₀^∞ exp(−x cosh t) cosh(κt) dt (DLMF 10.32.9). The integrand is analytic and decays
 * doubly exponentially, so the trapezoid rule reaches rounding error. The Bessel packages on npm
 * take whole orders only.
 */
import digamma from '@stdlib/math-base-special-digamma';
import gammaln from '@stdlib/math-base-special-gammaln';

export function matern(x: number, kappa: number): number {
  if (x === 0) return 1;
  if (x > 700) return 0;
  const step = Math.min(0.2, 0.6 / Math.sqrt(x));
  const logScale = (1 - kappa) * Math.LN2 - gammaln(kappa) + kappa * Math.log(x);
  const [growth, orderGrowth] = [Math.exp(step), Math.exp(kappa * step)];
  let sum = 0.5 * Math.exp(logScale - x);
  for (let rise = growth, orderRise = orderGrowth; ; rise *= growth, orderRise *= orderGrowth) {
    const decay = 0.5 * x * (rise + 1 / rise);
    const term = 0.5 * Math.exp(logScale - decay) * (orderRise + 1 / orderRise);
    sum += term;
    if (!(decay <= kappa || term > 1e-17 * sum)) return Math.min(1, sum * step);
  }
}

/** ρ and its derivatives by log x and by κ, from the same integral. For x > 0. */
export function maternWithSlopes(x: number, kappa: number): [number, number, number] {
  const step = Math.min(0.2, 0.6 / Math.sqrt(x));
  const logScale = (1 - kappa) * Math.LN2 - gammaln(kappa) + kappa * Math.log(x);
  let [byLogX, byKappa] = [0, 0];
  for (let t = 0; x * Math.cosh(t) < x + 45 + kappa * t; t += step) {
    const weight = (t === 0 ? 0.5 : 1) * step * Math.exp(logScale - x * Math.cosh(t));
    // d/dx [x^κ K_κ] = −x^κ K_(κ−1), which avoids a cancellation at small x.
    byLogX -= weight * x * Math.cosh((kappa - 1) * t);
    byKappa += weight * t * Math.sinh(kappa * t);
  }
  const rho = matern(x, kappa);
  return [rho, byLogX, byKappa + rho * (Math.log(x / 2) - digamma(kappa))];
}
