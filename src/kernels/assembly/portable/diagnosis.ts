/** From the classifier's outputs to what estimator/diagnostics.ts describes. */
import {
  Check,
  Known,
  RESULT_MISFIT_P,
  RESULT_PROBABILITIES,
  RESULT_SIZE,
  RESULT_SUSPECT,
} from '../../layout';
import { ENDLESS, expOf, knownOf, logOf, total } from './functions';
import {
  Address,
  all,
  allAt,
  div,
  exp,
  floatAt,
  fourAt,
  intAt,
  most,
  reversed,
  setFloat,
  setFour,
  sub,
  swapped,
} from './primitives';

function isCovered(check: Address, index: i32): bool {
  return floatAt(intAt(check, Check.Emphases), index) > 0;
}

/** The class with the highest output, among those that are `covered` or among the rest. */
function likeliest(check: Address, outputs: Address, covered: bool): i32 {
  let best = 0;
  let highest = -ENDLESS;
  for (let k = 0; k < intAt(check, Check.Classes); k++) {
    if (isCovered(check, k) !== covered || floatAt(outputs, k) <= highest) continue;
    best = k;
    highest = floatAt(outputs, k);
  }
  return best;
}

function logEvidence(check: Address, outputs: Address, covered: bool): f32 {
  const highest = floatAt(outputs, likeliest(check, outputs, covered));
  let sum: f32 = 0;
  for (let k = 0; k < intAt(check, Check.Classes); k++) {
    const emphasis = min(floatAt(intAt(check, Check.Emphases), k), 0.0);
    if (isCovered(check, k) === covered) sum += expOf(floatAt(outputs, k) - highest + emphasis);
  }
  return highest + logOf(sum);
}

/** As `amountOfData`. */
function amountOf(known: Address): i32 {
  const cells = floatAt(known, Known.Cells);
  const exceedances = floatAt(known, Known.Exceedances);
  return (
    3 * (<i32>(cells > 50) + <i32>(cells > 180)) +
    <i32>(exceedances > cells * 8.0) +
    <i32>(exceedances > cells * 35.0)
  );
}

function misfitP(check: Address, known: Address, score: f32): f32 {
  const first = intAt(intAt(check, Check.Starts), amountOf(known));
  const end = intAt(intAt(check, Check.Starts), amountOf(known) + 1);
  let low = first;
  let high = end;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (floatAt(intAt(check, Check.Scores), middle) < score) low = middle + 1;
    else high = middle;
  }
  return (<f32>(end - low) + 0.5) / <f32>(end - first + 1);
}

/** An item is a window, whose outputs are `stride` apart. The first four are those of the models. */
export function diagnoseWindows(
  first: i32,
  end: i32,
  windows: Address,
  check: Address,
  outputs: Address,
  stride: i32,
  results: Address,
): void {
  for (let item = first; item < end; item++) {
    const at = outputs + 4 * stride * item;
    const result = results + 4 * RESULT_SIZE * item;
    const logits = div(fourAt(at, 0), allAt(check, Check.Temperature));
    const higher = most(logits, swapped(logits));
    const odds = exp(sub(logits, most(higher, reversed(higher))));
    setFour(result, RESULT_PROBABILITIES, div(odds, all(total(odds))));
    const score = logEvidence(check, at, false) - logEvidence(check, at, true);
    setFloat(result, RESULT_MISFIT_P, misfitP(check, knownOf(windows, item), score));
    setFloat(result, RESULT_SUSPECT, <f32>likeliest(check, at, false));
  }
}
