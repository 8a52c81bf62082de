/** An area in a link or an analysis file. */
import { z } from '../schema';
import { type Area, MAX_NAME_LENGTH } from './area';
import { areDegrees, boundsOf } from './geometry';

/** In all its rings together. */
const MAX_VERTICES = 5000;
const MAX_STATIONS = 20_000;

const coordinate = z.number().min(-1e12).max(1e12);
const point = z.tuple([coordinate, coordinate]);
const name = z.string().max(MAX_NAME_LENGTH).optional();

export const areaSchema: z.ZodType<Area> = z.union([
  z
    .object({
      name,
      polygons: z.array(z.array(z.array(point).min(3)).min(1)).min(1),
      degrees: z.boolean(),
    })
    .refine(
      ({ polygons }) => polygons.flat(2).length <= MAX_VERTICES,
      `An area may have up to ${MAX_VERTICES} vertices.`,
    )
    .refine(
      ({ polygons, degrees }) => !degrees || areDegrees(boundsOf(polygons)),
      'An area in degrees must lie on the globe.',
    ),
  z.object({ name, stations: z.array(z.string().max(1000)).min(1).max(MAX_STATIONS) }),
  z.object({ name, place: point }),
]);
