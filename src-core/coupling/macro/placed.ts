/** One copy of a macro-element among the nodes around it. Its own vectors keep the axes of its family's first. */
import { groupBy, range, remembered, sum } from '../../algebra/collections';
import { withResources } from '../../algebra/resources';
import { addAt, addScaled, inner, restricted, scaled } from '../../algebra/vectors';
import { nodeOrder } from '../../boundary/panels';
import type { SurfaceSpace } from '../../boundary/surface-integrals';
import { IDENTITY } from '../../geometry/affine';
import type { Vec3 } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { hasNeumannBases, type MacroForm } from '../../project/method';
import type { BrokenFunction } from '../../spaces/broken-function';
import { nodePositions, shapeValues } from '../../spaces/lagrange';
import type { Copy, Piece } from './congruence';
import { Matrices } from './matrices';
import { Overlay, type Sample } from './overlay';
import { placedMesh } from './own-mesh';
import type { OwnSurface } from './surface';
import { Transfer, type Skeleton } from './transfer';

/** By component, along the model's axes. Nothing stands for zero. */
export type KnownAt = (sample: Sample, piece: Piece) => readonly number[] | undefined;

export class PlacedElement {
  readonly piece: Piece;
  /** Its own mesh, with the faces of the whole one. */
  readonly mesh: Mesh;
  readonly samples: Sample[];
  /** The values of the skeleton that it reads, each as components · node + axis. */
  readonly entries: number[];
  /** The unknowns of its family that those give: tractions with Neumann bases, and else traces. */
  readonly held: Int32Array;
  /** The rigid motions on `entries`, orthonormal. */
  readonly motions: Float64Array[] = [];
  private readonly transfers: Transfer[];
  private readonly spaces: Record<'flux' | 'trace', SurfaceSpace>;
  /** By own axis, its components along the model's. */
  private readonly axes: readonly Vec3[];
  /** For each motion, what its transfer lacks of the motion itself, since the two meshes follow a curve differently. */
  private readonly mismatches: Float64Array[] = [];

  constructor(
    whole: Mesh,
    readonly surface: OwnSurface,
    copy: Copy,
    skeleton: Skeleton,
    form: MacroForm,
    matrices: Matrices,
  ) {
    const [{ components }, { piece, tags, isometry }] = [surface, copy];
    const { mesh, isTurned } = placedMesh(surface.mesh, copy);
    const byFacet = (space: SurfaceSpace): SurfaceSpace => {
      const orders = surface.panels.map((panel, k) =>
        nodeOrder({ ...panel, side: isTurned[k] ? 'front' : 'back' }, space.degree),
      );
      const dofs = orders.flatMap((order, panel) =>
        order.map((node) => space.dofs[panel * order.length + node]),
      );
      return { ...space, dofs: Int32Array.from(dofs) };
    };
    [this.piece, this.mesh, this.axes] = [piece, mesh, (components > 1 ? isometry : IDENTITY).axes];
    this.spaces = { flux: byFacet(surface.flux), trace: byFacet(surface.trace) };
    const [overlay, tested] = [
      new Overlay(mesh, whole, piece.panels),
      hasNeumannBases(form) ? 'flux' : 'trace',
    ] as const;
    this.samples = overlay.quadrature(Math.max(surface.trace.degree, skeleton.degree));
    const samples = form === 'simplified' ? overlay.nodes(surface.trace.degree) : this.samples;
    const known = new Map<string, Transfer>();
    this.transfers = range(components).map((axis) => {
      const held = new Set([...tags.values()].filter((tag) => piece.heldOn(tag)[axis]));
      return remembered(known, [...held].join(), () => {
        const rows = surface.functionsOn(surface[tested], (tag) => held.has(tags.get(tag)!));
        const own = samples.filter(({ panel }) => held.has(mesh.facets[panel].tag));
        return new Transfer(own, this.spaces[tested], rows, skeleton, tested === 'trace', matrices);
      });
    });
    const interleaved = (pick: (transfer: Transfer) => Iterable<number>): number[] =>
      this.transfers.flatMap((transfer, axis) =>
        Array.from(pick(transfer), (own) => components * own + axis),
      );
    [this.entries, this.held] = [
      interleaved(({ nodes }) => nodes),
      Int32Array.from(interleaved(({ rows }) => rows)),
    ];
    this.matchMotions(whole, skeleton);
  }

  hasSpuriousModes(): boolean {
    return withResources((resources) =>
      [...new Set(this.transfers)].some((transfer) => !transfer.seesAll(new Matrices(resources))),
    );
  }

  /** From values on `entries` to what is given on `held`. */
  transfer(values: Float64Array): Float64Array {
    const given = this.plainTransfer(values);
    this.mismatches.forEach((mismatch, k) => addScaled(given, inner(values, this.motions[k]), mismatch));
    return given;
  }

