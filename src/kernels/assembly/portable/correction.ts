/**
 * Lets the counted χ correct the network, as far as their noise allows.
 *
 * A network has an error of its own, which no length of record removes, and it misreads data that its
 * model only approximates. So from the network's posterior N(μ, Σ) of z, the estimate moves to the
 * least of Σ_k w_k (χ̂_k − χ_k(z))² + (z − μ)ᵀF⁻¹(z − μ). The slack F is a share of Σ, and grows with
 * how far the network is from the counts. mixture.ts gives the result its spread.
 */
import { Known, ROOT, ROW } from '../../layout';
import { levels } from './counting';
import { clamped } from './functions';
import { linearise, minimise, misfit, SLACK, startAtCentre } from './least-squares';
import { clear, COLUMNS, copyScaled, placeOfRow, upperRoot } from './matrices';
import { mixPosterior } from './mixture';
import { dimension } from './model';
import { POSTERIOR } from './posterior';
import { Address, floatAt, setOwn } from './primitives';

/** Counts of few exceedances are biased. Trust in them grows from none to full over this span of exceedances at a site. */
const TRUSTED_FROM: f32 = 50;
const TRUSTED_AT: f32 = 150;

/** Short of that only a clear misfit calls them in, and only from this span of independent ones. */
const HEARD_FROM: f32 = 5;
const HEARD_AT: f32 = 10;

/** Misfit is the mean squared standardised gap. Chance explains this much of it. */
const EXPLAINED_IF_TRUSTED: f32 = 1;
const EXPLAINED_OTHERWISE: f32 = 5;

/** The slack is a share of Σ, plus a variance for each unit of unexplained misfit. The prior has variance 1. */
const USUAL_SLACK: f32 = 0.5;
const SLACK_FOR_MISFIT: f32 = 0.02;
const MOST_SLACK: f32 = 0.25;

/** Up to this many exceedances the network errs with the same noise as the counts. Beyond, its own error takes over. */
const SHARED_NOISE: f32 = 200;

function shareAlong(low: f32, high: f32, value: f32): f32 {
  return clamped((value - low) / (high - low), 0, 1);
}

function setSlack(trust: f32, doubt: f32): void {
  for (let i = 0; i < dimension; i++) {
    copyScaled(POSTERIOR, ROOT + ROW * i, ROW, sqrt(trust * USUAL_SLACK), COLUMNS, placeOfRow(i));
    clear(COLUMNS, placeOfRow(i) + ROW, ROW);
    setOwn(COLUMNS, placeOfRow(i) + ROW + i, sqrt(doubt));
  }
  upperRoot(2 * ROW, SLACK, 0);
}

export function correct(known: Address, counts: Address): void {
  const exceedances = floatAt(known, Known.ObservationsPerSite) * (1.0 - floatAt(levels, 0));
  const trust = shareAlong(TRUSTED_FROM, TRUSTED_AT, exceedances);
  const heard = max(
    trust,
    shareAlong(HEARD_FROM, HEARD_AT, exceedances / floatAt(known, Known.Inflation)),
  );
  // Rounding must not decide for a record that is just at the start of a span.
  if (heard < 1e-5) return;
  startAtCentre();
  linearise(counts);
  if (misfit < 0) return;
  const explained = trust * EXPLAINED_IF_TRUSTED + (1.0 - trust) * EXPLAINED_OTHERWISE;
  const doubt = heard * clamped(SLACK_FOR_MISFIT * (misfit - explained), 0, MOST_SLACK);
  if (doubt < 1e-9 && trust < 1e-5) return;
  setSlack(trust, doubt);
  minimise(counts);
  mixPosterior(counts, trust, doubt, min(sqrt(SHARED_NOISE / exceedances), 1.0));
}
