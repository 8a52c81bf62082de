/**
 * Seeded random numbers: xoshiro128** (Blackman and Vigna 2021) for bits, and the ziggurat
 * (Marsaglia and Tsang 2000) for normals. Our own because simulation spends most of its time
 * here, and because a seed must give the same fields in every later release.
 */

const LAYERS = 128;
const TAIL_START = 3.442619855899;
const LAYER_AREA = 9.91256303526217e-3;

const bell = (x: number): number => Math.exp(-0.5 * x * x);

/** Right edge of each equal-area layer, widest first. Layer 0 includes the tail. */
const EDGES = new Float64Array(LAYERS + 1);
EDGES[0] = LAYER_AREA / bell(TAIL_START);
EDGES[1] = TAIL_START;
for (let i = 2; i < LAYERS; i++) {
  EDGES[i] = Math.sqrt(-2 * Math.log(LAYER_AREA / EDGES[i - 1] + bell(EDGES[i - 1])));
}

/** A 32-bit digest of `text`; different salts give unrelated digests. Not cryptographic. */
export function hashText(text: string, salt: number = 0): number {
  let hash = Math.imul(salt + 1, 0x9e3779b9);
  for (let i = 0; i < text.length; i++) {
    hash = Math.imul(hash ^ text.charCodeAt(i), 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

export class Random {
  private readonly state = new Int32Array(4);

  /** Streams with different labels are independent, so work can be split or resumed at will. */
  constructor(seed: number, ...labels: (string | number)[]) {
    const key = [seed, ...labels].join('/');
    for (let i = 0; i < 4; i++) this.state[i] = hashText(key, i);
  }

  private bits(): number {
    const { state } = this;
    const second = state[1];
    const scaled = Math.imul(second, 5);
    const third = state[2] ^ state[0];
    const fourth = state[3] ^ second;
    state[0] ^= fourth;
    state[1] = second ^ third;
    state[2] = third ^ (second << 9);
    state[3] = (fourth << 11) | (fourth >>> 21);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9);
  }

  /** Uniform on the open interval. */
  uniform(low: number = 0, high: number = 1): number {
    return low + (high - low) * ((this.bits() + 2147483648.5) / 4294967296);
  }

  logUniform(low: number, high: number): number {
    return low * (high / low) ** this.uniform();
  }

  /** One of 0, …, count − 1. */
  index(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.index(items.length)];
  }

  exponential(): number {
    return -Math.log(this.uniform());
  }

  normal(): number {
    const bits = this.bits();
    const layer = bits & (LAYERS - 1);
    const x = (((bits >> 7) + 0.5) / 16777216) * EDGES[layer];
    return Math.abs(x) < EDGES[layer + 1] ? x : this.normalOutsideCore(x, layer);
  }

  private normalOutsideCore(x: number, layer: number): number {
    if (layer > 0) {
      const height = this.uniform(bell(EDGES[layer]), bell(EDGES[layer + 1]));
      return height < bell(x) ? x : this.normal();
    }
    for (;;) {
      const beyond = this.exponential() / TAIL_START;
      if (2 * this.exponential() > beyond * beyond) return Math.sign(x) * (TAIL_START + beyond);
    }
  }
}