  /** Likewise of a known trace. */
  transferKnown(traceAt: (sample: Sample) => readonly number[] | undefined): Float64Array {
    const known = new Map<Sample, readonly number[]>();
    const along = (sample: Sample, axis: number): number =>
      inner(
        remembered(known, sample, () => traceAt(sample) ?? []),
        this.axes[axis],
      );
    return joined(this.transfers.map((transfer, axis) => transfer.ofKnown((sample) => along(sample, axis))));
  }

  /** ⟨ν, ψ⟩ for a traction on the faces that are not held. */
  tractionMoments(tractionAt: KnownAt): Float64Array {
    const [{ components }, { flux }] = [this.surface, this.spaces];
    const moments = new Float64Array(components * flux.size);
    for (const sample of this.samples) {
      const held = this.piece.heldOn(this.mesh.facets[sample.panel].tag);
      const traction = held.includes(false) && tractionAt(sample, this.piece);
      if (!traction) continue;
      const shapes = shapeValues(flux.degree, sample.at);
      const dofs = flux.dofs.subarray(sample.panel * shapes.length, (sample.panel + 1) * shapes.length);
      for (const axis of range(components).filter((own) => !held[own]))
        addAt(
          moments,
          dofs.map((dof) => components * dof + axis),
          sample.measure * inner(traction, this.axes[axis]),
          Float64Array.from(shapes),
        );
    }
    return moments;
  }

  /** On its own mesh, by component along the model's axes. */
  functionsOf(kind: 'flux' | 'trace', coefficients: Float64Array): BrokenFunction[] {
    const [{ components }, { degree, dofs }] = [this.surface, this.spaces[kind]];
    const own = range(components).map((axis) =>
      restricted(
        coefficients,
        dofs.map((dof) => components * dof + axis),
      ),
    );
    return range(components).map((along) => ({
      degree,
      values: own.reduce(
        (total, values, axis) => addScaled(total, this.axes[axis][along], values),
        new Float64Array(dofs.length) as Float64Array,
      ),
    }));
  }

  /** Only a translated copy has transfers that differ between its axes. */
  private plainTransfer(values: Float64Array): Float64Array {
    let start = 0;
    const parts = this.transfers.map(({ nodes }) => values.subarray(start, (start += nodes.length)));
    return joined(
      this.transfers.map((transfer, axis) =>
        transfer.of(
          parts.reduce(
            (total, part, along) =>
              this.axes[axis][along] ? addScaled(total, this.axes[axis][along], part) : total,
            new Float64Array(transfer.nodes.length) as Float64Array,
          ),
        ),
      ),
    );
  }

  private matchMotions(whole: Mesh, skeleton: Skeleton): void {
    const { components, equation } = this.surface;
    const [places, nodes] = [nodePositions(whole.dimension, skeleton.degree), new Map<number, number>()];
    const samples = [...new Set(this.transfers.flatMap((transfer) => transfer.samples))];
    const [indices, points] = [
      new Map(samples.map((sample, k) => [sample, k])),
      samples.map(({ point }) => point),
    ];
    let isCurved = false;
    for (const facet of groupBy(samples, (sample) => sample.facet).keys()) {
      const map = new SimplexMap(whole, whole.facets[facet].corners);
      isCurved ||= map.curved;
      places.forEach((at, k) =>
        nodes.set(skeleton.nodes[facet * places.length + k], points.push(map.at(at)) - 1),
      );
    }
    const hasMismatch = isCurved && components > 1;
    const mismatches: Float64Array[] = [];
    for (const field of equation.motionsAt(points)) {
      const motion = Float64Array.from(
        this.entries,
        (entry) => field[components * nodes.get(Math.floor(entry / components))! + (entry % components)],
      );
      const exactAt = (sample: Sample): number[] =>
        range(components).map((axis) => field[components * indices.get(sample)! + axis]);
      const mismatch = hasMismatch
        ? addScaled(this.transferKnown(exactAt), -1, this.plainTransfer(motion))
        : new Float64Array();
      this.motions.forEach((earlier, k) => {
        const share = inner(motion, earlier);
        addScaled(motion, -share, earlier);
        addScaled(mismatch, -share, mismatches[k]);
      });
      const factor = 1 / Math.sqrt(inner(motion, motion));
      this.motions.push(scaled(motion, factor));
      mismatches.push(scaled(mismatch, factor));
    }
    if (hasMismatch) this.mismatches.push(...mismatches);
  }
}

export function joined(parts: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(sum(parts.map(({ length }) => length)));
  parts.reduce((start, part) => (all.set(part, start), start + part.length), 0);
  return all;
}
