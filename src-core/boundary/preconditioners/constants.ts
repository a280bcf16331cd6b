/** The hypersingular operator annihilates the constant on each surface, which a preconditioner must make up for. */
import { oneByOne, type Operator } from '../../algebra/operator';
import { addAt, inner, restricted } from '../../algebra/vectors';
import type { Calderon } from '../calderon';
import type { SurfaceSpace } from '../surface-integrals';

export interface Part {
  dofs: Int32Array;
  area: number;
  /** Of the sphere or circle with that area. */
  radius: number;
  /** About a quarter of 1/⟨V1, 1⟩: the eigenvalue that the other functions have. */
  weight: number;
}

export function radiusOf(area: number, dimension: number): number {
  return dimension === 3 ? Math.sqrt(area / (4 * Math.PI)) : area / (2 * Math.PI);
}

/** Steinbach and Wendland (1998) print a weight of 1 in the plane, but their tables are those of 1/|Γ|². */
export function partsOf(operators: Calderon, { dofs }: Pick<SurfaceSpace, 'dofs'>): Part[] {
  const [{ dimension }, count] = [operators.geometry, dofs.length / operators.panels.length];
  return operators.parts().map((panels) => {
    const own = new Set<number>();
    for (const panel of panels) for (let k = 0; k < count; k++) own.add(dofs[panel * count + k]);
    const area = operators.integrals.area(panels);
    const radius = radiusOf(area, dimension);
    return {
      dofs: Int32Array.from(own),
      area,
      radius,
      weight: dimension === 3 ? 0.25 / (area * radius) : 1 / area ** 2,
    };
  });
}

/** Σ weight·m mᵀ over the parts, with m the integrals of the functions. */
export function onConstants(parts: readonly Part[], integrals: Float64Array): Operator {
  const own = parts.map(({ dofs }) => restricted(integrals, dofs));
  return oneByOne((x) =>
    parts.reduce(
      (y, { dofs, weight }, k) => addAt(y, dofs, weight * inner(own[k], restricted(x, dofs)), own[k]),
      new Float64Array(x.length) as Float64Array,
    ),
  );
}
