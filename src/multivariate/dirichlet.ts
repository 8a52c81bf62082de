/**
 * The Dirichlet model of Coles and Tawn (1991), whose events have the profile Gamma(α_i)/α_i, independently by site.
 * A larger α_i ties site i closer to the others. Its ω are those of the appendix of Dombry, Engelke and Oesting
 * (2017). With x_i = α_i z_i t, and F_i the Gamma(α_i) distribution function,
 *
 *     ω(B, z) = ∫ Π_(i∈B) x_i^α_i exp(−x_i) / (Γ(α_i) z_i) · Π_(i∉B) F_i(x_i) dt.
 */
import betainc from '@stdlib/math-base-special-betainc';
import gammainc from '@stdlib/math-base-special-gammainc';
import gammaln from '@stdlib/math-base-special-gammaln';
import { drawGamma } from '../math/chi-squared';
import { tabulate } from '../math/interpolate';
import type { Random } from '../math/random';
import { type Family, type MaxStable, type Terms, termsFrom } from './model';

/** log F as a function of log x. */
function logGammaCdf(alpha: number): (logX: number) => number {
  const [low, high] = [Math.log1p(alpha) - 6, Math.log(alpha + 8 * Math.sqrt(alpha) + 20)];
  const between = tabulate((logX) => Math.log(gammainc(Math.exp(logX), alpha)), low, high, 192);
  const logFactorial = gammaln(alpha + 1);
  return (logX) => {
    if (logX >= high) return 0;
    // The series' first terms, where F itself could underflow.
    return logX < low
      ? alpha * (logX - Math.exp(logX) / (alpha + 1)) - logFactorial
      : between(logX);
  };
}

/** In the log of the integrand, below its peak. */
const NEGLIGIBLE = 16;

/** The trapezoid rule on the whole line. With one peak, it can go each way from `start` until nothing is left. */
function logIntegral(logIntegrand: (s: number) => number, start: number, step: number): number {
  let [peak, sum] = [logIntegrand(start), 1];
  for (let way = -step; way <= step; way += 2 * step)
    for (let s = start + way; ; s += way) {
      const rise = logIntegrand(s) - peak;
      if (!(rise > -NEGLIGIBLE)) break;
      sum = rise > 0 ? sum * Math.exp(-rise) + 1 : sum + Math.exp(rise);
      peak += Math.max(0, rise);
    }
  return peak + Math.log(sum * step);
}

/** Profiles are scaled to sum to 1, so events can stop once they are below every maximum (Dombry, Engelke and Oesting 2016). */
function drawMaxima(alphas: readonly number[], random: Random): Float64Array {
  const z = new Float64Array(alphas.length);
  for (let arrival = random.exponential(); ; arrival += random.exponential()) {
    const strength = z.length / arrival;
    if (z.every((value) => value > strength)) return z;
    const tilted = random.index(z.length);
    const profile = alphas.map(
      (alpha, i) => drawGamma(alpha + Number(i === tilted), random) / alpha,
    );
    const total = profile.reduce((a, b) => a + b);
    profile.forEach((value, i) => (z[i] = Math.max(z[i], (strength * value) / total)));
  }
}

export function dirichlet(alphas: readonly number[]): MaxStable {
  const [logCdfs, logGammas] = [alphas.map(logGammaCdf), alphas.map((alpha) => gammaln(alpha))];
  const total = alphas.reduce((a, b) => a + b, 1);
  // In s = log t the integrand is log-concave, and no narrower than about 1/√total.
  const step = 1.2 / Math.sqrt(total + 4);
  function termsAt(z: Float64Array): Terms {
    const logRates = alphas.map((alpha, i) => Math.log(alpha * z[i]));
    return termsFrom(z, (block) => {
      const others: number[] = [];
      let [constant, power, rate] = [0, 1, 0];
      alphas.forEach((alpha, i) => {
        if (!(block & (1 << i))) return void others.push(i);
        constant += alpha * logRates[i] - logGammas[i] - Math.log(z[i]);
        power += alpha;
        rate += alpha * z[i];
      });
      function logIntegrand(s: number): number {
        let sum = power * s - rate * Math.exp(s);
        for (const i of others) sum += logCdfs[i](logRates[i] + s);
        return sum;
      }
      // The peak is between t = power/rate and total/rate.
      return constant + logIntegral(logIntegrand, Math.log(Math.sqrt(power * total) / rate), step);
    });
  }
  return {
    termsAt,
    coefficient(first, second): number {
      const [a, b] = [alphas[first], alphas[second]];
      return 1 - betainc(a / (a + b), a + 1, b) + betainc(a / (a + b), a, b + 1);
    },
    simulate: (count, random) => Array.from({ length: count }, () => drawMaxima(alphas, random)),
  };
}

/** Equal α at these bounds give extremal coefficients of 1.97 and 1.06. */
const ALPHA = { low: 0.02, high: 100, log: true, start: 1 };

export const dirichletFamily = (size: number, names?: readonly string[]): Family => ({
  parameters: Array.from({ length: size }, (_, site) => ({
    id: `alpha_${site + 1}`,
    title: `α of ${names?.[site] ?? `site ${site + 1}`}`,
    ...ALPHA,
  })),
  at: dirichlet,
});
