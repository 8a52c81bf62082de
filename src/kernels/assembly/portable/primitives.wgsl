// primitives.ts for WebGPU. The heap holds integers, since a shader may change a float that is NaN.

@group(0) @binding(0) var<storage, read_write> heap: array<i32>;
var<private> owned: array<vec4f, OWNED>;

const ON_GPU = true;

alias Address = i32;
alias Own = i32;
alias Four = vec4f;
alias Ints = vec4i;
alias Mask = vec4<bool>;

fn byteAt(at: Address) -> i32 { return (heap[at >> 2] >> u32(8 * (at & 3))) & 255; }
fn intAt(at: Address, i: i32) -> i32 { return heap[(at >> 2) + i]; }
fn floatAt(at: Address, i: i32) -> f32 { return bitcast<f32>(intAt(at, i)); }
fn intsAt(at: Address, i: i32) -> Ints { return Ints(intAt(at, i), intAt(at, i + 1), intAt(at, i + 2), intAt(at, i + 3)); }
fn fourAt(at: Address, i: i32) -> Four { return bitcast<Four>(intsAt(at, i)); }
fn allAt(at: Address, i: i32) -> Four { return Four(floatAt(at, i)); }
fn gather(a: Address, b: Address, c: Address, d: Address) -> Four { return Four(floatAt(a, 0), floatAt(b, 0), floatAt(c, 0), floatAt(d, 0)); }

fn setInt(at: Address, i: i32, x: i32) { heap[(at >> 2) + i] = x; }
fn setFloat(at: Address, i: i32, x: f32) { setInt(at, i, bitcast<i32>(x)); }
fn setInts(at: Address, i: i32, x: Ints) { setInt(at, i, x.x); setInt(at, i + 1, x.y); setInt(at, i + 2, x.z); setInt(at, i + 3, x.w); }
fn setFour(at: Address, i: i32, x: Four) { setInts(at, i, bitcast<Ints>(x)); }
fn scatter(at: Address, apart: i32, x: Four) { setFloat(at, 0, x.x); setFloat(at + apart, 0, x.y); setFloat(at + 2 * apart, 0, x.z); setFloat(at + 3 * apart, 0, x.w); }

fn own(at: Own, i: i32) -> f32 { return owned[at + (i >> 2)][i & 3]; }
fn ownFour(at: Own, i: i32) -> Four { return owned[at + (i >> 2)]; }
fn setOwn(at: Own, i: i32, x: f32) { owned[at + (i >> 2)][i & 3] = x; }
fn setOwnFour(at: Own, i: i32, x: Four) { owned[at + (i >> 2)] = x; }

fn four(a: f32, b: f32, c: f32, d: f32) -> Four { return Four(a, b, c, d); }
fn lane0(x: Four) -> f32 { return x.x; }
fn lane1(x: Four) -> f32 { return x.y; }
fn lane2(x: Four) -> f32 { return x.z; }
fn lane3(x: Four) -> f32 { return x.w; }
fn swapped(x: Four) -> Four { return x.yxwz; }
fn reversed(x: Four) -> Four { return x.wzyx; }

// WGSL has these names for things of its own.
alias all_ = Four;
fn log_(x: Four) -> Four { return log(x); }
fn exp_(x: Four) -> Four { return exp(clamp(x, Four(-80), Four(80))); }
fn distance_(a: Four, b: Four) -> Four { return abs(a - b); }
fn where_(mask: Mask, x: Four) -> Four { return select(Four(0), x, mask); }

fn add(a: Four, b: Four) -> Four { return a + b; }
fn sub(a: Four, b: Four) -> Four { return a - b; }
fn mul(a: Four, b: Four) -> Four { return a * b; }
fn div(a: Four, b: Four) -> Four { return a / b; }
fn mad(a: Four, b: Four, c: Four) -> Four { return a * b + c; }
fn least(a: Four, b: Four) -> Four { return min(a, b); }
fn most(a: Four, b: Four) -> Four { return max(a, b); }
fn root(x: Four) -> Four { return sqrt(x); }
fn whole(x: Four) -> Four { return floor(x); }
fn flipped(x: Four, by: Four) -> Four { return select(x, -x, by < Four(0)); }

fn above(a: Four, b: Four) -> Mask { return a > b; }
fn atLeast(a: Four, b: Four) -> Mask { return a >= b; }
fn anyOf(mask: Mask) -> bool { return any(mask); }

fn allInts(x: i32) -> Ints { return Ints(x); }
fn intsWhere(mask: Mask, x: Ints) -> Ints { return select(Ints(0), x, mask); }
fn addInts(a: Ints, b: Ints) -> Ints { return a + b; }
fn subInts(a: Ints, b: Ints) -> Ints { return a - b; }
fn sharedBits(a: Ints, b: Ints) -> Ints { return countOneBits(a & b); }
fn asFloats(x: Ints) -> Four { return Four(x); }
