/** A part of the world that risks are asked of. It names no cells, so it outlives a change of data. */

/** Its last point joins its first, whether or not that is repeated. */
export type Ring = [x: number, y: number][];

export type Area = { name?: string } & (
  | {
      /** Each is its outer ring, then its holes. Edges are straight, so longitudes pass 180 across the date line. */
      polygons: Ring[][];
      /** Longitude and latitude, or else the data's own x and y. */
      degrees: boolean;
    }
  | { stations: string[] }
  /** The nearest site, in the coordinates that `--at` takes. */
  | { place: [x: number, y: number] }
);

export const MAX_NAME_LENGTH = 200;
