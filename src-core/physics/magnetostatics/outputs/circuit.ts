/** Flux linkage, inductance and energy. */
import { largest, lazy, remembered, sum } from '../../../algebra/collections';
import { withResources } from '../../../algebra/resources';
import { panelsOf } from '../../../boundary/panels';
import type { Reading } from '../../../boundary/particular';
import { fieldOfWinding, potentialOfWinding } from '../../../boundary/windings';
import { cross, dot, norm, scale, sub, type Vec3 } from '../../../geometry/vec3';
import { ringLength, spaceDimension } from '../../../mesh/mesh';
import { SimplexMap } from '../../../mesh/simplex-map';
import { isBySurfaces } from '../../../project/method';
import { simplexRule } from '../../../spaces/quadrature';
import { applyCoefficient, tangentOf } from '../../../volume/medium';
import type { Axis, Evaluation } from '../../physics';
import { readerFor, unitOf } from '../../scalar/outputs/context';
import { overCells, regionIntegrals } from '../../scalar/outputs/integrals';
import { hasCells, metres } from '../../scalar/problem';
import { remanenceOf } from '../media';
import type { Magnetic } from '../model';
import type { Coils, Context } from '../problem';
import { isLikeAir } from '../resolve';

function magneticBodies({ problem: { model } }: Context): [region: number, Magnetic][] {
  return model.bodies.flatMap(({ material }, region) =>
    isLikeAir(material) ? [] : [[region, material as Magnetic]],
  );
}

/** ∫ curl a · F over a region without cells, in which F has no curl: ∮ (a × F)·n. */
function againstCurl(
  { problem, mesh, field }: Context,
  region: number,
  a: (point: Vec3) => Vec3,
  F: (reading: Reading) => Vec3,
): number {
  return sum(
    panelsOf(mesh, region).flatMap(({ facet, side }) => {
      const map = new SimplexMap(mesh, mesh.facets[facet].corners);
      return simplexRule(mesh.dimension, problem.method.order).map(({ at, weight }) => {
        const point = map.at(at);
        return (
          (side === 'back' ? weight : -weight) *
          ringLength(mesh, point) *
          dot(cross(a(point), F(field.onFacet(facet, side, at))), map.normal(at))
        );
      });
    }),
  );
}

/** Of a winding, at the places that a region is integrated at. Solutions on one mesh visit those in the same order. */
type Sampled = (key: string, at: (point: Vec3) => Vec3) => (point: Vec3) => Vec3;

function sampledOnce(): Sampled {
  const known = new Map<string, Vec3[]>();
  return (key, at) => {
    const values = remembered(known, key, () => []);
    let next = 0;
    return (point) => (values[next++] ??= at(point));
  };
}

/**
 * In webers, by circuit. Beside the flux of the currents themselves, a winding links ∫ (B − μ₀H)·h of the bodies, where
 * h is its own unit field. `about` is the solution at which the laws of `context` are frozen, if they are.
 */
function linkages(
  context: Context,
  coils: Coils,
  sampled: Sampled,
  currents: readonly number[],
  about?: Context,
): number[] {
  const { problem } = context;
  const [{ circuits }, length] = [problem.model.physics, metres(problem)];
  if (problem.model.space === 'planar')
    return circuits.map((circuit) =>
      sum(
        circuit.coils.map(({ body, turns }) => {
          const { volume, integral } = regionIntegrals(context, body);
          return (turns * length * integral) / volume;
        }),
      ),
    );
  const { windings } = coils;
  const fluxes = windings.map(
    (wound) =>
      sum(
        windings.map(
          (source) =>
            currents[source.circuit] && coils.strengthOf(source, currents) * coils.flux(wound, source),
        ),
      ) - dot(coils.moment(wound), problem.applied.gradient),
  );
  for (const [region] of magneticBodies(context)) {
    const { law, method } = problem.regions.get(region)!;
    const units = windings.map(({ winding }, k) =>
      sampled(`${region} ${k}`, (point) =>
        (isBySurfaces(method) ? potentialOfWinding : fieldOfWinding)(winding, point),
      ),
    );
    if (isBySurfaces(method)) {
      units.forEach(
        (potentialAt, k) =>
          (fluxes[k] += againstCurl(context, region, potentialAt, ({ gradient, flux }) =>
            sub(gradient, flux!),
          )),
      );
      continue;
    }
    overCells(context, [region], ({ gradient, flux }, point, weight, _size, location) => {
      const state = law && about?.field.inCell(location).gradient;
      const magnetisation = sub(
        gradient,
        state ? applyCoefficient(tangentOf(law.at(point, 0, norm(state)), state), gradient) : flux!,
      );
      units.forEach((fieldAt, k) => (fluxes[k] += weight * dot(magnetisation, fieldAt(point))));
    });
  }
  return circuits.map(
    (_, circuit) =>
      length ** 2 *
      sum(windings.map((wound, k) => (wound.circuit === circuit ? wound.turns * fluxes[k] : 0))),
  );
}

