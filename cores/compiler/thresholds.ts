/** When code is worth compiling. None of it changes a result. */
export interface Thresholds {
  /** Visits to hot sites before any is compiled: the compiler's own warm-up costs more than a short run can gain. */
  readonly first: number;
  /** Visits after which a site waits for the next batch. */
  readonly hot: number;
  /** Visits after which a site is compiled along with a block that jumps to it. */
  readonly warm: number;
  /** Further visits to waiting sites that pay for one more module. */
  readonly batch: number;
  /** Jumps to a site from another unit, after which the loop that it lies in is made one unit. */
  readonly crossings: number;
  /** Instructions that are quicker interpreted than entered and left, if the interpreter has to do the next one. */
  readonly tooFew: number;
}

export const USUAL_THRESHOLDS: Thresholds = {
  first: 20_000,
  hot: 100,
  warm: 8,
  batch: 1200,
  crossings: 20_000,
  tooFew: 2,
};
