/**
 * One part of the open air, by Costabel's symmetric coupling (1987), extended to fields that circle holes.
 *
 * With n out of the air and φ = h·n, the field there is that of the sources, plus ∇Vφ, plus that of the surface current
 * h × n. Within the bodies the three cancel. So the first and the last together must be a gradient ∇χ there, which tells
 * what circulations the air allows, and Vφ = −χ. No cutting surface is needed in the air. Twice the energy is
 * ⟨Wh, h⟩ + ⟨χ, V⁻¹χ⟩ + 2⟨n × A, h⟩, where A is the sources' vector potential, plus what the sources have alone.
 */
import { range } from '../../algebra/collections';
import { definite, type Resources } from '../../algebra/resources';
import { addScaled, indicesFrom, inner, scaled } from '../../algebra/vectors';
import { Calderon } from '../../boundary/calderon';
import { fluxSpace } from '../../boundary/flux-space';
import { appliedTo, dense } from '../../boundary/integral';
import { curlFunctions, nodeOrder } from '../../boundary/panels';
import { subtractCurls } from '../../boundary/potentials';
import type { SurfaceSpace } from '../../boundary/surface-integrals';
import { cross, packPoints, step, unpackPoints, type Vec3 } from '../../geometry/vec3';
import type { Cochain } from '../../mesh/cohomology';
import { longestEdge, type Mesh } from '../../mesh/mesh';
import { native, type DenseMatrix } from '../../native/addon';
import { InputError } from '../../project/errors';
import { renumbered } from '../../spaces/nodal-space';
import type { Air } from './air';
import { scaleOfSource, unitField, unitPotential } from './sources';
import { nodesOn, type EddySpace } from './space';
import { SurfaceFields } from './surface-fields';

/** What a generator or a source does on the surfaces. All of it is linear in the amplitude. */
interface Effect {
  /** The field along them, and the potential of the gradient in it. */
  trace: Float64Array;
  potential: Float64Array;
  /** Of the field that its harmonic part or its current gives within the bodies: χ, and the circulations. */
  inside: Float64Array;
  turns: Float64Array;
  /** The moments of n × A. */
  load: Float64Array;
}

/** Of a panel's size: how far inside the bodies the field of a surface current is read. */
const DEPTH = 1e-5;

function wholeTurns(turns: number[]): Float64Array {
  if (turns.every((own) => Math.abs(own - Math.round(own)) < 0.3))
    return Float64Array.from(turns, Math.round);
  throw new InputError(
    'bodies',
    'the mesh is too coarse to tell which loops link each other, or a coil cuts into a body. Set a smaller "meshSize", or move the coil.',
  );
}

export class Exterior {
  readonly fields: SurfaceFields;
  /** Of the generators, and then of the drives. */
  readonly effects: Effect[];
  /** The unknowns of its nodes. */
  readonly nodes: number[];
  readonly flux: SurfaceSpace;

  constructor(
    private readonly mesh: Mesh,
    readonly air: Air,
    { nodes, generators, numbers: { order } }: EddySpace,
    drives: number,
    private readonly resources: Resources,
  ) {
    const { panels } = air;
    const { local, originals } = renumbered(
      Int32Array.from(
        panels.flatMap(({ corners }) => nodesOn(corners, order).map((node) => nodes.get(node)!)),
      ),
    );
    this.nodes = originals;
    this.flux = fluxSpace(mesh, panels, order - 1, ({ facet }) => String(mesh.facets[facet].tag));
    this.fields = new SurfaceFields(
      mesh,
      panels,
      { degree: order, dofs: local, size: originals.length },
      resources,
    );
    this.effects = [
      ...generators.map((own) => this.ofGenerator(own)),
      ...range(drives).map((own) => this.ofDrive(own)),
    ];
  }

  /**
   * The energy's matrix on its nodes and then on the modes, which are combinations of the effects. `fluxOf` adds the φ
   * of such a vector to values by facet and node.
   */
  energy(modes: readonly (readonly number[])[], tolerance: number) {
    const [{ mesh, fields, flux, nodes }, { own }] = [this, this.resources];
    const size = nodes.length + modes.length;
    const operators = new Calderon(mesh, fields.panels, flux, { ...fields.space, size }, tolerance);
    const effects = modes.map((mode) => this.combined(mode));
    const { integral, entries } = operators.traceTerm();
    const [potentials, mass] = [own(dense(integral)), operators.mass()];
    potentials.addEntries(...entries.arrays);
    const padded = (values: Float64Array): Float64Array => addScaled(new Float64Array(size), 1, values);
    effects.forEach(({ potential, inside }, k) => {
      const column = mass.addProduct(potentials.apply(padded(potential)), scaled(inside, -1));
      potentials.addEntries(
        indicesFrom(0, flux.size),
        new Int32Array(flux.size).fill(nodes.length + k),
        column,
      );
    });
    const factor = definite(own(native().denseCholesky(own(dense(operators.singleLayer())))));
    factor.divideByLower(potentials);
    this.withoutNetFlux(
      potentials,
      fields.parts.map((part) => factor.solveLower(operators.integrals.moments(flux, undefined, part))),
    );

    const matrix = own(dense(operators.hypersingular()));
    effects.forEach(({ trace, load }, k) => {
      const [induced, place] = [this.hypersingularOf(trace, tolerance), nodes.length + k];
      const row = padded(fields.gathered(addScaled(induced.slice(), 1, load)));
      effects.forEach(
        (other, j) => (row[nodes.length + j] = inner(other.trace, induced) / 2 + inner(other.trace, load)),
      );
      matrix.addToRow(place, 1, row);
      matrix.addEntries(indicesFrom(0, size), new Int32Array(size).fill(place), row);
    });
    matrix.addGram(potentials);
    const fluxOf = (x: Float64Array, byFacet: Float64Array): void => {
      const values = factor.solveUpper(potentials.apply(x));
      fields.panels.forEach((panel, index) =>
        nodeOrder(panel, flux.degree).forEach(
          (node, k, { length }) =>
            (byFacet[panel.facet * length + node] = values[flux.dofs[index * length + k]]),
        ),
      );
    };
    return { matrix, fluxOf };
  }

