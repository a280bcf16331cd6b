/** The spaces on a macro-element's own mesh: ν for tractions, or fluxes, and μ for traces. */
import { bestBy, lazy, range } from '../../algebra/collections';
import { Triplets } from '../../algebra/triplets';
import { addScaled, inner, scaled } from '../../algebra/vectors';
import { fluxSpace } from '../../boundary/flux-space';
import type { Panel } from '../../boundary/panels';
import { SurfaceIntegrals, type SurfaceSpace } from '../../boundary/surface-integrals';
import { boundsOf, diagonalOf } from '../../geometry/bounds';
import type { Vec3 } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { connectedParts } from '../../mesh/topology';
import type { DenseMatrix } from '../../native/addon';
import { nodePositions } from '../../spaces/lagrange';
import { NodeNumbers, renumbered } from '../../spaces/nodal-space';

/** V, ½M + K and D, for a coefficient of 1. Vectors go by function, and then component. */
interface LocalOperators {
  singleLayer(): DenseMatrix;
  traceTerm(): DenseMatrix;
  hypersingular(): DenseMatrix;
}

/** An elliptic system with constant coefficients, which no rotation changes. */
export interface Equation {
  /** The same for equations with the same operators. */
  key: string;
  /** 1, or the dimension for a vector. */
  components: number;
  operatorsOn(surface: OwnSurface, tolerance: number): LocalOperators;
  /** A basis of the fields without energy, by point and then component. */
  motionsAt(points: readonly Vec3[]): Float64Array[];
}

export interface Degrees {
  trace: number;
  flux: number;
}

/** Traces Z that are orthonormal in L², with their moments GZ. */
export interface Motions {
  traces: Float64Array[];
  moments: Float64Array[];
}

/** Tractions are continuous within a face, except at its creases. */
export class OwnSurface {
  readonly panels: Panel[];
  readonly flux: SurfaceSpace;
  readonly trace: SurfaceSpace;
  readonly components: number;
  /** M = ⟨ν, μ⟩, and the Gram matrices of both, on vectors. */
  readonly mass = lazy(() => this.massOf(this.flux, this.trace));
  readonly traceMass = lazy(() => this.massOf(this.trace, this.trace));
  readonly fluxMass = lazy(() => this.massOf(this.flux, this.flux));

  /** Of the whole element. */
  readonly rigid = lazy(() => this.motionsOn([[...this.panels.keys()]]));
  /** Of each closed surface alone, which D cannot tell from rest. */
  readonly ofSurfaces = lazy(() => this.motionsOn(this.parts()));
  /** Those of them that move a hole. */
  readonly ofHoles = lazy(() => {
    const cornersOf = (part: number[]): Vec3[] =>
      part.map((panel) => this.mesh.points[this.panels[panel].corners[0]]);
    const outer = bestBy(this.parts(), (part) => diagonalOf(boundsOf(cornersOf(part))));
    return this.motionsOn(this.parts().filter((part) => part !== outer));
  });

  private readonly parts = lazy(() => connectedParts(this.panels, this.mesh.points.length));

  /** The normals of the mesh's facets point out of the element. */
  constructor(
    readonly mesh: Mesh,
    readonly equation: Equation,
    degrees: Degrees,
  ) {
    this.components = equation.components;
    this.panels = mesh.facets.map(({ corners }, facet) => ({
      facet,
      corners,
      side: 'back',
      twoSided: false,
    }));
    this.flux = fluxSpace(mesh, this.panels, degrees.flux, ({ facet }) => String(mesh.facets[facet].tag));
    const { local, originals } = renumbered(
      new NodeNumbers(degrees.trace, mesh.points.length).of(this.panels),
    );
    this.trace = { degree: degrees.trace, dofs: local, size: originals.length };
  }

  /** Of a vector in this space. */
  lengthOf(space: SurfaceSpace): number {
    return this.components * space.size;
  }

  /** The functions of a space that live on the faces which count, in rising order. */
  functionsOn({ dofs }: SurfaceSpace, counts: (tag: number) => boolean): Int32Array {
    const count = dofs.length / this.panels.length;
    const found = dofs.filter((_, k) => counts(this.mesh.facets[Math.floor(k / count)].tag));
    return Int32Array.from(new Set(found)).sort();
  }

  /** E, which writes a trace in the tractions' basis. Both spaces must have one degree. */
  embedding(): Triplets {
    if (this.flux.degree !== this.trace.degree) throw new Error('The tractions do not hold the traces.');
    const [traceOf, entries] = [new Int32Array(this.flux.size), new Triplets()];
    this.flux.dofs.forEach((dof, k) => (traceOf[dof] = this.trace.dofs[k]));
    traceOf.forEach((column, row) => entries.add(row, column, 1));
    return this.onEachComponent(entries);
  }

  private massOf(test: SurfaceSpace, trial: SurfaceSpace): Triplets {
    return this.onEachComponent(
      new SurfaceIntegrals(this.mesh, this.panels, this.trace.degree).mass(test, trial),
    );
  }

  private onEachComponent(scalar: Triplets): Triplets {
    const [{ components }, [rows, columns, values], entries] = [this, scalar.arrays, new Triplets()];
    values.forEach((value, k) => {
      for (let axis = 0; axis < components; axis++)
        entries.add(components * rows[k] + axis, components * columns[k] + axis, value);
    });
    return entries;
  }

  /** The motions of each of these sets of panels, which vanish on all others. */
  private motionsOn(parts: number[][]): Motions {
    const [{ components, trace }, motions] = [this, { traces: [], moments: [] } as Motions];
    const [places, length] = [nodePositions(this.mesh.dimension, trace.degree), this.lengthOf(trace)];
    for (const part of parts) {
      const nodes = new Map<number, Vec3>();
      for (const panel of part) {
        const map = new SimplexMap(this.mesh, this.panels[panel].corners);
        places.forEach((at, k) => nodes.set(trace.dofs[panel * places.length + k], map.at(at)));
      }
      const [entries, first] = [
        [...nodes.keys()].flatMap((node) => range(components).map((axis) => components * node + axis)),
        motions.traces.length,
      ];
      for (const values of this.equation.motionsAt([...nodes.values()])) {
        const motion = new Float64Array(length);
        entries.forEach((entry, k) => (motion[entry] = values[k]));
        for (let k = first; k < motions.traces.length; k++)
          addScaled(motion, -inner(motion, motions.moments[k]), motions.traces[k]);
        const moments = this.traceMass().addProduct(new Float64Array(length), motion);
        const factor = 1 / Math.sqrt(inner(motion, moments));
        motions.traces.push(scaled(motion, factor));
        motions.moments.push(scaled(moments, factor));
      }
    }
    return motions;
  }
}
