/** How far the flow outweighs diffusion across a cell, which decides between elements and upwinded volumes. */
import { bestBy, sum } from '../../algebra/collections';
import { dot, type Vec3 } from '../../geometry/vec3';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { applyCoefficient } from '../../volume/medium';
import { flowOf, formulasOf, variesInTime } from './carried';
import type { Setting } from './equations';
import type { Space } from './space';

/** Of the study, where the coefficients vary in time. They avoid simple fractions, at which a sine might vanish. */
const SAMPLED_SHARES = [0.013, 0.137, 0.291, 0.443, 0.587, 0.719, 0.853, 1];

/**
 * Up to which a starting mesh keeps elements. An accuracy halves it at least once, and a fine one again and again, where
 * the first order of upwinding would cost far more.
 */
export const pecletLimit = (accuracy?: number): number =>
  accuracy ? Math.max(1.8, 0.18 / Math.sqrt(accuracy)) : 1;

/** The largest |b|h/2pA over the cells of some regions, with h and A along the flow, and p the degree. */
export function highestPeclet(
  { stated, problems }: Setting,
  space: Space,
  takes: (region: number) => boolean,
): { value: number; point?: Vec3 } {
  const [{ mesh, degree }, highest] = [space, { value: 0 } as { value: number; point?: Vec3 }];
  const middle = centroid(mesh.dimension + 1);
  // Of the species that only follow the materials' flow, the one that diffuses least decides.
  const least = bestBy(
    stated.filter(({ species }) => !species.drift),
    ({ species }) => -species.diffusion,
  );
  stated.forEach(({ model, species, carriers }, s) => {
    if (!species.drift && stated[s] !== least) return;
    const [flow, { inTime }] = [flowOf(space, carriers), model.physics];
    for (const share of variesInTime(formulasOf(model, species).matrices) ? SAMPLED_SHARES : [1]) {
      if (inTime) inTime.clock.time = share * inTime.end;
      mesh.cells.forEach(({ corners, tag }, cell) => {
        if (!takes(tag) || !flow.fills(tag)) return;
        const map = new SimplexMap(mesh, corners);
        const point = map.at(middle);
        const velocity = flow.inCell(cell, middle, point);
        const rates = map.differential(middle).gradients.map((dual) => dot(dual, velocity));
        // The flow crosses the cell in the time 2/Σ|b·∇λ|.
        const crossing = 2 / (sum(rates.map(Math.abs)) + Math.abs(sum(rates)));
        const square = dot(velocity, velocity);
        const along = dot(
          velocity,
          applyCoefficient(problems[s].regions.get(tag)!.coefficient(point), velocity),
        );
        const value = (crossing * square ** 2) / (2 * degree * along);
        if (value > highest.value) Object.assign(highest, { value, point });
      });
    }
  });
  return highest;
}