  /** No flux leaves a closed surface, whatever constant χ has on it: projects these directions out of the columns. */
  private withoutNetFlux(matrix: DenseMatrix, directions: Float64Array[]): void {
    const [units, shares] = [matrix.rows, matrix.columns].map((width) =>
      this.resources.own(new (native().DenseMatrix)(directions.length, width)),
    );
    directions.forEach((direction, k) => {
      for (const earlier of directions.slice(0, k)) addScaled(direction, -inner(direction, earlier), earlier);
      direction.set(scaled(direction, 1 / Math.sqrt(inner(direction, direction))));
      units.addToRow(k, 1, direction);
      shares.addToRow(k, -1, matrix.applyTransposed(direction));
    });
    matrix.addProduct(units, shares);
  }

  /** The surface current of a trace, on the panels where it has one. */
  private currentOf(trace: Float64Array) {
    const { panels, space } = this.fields;
    const count = trace.length / panels.length;
    const valuesOn = (panel: number): number[] => [...trace.subarray(panel * count, (panel + 1) * count)];
    const support = [...panels.keys()].filter((panel) => valuesOn(panel).some(Boolean));
    const functions = curlFunctions(
      this.mesh,
      support.map((panel) => panels[panel]),
      space.degree,
      support.flatMap(valuesOn),
    );
    return { functions, count: support.length };
  }

  /** Its moments. */
  private hypersingularOf(trace: Float64Array, tolerance: number): Float64Array {
    if (!trace.some(Boolean)) return trace;
    const [{ panels, space }, { functions, count }] = [this.fields, this.currentOf(trace)];
    const test = {
      functions: curlFunctions(this.mesh, panels, space.degree),
      dofs: indicesFrom(0, trace.length),
      size: trace.length,
    };
    return appliedTo({ kernel: { name: 'laplaceSingle' }, test, tolerance }, functions, count);
  }

  private nothing(): Effect {
    const { space, harmonics } = this.fields;
    const [trace, load, potential, inside, turns] = [
      space.dofs.length,
      space.dofs.length,
      space.size,
      space.size,
      harmonics.length,
    ].map((length) => new Float64Array(length));
    return { trace, load, potential, inside, turns };
  }

  private combined(weights: readonly number[], effects = this.effects): Effect {
    const total = this.nothing();
    effects.forEach((effect, k) => {
      if (weights[k])
        for (const key of Object.keys(total) as (keyof Effect)[])
          addScaled(total[key], weights[k], effect[key]);
    });
    return total;
  }

  /** The harmonic part of a generator is smooth, so that quadrature can follow its field. */
  private ofGenerator(generator: Cochain): Effect {
    const { mesh, fields } = this;
    const trace = fields.traceOf(generator);
    if (!trace.some(Boolean)) return this.nothing();
    const { potential, harmonic } = fields.split(trace);
    const points = packPoints(
      fields.samples.map(({ panel, point, normal }) =>
        step(point, DEPTH * longestEdge(mesh, fields.panels[panel].corners), normal),
      ),
    );
    const layer = this.resources.own(
      new (native().Potential)({ name: 'laplaceSingleGradient' }, this.currentOf(harmonic).functions, 1e-6),
    );
    const values = unpackPoints(subtractCurls(new Float64Array(points.length), layer.at(points)));
    layer.dispose();
    const moments = fields.moments(fields.samples, (_, k) => values[k]);
    return {
      ...this.nothing(),
      trace,
      potential,
      inside: fields.potentialOf(moments),
      turns: wholeTurns(fields.turnsOf(moments)),
    };
  }

  private ofDrive(drive: number): Effect {
    const [{ fields }, isPlanar] = [this, this.mesh.dimension === 2 && !this.mesh.revolved];
    const sources = this.air.sources.filter((source) => source.drive === drive);
    const effects = sources.map((source): Effect => {
      const samples = fields.samplesFor((point: Vec3) => scaleOfSource(source, point, isPlanar));
      const moments = fields.moments(samples, ({ point }) => unitField(source, point, isPlanar));
      return {
        ...this.nothing(),
        inside: fields.potentialOf(moments),
        turns: wholeTurns(fields.turnsOf(moments)),
        load: fields.moments(samples, ({ point, normal }) =>
          cross(normal, unitPotential(source, point, isPlanar)),
        ),
      };
    });
    return this.combined(
      sources.map(({ strength }) => strength),
      effects,
    );
  }
}
