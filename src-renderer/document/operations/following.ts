/** A macro-element that is a piece of another body follows that body's shape and material through an edit. */
import { affineOf } from '../../../src-core/geometry/affine';
import { cornersOf, gapBetween, type Bounds } from '../../../src-core/geometry/bounds';
import { formBounds } from '../../../src-core/geometry/forms';
import { formOf } from '../../../src-core/geometry/shape-form';
import { resolveGeometry, type Project } from '../../../src-core/physics/declarations';
import { sameData } from '../../../src-core/project/dependence';
import { InputError, unlessRefused } from '../../../src-core/project/errors';
import { dimensionOf } from '../../../src-core/project/model';
import { clipFor, cutOf, inFrameOf, isMarked } from '../macro-elements';
import { copyOf, setAt } from '../paths';
import type { BodyInput } from './bodies';

/** By their boxes. Only the server reads an import, so that is taken to hold whatever follows it. */
function liesWithin(project: Project, region: BodyInput, host: BodyInput): boolean {
  const load = (): never => {
    throw new InputError('', 'An import has no form here.');
  };
  const boxOf = (body: BodyInput): Bounds | undefined =>
    unlessRefused(() => {
      const { shape, transform } = resolveGeometry(project).bodies[project.bodies.indexOf(body)];
      const placement = { frame: affineOf(transform), path: [], dimension: dimensionOf(project.space) };
      return formBounds(formOf(shape, placement, load));
    });
  const [inner, outer] = [region, host].map(boxOf);
  return !!inner && (!outer || cornersOf(inner).every((min) => !gapBetween(outer, { min, max: min })));
}

/** `before` is the project as it was, and `after` a draft of what it has become. */
export function followHosts(before: Project, after: Project): void {
  const later = ({ name }: BodyInput): BodyInput | undefined => after.bodies.find((own) => own.name === name);
  before.bodies.forEach((was, index) => {
    const cut = cutOf(before, was);
    const under =
      cut?.host ?? (isMarked(was) && before.bodies.slice(0, index).findLast((own) => !isMarked(own)));
    const [region, host] = under ? [later(was), later(under)] : [];
    if (!under || !region || !host) return;
    const { shape } = region;
    if (cut && shape.type === 'intersection' && shape.of.length === 2) {
      const clip = clipFor(region, host, cut.name);
      const isLeftAlone = sameData(clip, clipFor(was, under, cut.name));
      if (!isLeftAlone) shape.of[1] = clip;
      for (const patch of region.patches ?? []) {
        const source = host.patches?.find(({ name }) => `${cut.name}.${name}` === patch.name);
        const placed = source && inFrameOf(region, host, source.shape);
        if (placed && !sameData(placed, patch.shape)) patch.shape = placed;
      }
    }
    const isPassed =
      host.material !== undefined &&
      sameData(was.material, under.material) &&
      !sameData(host.material, under.material) &&
      (cut || liesWithin(before, was, under));
    if (isPassed) setAt(region, ['material'], copyOf(host.material));
  });
}