/** ∫ B·H less twice the coenergy, in joules: nothing in linear iron, and −∫ remanence·H in a magnet. */
function energyExcess(context: Context): number {
  const { problem, mesh } = context;
  const { read } = readerFor(context, 'magneticField');
  let total = 0;
  for (const [region, material] of magneticBodies(context)) {
    const [{ curve }, remanence] = [
      material,
      remanenceOf(problem.model.bodies[region], material, problem.scene),
    ];
    if (remanence && !hasCells(problem.regions.get(region))) {
      const potential = (point: Vec3): Vec3 =>
        scale(cross(remanence(point), point), spaceDimension(mesh) === 2 ? 1 : 0.5);
      total -= againstCurl(context, region, potential, read);
    } else if (remanence || curve)
      overCells(context, [region], (reading, point, weight) => {
        const H = norm(read(reading));
        total +=
          weight *
          (curve ? curve.at(H)[0] * H - 2 * curve.coenergy(H) : -dot(remanence!(point), read(reading)));
      });
  }
  return total * metres(problem) ** spaceDimension(mesh);
}

/** The outputs of one solution, which share its flux linkages. */
export class Circuits {
  private readonly currents: number[];
  private readonly axis: Axis;
  private readonly sampled = sampledOnce();
  private readonly linked = lazy(() => linkages(this.context, this.coils, this.sampled, this.currents));
  private readonly excess = lazy(() => energyExcess(this.context));

  constructor(
    private readonly context: Context,
    private readonly coils: Coils,
  ) {
    const { circuits } = context.problem.model.physics;
    this.currents = circuits.map(({ current }) => current);
    this.axis = { name: 'coil', labels: circuits.map(({ name }) => name) };
  }

  fluxLinkage(): Evaluation {
    const { problem, field, mesh } = this.context;
    const turns = largest(
      problem.model.physics.circuits.flatMap(({ coils }) => coils.map((coil) => Math.abs(coil.turns))),
    );
    return this.evaluation(
      this.linked(),
      'Wb',
      [this.axis],
      0.01 * turns * field.voltageScale * metres(problem) ** (spaceDimension(mesh) - 1),
    );
  }

  /** Energy and coenergy sum to ∫ B·H = Σ λI. A magnet's energy counts from its remanence. */
  energy(isCoenergy: boolean): Evaluation {
    const terms = [
      ...this.currents.map((current, k) => current && current * this.linked()[k]),
      (isCoenergy ? -1 : 1) * this.excess(),
    ];
    return this.evaluation([sum(terms) / 2], 'J', [], sum(terms.map(Math.abs)) / 2);
  }

  /** Each column takes a solve of its own, unless the solution already is that of the only circuit. */
  inductanceMatrix(isIncremental: boolean): Evaluation {
    const { context, coils, currents } = this;
    const media = [...context.problem.regions.values()];
    const isOwnColumn =
      currents.length === 1 &&
      currents[0] &&
      !norm(context.problem.applied.gradient) &&
      !media.some(({ polarisation, law }) => polarisation || (law && isIncremental));
    const columns = currents.map((_, column) => {
      if (isOwnColumn) return [this.linked()[0] / currents[0]];
      const unit = currents.map((__, k) => Number(k === column));
      const alone = context.solveAlike(coils.alone(context.problem, unit, isIncremental));
      return withResources(
        ({ own }) => own(alone.field) && linkages(alone, coils, this.sampled, unit, context),
      );
    });
    const values = columns.flatMap((own, i) => own.map((entry, j) => (entry + columns[j][i]) / 2));
    return this.evaluation(values, 'H', [this.axis, this.axis], largest(values));
  }

  private evaluation(values: number[], unit: string, axes: Axis[], naturalScale: number): Evaluation {
    return {
      values,
      unit: unitOf(this.context, unit),
      axes,
      naturalScale,
      kind: 'integral',
      floor: this.coils.windings.length ? 5 * this.coils.tolerance : 0,
    };
  }
}
