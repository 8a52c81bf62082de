/** Interpolation in a `Surface`, which is constant beyond its edges. The cubic kind is that of math/interpolate.ts. */
import { Surface } from '../../layout';
import { clamped, total, wholeAt } from './functions';
import {
  add,
  Address,
  all,
  allAt,
  floatAt,
  four,
  Four,
  fourAt,
  gather,
  lane0,
  lane1,
  lane2,
  lane3,
  least,
  mad,
  most,
  mul,
  sub,
  whole,
  own,
  setOwnFour,
} from './primitives';

/** What `locate` finds: the weights of four nodes in the value, and in its slope. */
let weights = all(0);
let slopeWeights = all(0);

/** The first of the four nodes. At an edge they lie to one side. `axis` is the address of its lowest value. */
function locate(axis: Address, value: f32): i32 {
  const perUnit = floatAt(axis, Surface.PerUnitX);
  const steps = floatAt(axis, Surface.StepsX);
  const free = (value - floatAt(axis, Surface.LowX)) * perUnit;
  const position = clamped(free, 0, steps);
  const node = clamped(floor(position) - 1.0, 0, steps - 3.0);
  const t = all(position - node - 1.0);
  const cubic = four(-1.0 / 6, 0.5, -0.5, 1.0 / 6);
  const square = four(0.5, -1, 0.5, 0);
  const linear = four(-1.0 / 3, -0.5, 1, -1.0 / 6);
  weights = mad(mad(mad(cubic, t, square), t, linear), t, four(0, 1, 0, 0));
  const slopes = mad(mad(mul(cubic, all(3)), t, add(square, square)), t, linear);
  slopeWeights = mul(slopes, all(perUnit * <f32>(free === position)));
  return <i32>node;
}

function blend(a: Four, b: Four, c: Four, d: Four, by: Four): Four {
  return add(
    mad(a, all(lane0(by)), mul(b, all(lane1(by)))),
    mad(c, all(lane2(by)), mul(d, all(lane3(by)))),
  );
}

/** The value, and its slopes by x and y. Nodes are measured from a near one, or rounding would swamp the slopes. */
export function cubicAt(surface: Address, x: f32, y: f32): Four {
  const across = wholeAt(surface, Surface.StepsX) + 1;
  const column = inline.always(locate(surface, x));
  const alongX = weights;
  const slopeX = slopeWeights;
  const at = Surface.Nodes + across * inline.always(locate(surface + 4 * Surface.LowY, y)) + column;
  const base = allAt(surface, at + across + 1);
  const a = sub(fourAt(surface, at), base);
  const b = sub(fourAt(surface, at + across), base);
  const c = sub(fourAt(surface, at + 2 * across), base);
  const d = sub(fourAt(surface, at + 3 * across), base);
  const row = inline.always(blend(a, b, c, d, weights));
  const rise = inline.always(blend(a, b, c, d, slopeWeights));
  return four(
    lane0(base) + total(mul(row, alongX)),
    total(mul(row, slopeX)),
    total(mul(rise, alongX)),
    0,
  );
}

/** The slopes at the last place that `foursAt` was asked for. */
export let slopesByX = all(0);
export let slopesByY = all(0);

/** The weights along x, in the value and then in its slope. */
const ALONG = memory.data(32, 16);

/** In a surface whose nodes are fours. */
export function foursAt(surface: Address, x: f32, y: f32): Four {
  const across = 4 * (wholeAt(surface, Surface.StepsX) + 1);
  const column = inline.always(locate(surface, x));
  const alongX = weights;
  const slopeX = slopeWeights;
  const at =
    surface +
    4 *
      (Surface.Nodes + across * inline.always(locate(surface + 4 * Surface.LowY, y)) + 4 * column);
  const base = fourAt(at, across + 4);
  setOwnFour(ALONG, 0, alongX);
  setOwnFour(ALONG, 4, slopeX);
  let value = all(0);
  let byX = value;
  let byY = value;
  for (let i = 0; i < 4; i++) {
    const a = sub(fourAt(at, 4 * i), base);
    const b = sub(fourAt(at, 4 * i + across), base);
    const c = sub(fourAt(at, 4 * i + 2 * across), base);
    const d = sub(fourAt(at, 4 * i + 3 * across), base);
    const blended = inline.always(blend(a, b, c, d, weights));
    value = mad(blended, all(own(ALONG, i)), value);
    byX = mad(blended, all(own(ALONG, 4 + i)), byX);
    byY = mad(inline.always(blend(a, b, c, d, slopeWeights)), all(own(ALONG, i)), byY);
  }
  slopesByX = byX;
  slopesByY = byY;
  return add(base, value);
}

function positionsOn(axis: Address, values: Four): Four {
  const free = mul(sub(values, allAt(axis, Surface.LowX)), allAt(axis, Surface.PerUnitX));
  return least(most(all(0), free), sub(allAt(axis, Surface.StepsX), all(1e-3)));
}

function between(from: Four, to: Four, share: Four): Four {
  return mad(sub(to, from), share, from);
}

/** Bilinear, at four places at once. */
export function linearAt(surface: Address, xs: Four, ys: Four): Four {
  const u = inline.always(positionsOn(surface, xs));
  const v = inline.always(positionsOn(surface + 4 * Surface.LowY, ys));
  const across = floatAt(surface, Surface.StepsX) + 1.0;
  const cells = mad(whole(v), all(across), whole(u));
  const nodes = surface + 4 * Surface.Nodes;
  const a = nodes + 4 * <i32>lane0(cells);
  const b = nodes + 4 * <i32>lane1(cells);
  const c = nodes + 4 * <i32>lane2(cells);
  const d = nodes + 4 * <i32>lane3(cells);
  const up = 4 * <i32>across;
  const share = sub(u, whole(u));
  const below = between(
    inline.always(gather(a, b, c, d)),
    inline.always(gather(a + 4, b + 4, c + 4, d + 4)),
    share,
  );
  const beyond = between(
    inline.always(gather(a + up, b + up, c + up, d + up)),
    inline.always(gather(a + up + 4, b + up + 4, c + up + 4, d + up + 4)),
    share,
  );
  return between(below, beyond, sub(v, whole(v)));
}
