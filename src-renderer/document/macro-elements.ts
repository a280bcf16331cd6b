/** Bodies that are marked as macro-elements, and the bodies that they were cut to. */
import { studiesOf, type Project } from '../../src-core/physics/declarations';
import { sameData } from '../../src-core/project/dependence';
import type { ShapeInput } from '../../src-core/project/schema/shapes';
import type { BodyPreview } from '../../src-core/study/results';
import type { BodyInput } from './operations/bodies';
import { named } from './operations/combining';
import { transformed, untransformed } from './operations/transforms';
import { copyOf } from './paths';

export const isMarked = ({ method }: BodyInput): boolean => method?.interior === 'macro-element';

export const offersMacroElements = ({ space, physics }: Project): boolean =>
  (space === 'planar' || space === '3d') && studiesOf(physics.type).includes('static');

/** A shape of the host, as the region's own transform needs it to lie in the same place. */
export const inFrameOf = (region: BodyInput, host: BodyInput, shape: ShapeInput): ShapeInput =>
  untransformed(transformed(copyOf(shape), copyOf(host.transform)), copyOf(region.transform));

/** What cuts a region to its host. The faces that it gives the region are under `name`. */
export const clipFor = (region: BodyInput, host: BodyInput, name: string): ShapeInput =>
  named(inFrameOf(region, host, host.shape), name);

/** The body that a region was cut to, for as long as it holds a true copy of that shape; and the copy's name. */
export function cutOf({ bodies }: Project, region: BodyInput): { host: BodyInput; name: string } | undefined {
  const clip = region.shape.type === 'intersection' && region.shape.of.length === 2 && region.shape.of[1];
  const name = clip && clip.name;
  if (!name) return undefined;
  const host = bodies.find((own) => own !== region && sameData(clipFor(region, own, name), clip));
  return host && { host, name };
}

/** The region's faces that continue a face of its host. An operand's name stands between the copy's and the face's. */
export const facesContinuing = ({ faces }: BodyPreview, clip: string, face: string): string[] =>
  faces.filter((own) => own.startsWith(`${clip}.`) && own.endsWith(`.${face}`));
