/**
 * What the kernels and their hosts must agree on. The same text is compiled as TypeScript, as
 * AssemblyScript and as WGSL, so it holds only whole numbers. Places and sizes are in words of four bytes.
 */

export const PAIR_LAG_COUNT = 7;
export const TRIPLE_LAG_COUNT = 5;
export const LEARNED_OUTPUTS = 32;

/** The first sums of a cell. w is a capped excess. */
export enum Site {
  Usable,
  Observations,
  Exceedances,
  W,
  Size,
}

/** The sums of pairs at one lag. d is a capped absolute difference, and L = log(d + ε). */
export enum Term {
  Joint,
  L,
  L2,
  D,
  D2,
  WL,
  W,
  WD,
  Alone,
  AloneW,
  Size,
}

/** Triples have the first six terms, and then a count of those that are observed. */
export const TRIPLE_OBSERVED = 6;
export const TRIPLE_SIZE = 7;

/** The channels of one direction are contiguous: its pairs by lag, then its triples. */
export const DIRECTION_SIZE = PAIR_LAG_COUNT * Term.Size + TRIPLE_LAG_COUNT * TRIPLE_SIZE;
export const TRIPLES_START = Site.Size + PAIR_LAG_COUNT * Term.Size;

/** The number of neighbourhoods, followed by the sums of the learned network's outputs. */
export const LEARNED_START = Site.Size + 4 * DIRECTION_SIZE;
export const CHANNELS = LEARNED_START + 1 + LEARNED_OUTPUTS;

/** A window's sums, with room for a vector that overruns. */
export const SUMS_ROW = CHANNELS + 3;

export const SITE_FEATURES = 6;
export const DIRECTION_FEATURES = 10 * PAIR_LAG_COUNT + 6 * TRIPLE_LAG_COUNT;
export const SUM_FEATURES = SITE_FEATURES + 4 * DIRECTION_FEATURES + 1 + LEARNED_OUTPUTS;

/** Every head's last inputs. */
export const TRAIT_FEATURES = 2;
export const FEATURE_ROW = (SUM_FEATURES + TRAIT_FEATURES + 3) & ~3;

/** The excess, 8 censoring indicators, 8 differences and 4 second differences. */
export const NEIGHBOURHOOD_INPUTS = 21;
export const NEIGHBOURHOOD_ROW = 24;

/** The fields that are written out in full at a time. */
export const CHUNK_FIELDS = 400;

/** The censored sites of a region: its size, and then addresses. */
export enum Scene {
  Width,
  Height,
  Fields,
  /** A `Censoring` for each site, and for one more that is always missing. */
  Sites,
  Times,
  Excesses,
  /** How often each field counts. */
  Repeats,
  Size,
}

export enum Censoring {
  /** Its exceedances, among the times and excesses. */
  First,
  End,
  /** The address of a byte for each field that says whether it is observed, or 0 if all are. */
  Flags,
  /** 0 if it is not usable. */
  Observations,
  Size,
}

/** A dense layer. Rows of inputs are padded to a multiple of 4, and of outputs to one of 8. */
export enum Dense {
  Inputs,
  Outputs,
  Activation,
  /** The address of panels of 8 outputs: their biases, then their weights for each input. */
  Parameters,
  Size,
}

export enum Activation {
  Relu,
  Silu,
  None,
}

/** Channels whose placements reach equally far from their anchor. */
export enum Group {
  Start,
  Length,
  West,
  East,
  South,
  North,
  Size,
}

/** What is known of a window, all as floats. */
export enum Known {
  X,
  Y,
  Width,
  Height,
  /** Its place among the distinct pairs of X and Width. */
  Span,
  CellEast,
  CellNorth,
  /** Where χ is reported, in cells. */
  LagEast,
  LagNorth,
  /** The kinds of pair at the whole lags on either side, or −1, and the share of the further one. */
  EastNearer,
  EastFurther,
  EastShare,
  NorthNearer,
  NorthFurther,
  NorthShare,
  Tau,
  ObservationsPerSite,
  Inflation,
  TieChance,
  /** How many times more information the network takes it to hold than it does. */
  Widening,
  /** These three come with the features. */
  Cells,
  Exceedances,
  Neighbourhoods,
  Size,
}

