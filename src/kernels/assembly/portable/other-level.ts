/**
 * A 95% credible interval for χ at a level other than the network's own.
 *
 * Draws from the normal posterior stray from the ridge along which the parameters trade off, and so
 * overstate the spread of every χ. The network's χ_τ is calibrated, however. So logit χ_q is regressed
 * on logit χ_τ over the draws, and each draw keeps its residual but takes χ_τ from that posterior.
 */
import { CENTRE, DRAWS, Known, Model, ROOT, ROW, Slot } from '../../layout';
import { logitOf } from './functions';
import { copyScaled } from './matrices';
import { decode, dimension, fitAlongAxes, fitted, model } from './model';
import { POSTERIOR } from './posterior';
import { Address, floatAt, Four, intAt, lane0, lane3, own, setOwn } from './primitives';
import { addToTails, clearTails, outerDraws, TAILS } from './tails';

const DRAW = memory.data(4 * ROW, 16);
const AT_THRESHOLD = memory.data(4 * DRAWS, 16);
const AT_LEVEL = memory.data(4 * DRAWS, 16);
const LEVEL_TAILS = memory.data(TAILS, 16);

function drawLogits(known: Address): void {
  const noise = intAt(model, Model.Draws);
  for (let n = 0; n < DRAWS; n++) {
    copyScaled(POSTERIOR, CENTRE, ROW, 1, DRAW, 0);
    for (let i = 0; i < dimension; i++)
      for (let k = i; k < dimension; k++)
        setOwn(
          DRAW,
          i,
          own(DRAW, i) + own(POSTERIOR, ROOT + ROW * i + k) * floatAt(noise, DRAWS * k + n),
        );
    decode(DRAW, 0);
    fitAlongAxes(floatAt(known, Known.LagEast), floatAt(known, Known.LagNorth));
    setOwn(AT_THRESHOLD, n, logitOf(lane0(fitted)));
    setOwn(AT_LEVEL, n, logitOf(lane3(fitted)));
  }
}

function slopeOverDraws(): f32 {
  let meanX: f32 = 0;
  let meanY: f32 = 0;
  for (let n = 0; n < DRAWS; n++) {
    meanX += own(AT_THRESHOLD, n) - own(AT_THRESHOLD, 0);
    meanY += own(AT_LEVEL, n) - own(AT_LEVEL, 0);
  }
  let squares: f32 = 0;
  let products: f32 = 0;
  for (let n = 0; n < DRAWS; n++) {
    const x = own(AT_THRESHOLD, n) - own(AT_THRESHOLD, 0) - meanX / <f32>DRAWS;
    squares += x * x;
    products += x * (own(AT_LEVEL, n) - own(AT_LEVEL, 0) - meanY / <f32>DRAWS);
  }
  return squares > 0 ? products / squares : 1.0;
}

/** The outer draws of logit χ_q, given the bounds of logit χ_τ. */
export function drawsAtOtherLevel(known: Address, low: f32, high: f32): Four {
  drawLogits(known);
  const slope = slopeOverDraws();
  for (let n = 0; n < DRAWS; n++) {
    const x = low + (high - low) * floatAt(intAt(model, Model.Draws), DRAWS * Slot.Size + n);
    setOwn(AT_LEVEL, n, own(AT_LEVEL, n) + slope * (x - own(AT_THRESHOLD, n)));
  }
  clearTails(LEVEL_TAILS);
  addToTails(AT_LEVEL, DRAWS, LEVEL_TAILS);
  return outerDraws(LEVEL_TAILS);
}
