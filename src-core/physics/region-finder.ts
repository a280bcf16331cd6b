import { append, lazy } from '../algebra/collections';
import { lagrangeFunctions } from '../boundary/panels';
import { heightOver } from '../geometry/mirrors';
import { packPoints, type Vec3 } from '../geometry/vec3';
import { Locator } from '../mesh/locate';
import { BACKGROUND, GROUND, SIDES, type Mesh, type Simplex } from '../mesh/mesh';
import { NearestGroup } from '../mesh/nearest-group';
import { cuttingPlanes, type Scene } from '../meshing/scene';
import { native, type Potential } from '../native/addon';

/** Tells which region holds a point, from the surfaces alone. */
export class RegionFinder {
  readonly facets = lazy(() => new Locator(this.mesh, this.mesh.facets));
  private numbering?: Potential;
  private readonly unsolved = lazy(() => {
    const [{ mesh }, walls] = [this, new Map<number, Simplex[]>()];
    for (const facet of mesh.facets) {
      const side = SIDES.find((own) => !this.solved.includes(mesh.faces[facet.tag][own]));
      if (side) append(walls, mesh.faces[facet.tag][side], facet);
    }
    return new NearestGroup(mesh, walls);
  });

  constructor(
    private readonly mesh: Mesh,
    private readonly solved: readonly number[],
    private readonly planes: Partial<Pick<Scene, 'ground' | 'symmetry'>>,
  ) {}

  regionsAt(points: readonly Vec3[]): number[] {
    const [{ ground }, { solved }] = [this.planes, this];
    const numbers = (this.numbering ??= this.numberingOf()).at(packPoints(points));
    return points.map((point, k) => {
      if (ground && heightOver(ground, point) < -1e-7) return GROUND;
      return solved[Math.round(numbers[k]) + solved.indexOf(BACKGROUND)] ?? this.unsolvedRegionAt(point);
    });
  }

  dispose(): void {
    this.numbering?.dispose();
  }

  /**
   * The double layer of the jumps in a numbering of the solved regions is that number; an even image closes the
   * surfaces that end on a cutting plane.
   */
  private numberingOf(): Potential {
    const { mesh, solved } = this;
    const jumps = mesh.faces.map(({ back, front }) => solved.indexOf(front) - solved.indexOf(back));
    const facets = mesh.facets.filter(({ tag }) => mesh.faces[tag].inPlane === undefined);
    const functions = {
      ...lagrangeFunctions(mesh, facets, 0),
      coefficients: Float64Array.from(facets, ({ tag }) => jumps[tag]),
      mirrors: cuttingPlanes(this.planes).map((mirror) => ({ ...mirror, sign: 1 })),
    };
    return new (native().Potential)({ name: 'laplaceDouble' }, functions, 1e-3 / (solved.length + 1));
  }

  private unsolvedRegionAt(point: Vec3): number {
    const { facets, faces } = this.mesh;
    return this.unsolved().to(point) ?? faces[facets[this.facets().closest(point)!.index].tag].back;
  }
}