/** Counts and χ come in fours: at τ, at two rarer levels, and at the level that is reported. */
export const MAX_KINDS = 12;
export const MAX_BLOCKS = 24;

/** The fours of one kind of pair in a window. The noise is a four for each block of time. */
export const COUNT_CHI = 0;
export const COUNT_VARIANCE = 4;
export const COUNT_WEIGHT = 8;
export const COUNT_NOISE = 12;

/** How the windows of a batch are counted. */
export enum Counting {
  Kinds,
  Blocks,
  /** How many of the levels are counted. */
  Depth,
  Fields,
  /** The address of the four levels. */
  Levels,
  /** The address of where each kind begins among the offsets, and where the last ends. */
  Starts,
  /** The address of each offset's dx, dy and share. */
  Offsets,
  Size,
}

/** A table of a function of x and y. Its nodes follow, x fastest. */
export enum Surface {
  LowX,
  PerUnitX,
  StepsX,
  LowY,
  PerUnitY,
  StepsY,
  Nodes,
}

/** The coordinates that a prior may have, in its order. */
export enum Slot {
  Range,
  Kappa,
  Delta,
  Cos,
  Sin,
  NuggetSd,
  Size,
}

/** Vectors and rows of matrices are padded with zeros to this. The last place stands for an absent slot. */
export const ROW = 8;
export const CHI_LAG_COUNT = 5;
export const COVARIATES = 11;
export const DRAWS = 200;

export enum Limit {
  Zero,
  Variogram,
  Mixture,
  ScaledVariogram,
}

/** An estimator's model and prior. From `Slots` on they are addresses. */
export enum Model {
  Dimension,
  LogRange,
  Matern,
  Limit,
  /** Whether the counts correct the network. If not, persistence tempers it. */
  Corrects,
  /** Whether χ is reported above τ. */
  OtherLevel,
  /** Floats: the largest log axis ratio, and the z at which δ = ½. */
  Cap,
  Halfway,
  /** Each slot's coordinate. */
  Slots,
  /** A row of the coordinates' lower bounds, and one of their widths. */
  Bounds,
  Levels,
  /** The logs of the lags at which φ gives χ. */
  LogLags,
  Calibration,
  /** Surfaces. The nodes of the first are fours, by δ and the separation of two sites. */
  Chi,
  RootVariogram,
  Limits,
  FineRootVariogram,
  FineLimits,
  /** The standard normal draws by coordinate, then a score from 0 to 1 for each. */
  Draws,
  Size,
}

/** A window's estimate in z, and its posterior. The root is upper triangular, by rows. */
export const ESTIMATE = 0;
export const CENTRE = ROW;
export const ROOT = 2 * ROW;
export const CHI_CENTRES = ROOT + Slot.Size * ROW;
export const CHI_SPREADS = CHI_CENTRES + ROW;
export const POSTERIOR_SIZE = CHI_SPREADS + ROW;

/** Each has three places at the start of a result: its estimate and its bounds. */
export enum Reported {
  Lambda,
  Kappa,
  Delta,
  Alpha,
  Omega,
  Nugget,
  Chi,
  ChiLimit,
  Range,
  Reach,
  Size,
}

export const RESULT_CHI_EMPIRICAL = 3 * Reported.Size;
export const RESULT_P_DEPENDENT = RESULT_CHI_EMPIRICAL + 1;
/** Five, in the order of the gap's columns. */
export const RESULT_GAP = RESULT_P_DEPENDENT + 1;
export const RESULT_MISFIT_P = RESULT_GAP + 5;
export const RESULT_SUSPECT = RESULT_MISFIT_P + 1;
export const RESULT_PROBABILITIES = RESULT_SUSPECT + 1;
export const CLASSIFIED_COUNT = 4;
export const RESULT_ESTIMATE = RESULT_PROBABILITIES + CLASSIFIED_COUNT;
export const RESULT_SIZE = RESULT_ESTIMATE + Slot.Size;

/** What the misfit check needs besides the classifier's outputs. */
export enum Check {
  Classes,
  Temperature,
  /** The address of each class's log weight as an alternative, which is positive if the model covers it. */
  Emphases,
  /** The address of where the null scores for each amount of data begin, and where the last end. */
  Starts,
  Scores,
  Size,
}

/** What is known of a gauge's value on one day. */
export enum Datum {
  Missing,
  Below,
  Exact,
}
