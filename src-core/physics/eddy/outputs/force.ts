/**
 * Force and torque. In cells as permeable as air it is ∫ J × B. Any other body is replaced by the charges and currents on
 * its surface, on which all else in the same air acts, so that no singular field is squared. A stranded coil feels the
 * opposite of what it does.
 */
import { sum } from '../../../algebra/collections';
import { withResources } from '../../../algebra/resources';
import { nodeOrder, type Panel } from '../../../boundary/panels';
import {
  add,
  combination,
  cross,
  dot,
  norm,
  scale,
  step,
  sub,
  ZERO,
  type Vec3,
} from '../../../geometry/vec3';
import { ringLength, SIDES } from '../../../mesh/mesh';
import { SimplexMap } from '../../../mesh/simplex-map';
import { toSolver } from '../../../meshing/scene';
import { InputError, quoted } from '../../../project/errors';
import { AXIS_NAMES } from '../../../project/model';
import { conicalRule } from '../../../spaces/quadrature';
import { edgePoints, fieldAt } from '../../../volume/edge-forms';
import { bodyIndex } from '../../selections';
import type { Air } from '../air';
import type { EddyOutput } from '../model';
import { hasShell } from '../objections';
import { conducts } from '../problem';
import { interpolatedIn } from '../shell/sources';
import { unitField, type Source } from '../sources';
import type { Layout } from '../system';
import { unitIn } from './circuit';
import { meanOf, type Moment, type Gauge } from './context';

/** In the solver's units, with the torque about its origin, and the size of what they are the sum of. */
class Load {
  force = ZERO;
  torque = ZERO;
  magnitude = 0;

  add(point: Vec3, force: Vec3, magnitude = norm(force)): void {
    this.force = add(this.force, force);
    this.torque = add(this.torque, cross(point, force));
    this.magnitude += magnitude;
  }
}

type Term = (moment: Moment, load: Load) => void;

function lorentz({ mesh, numbers }: Layout, regions: readonly number[]): Term {
  const points = [
    ...edgePoints(
      mesh,
      numbers.cells,
      [...mesh.cells.keys()].filter((cell) => regions.includes(mesh.cells[cell].tag)),
    ),
  ];
  return ({ parts }, load) => {
    for (const { field, circulating } of parts)
      for (const at of points)
        load.add(
          at.point,
          scale(
            cross(
              fieldAt(numbers.cells, at, 'curls', circulating),
              fieldAt(numbers.cells, at, 'values', field),
            ),
            at.weight,
          ),
        );
  };
}

/** On these panels' charges and currents, from the sources and from the other panels; times a sign. */
function onSurfaces(
  { problem, mesh }: Layout,
  panels: readonly Panel[],
  sources: readonly Source[],
  others: Panel[],
  sign: number,
): Term {
  const samples = panels.flatMap((panel) => {
    const map = new SimplexMap(mesh, panel.corners);
    return conicalRule(mesh.dimension, 6 - mesh.dimension).map(({ at, weight }) => {
      const point = map.at(at);
      return {
        place: { index: panel.facet, weights: nodeOrder(panel, 1).map((corner) => at[corner]) },
        point,
        outwards: scale(map.normal(at), -sign * weight * ringLength(mesh, point)),
        units: sources.map((source) => unitField(source, point, problem.isPlanar)),
      };
    });
  });
  return ({ parts, reader }, load) => {
    const points = samples.map(({ point }) => point);
    const induced = others.length
      ? withResources(({ own }) => reader.layersOn(others).map((layer) => own(layer).gradients(points)))
      : undefined;
    const strengths = parts.map(({ drives }) =>
      sources.map(({ drive, strength }) => strength * drives[drive]),
    );
    samples.forEach(({ place, point, outwards, units }, k) =>
      reader.overFacet(place).fields.forEach((field, part) => {
        const other = add(combination(units, strengths[part]), induced?.[part][k] ?? ZERO);
        load.add(point, step(cross(cross(outwards, field), other), dot(outwards, field), other));
      }),
    );
  };
}

/** ∫ J × B over these regions' cells, with the field of these sources; times a sign. */
function fromSources(
  layout: Layout,
  regions: readonly number[],
  sources: readonly Source[],
  sign: number,
): Term {
  const [{ numbers }, fields] = [
    layout,
    sources.map((source) => (point: Vec3) => unitField(source, point, false)),
  ];
  const samples = [...interpolatedIn(layout, (region) => regions.includes(region), fields)];
  return ({ parts }, load) => {
    for (const { circulating, drives } of parts) {
      const strengths = sources.map(({ drive, strength }) => sign * strength * drives[drive]);
      for (const { at, values } of samples) {
        const current = scale(fieldAt(numbers.cells, at, 'curls', circulating), at.weight);
        load.add(at.point, cross(current, combination(values, strengths)));
      }
    }
  };
}

function onCoils(layout: Layout, air: Air, bodies: ReadonlySet<number>): Term[] {
  const own = air.sources.filter((source) => 'body' in source && bodies.has(source.body));
  if (!own.length) return [];
  const amongSources: Term = ({ parts }, load) => {
    for (const on of own)
      for (const from of air.sources.filter((source) => !own.includes(source))) {
        const { force, torque } = layout.problem.load(on, from);
        const factor =
          on.strength * from.strength * sum(parts.map(({ drives }) => drives[on.drive] * drives[from.drive]));
        load.add(ZERO, scale(force, factor), Math.abs(factor) * (norm(force) + norm(torque)));
        load.torque = step(load.torque, factor, torque);
      }
  };
  const { problem } = layout;
  if (!hasShell(problem.model.method)) return [amongSources, onSurfaces(layout, air.panels, own, [], -1)];
  const conductors = [...problem.media.keys()].filter((region) => conducts(problem, region));
  return [amongSources, fromSources(layout, conductors, own, -1)];
}

function termsOf(layout: Layout, { on, place }: EddyOutput & { type: 'force' | 'torque' }): Term[] {
  const { problem, mesh, airs } = layout;
  const bodies = new Set(on.map(({ body }) => bodyIndex(problem.model.bodies, body)));
  const solids = [...bodies].filter((body) => problem.media.has(body));
  const isPlain = (body: number): boolean =>
    conducts(problem, body) && problem.media.get(body)!.permeability === 1;
  const terms = airs.flatMap((air) => onCoils(layout, air, bodies));
  if (hasShell(problem.model.method)) {
    // The cells hold only the field of the eddy currents.
    const conductors = solids.filter(isPlain);
    return [...terms, lorentz(layout, conductors), fromSources(layout, conductors, airs[0].sources, 1)];
  }
  if (solids.every(isPlain)) return [...terms, lorentz(layout, solids)];
  const isChosen = (tag: number): boolean => SIDES.some((side) => solids.includes(mesh.faces[tag][side]));
  for (const { tag } of mesh.facets.filter((facet) => isChosen(facet.tag))) {
    const other = SIDES.map((side) => mesh.faces[tag][side]).find(
      (region) => problem.media.has(region) && !solids.includes(region),
    );
    if (other === undefined) continue;
    const label =
      other < 0 ? 'the air within the artificial boundary' : quoted(problem.model.bodies[other].name);
    throw new InputError(
      `${place}.on`,
      `a magnetic body, or one with a surface impedance, needs open air all round it for its force, but it touches ${label}. Name both, or leave a gap.`,
    );
  }
  return [
    ...terms,
    ...airs.map(({ panels, sources }) => {
      const [own, others] = [true, false].map((wanted) =>
        panels.filter(({ facet }) => isChosen(mesh.facets[facet].tag) === wanted),
      );
      return onSurfaces(layout, own, sources, own.length ? others : [], 1);
    }),
  ];
}

export function forceGauge(layout: Layout, output: EddyOutput & { type: 'force' | 'torque' }): Gauge {
  const [{ problem, mesh }, terms] = [layout, termsOf(layout, output)];
  const axes = [{ name: 'component', labels: AXIS_NAMES[problem.model.space] }];
  return (moment) => {
    const load = new Load();
    for (const term of terms) term(moment, load);
    const factor = (meanOf(moment) * problem.toEnergy) / (output.type === 'force' ? problem.metres : 1);
    const common = { naturalScale: factor * load.magnitude, kind: 'integral' } as const;
    if (output.type === 'force') {
      // Round an axis, the radial forces cancel.
      const values = mesh.revolved
        ? [0, factor * load.force[1]]
        : scale(load.force, factor).slice(0, mesh.dimension);
      return { ...common, values, unit: unitIn(layout, 'N'), axes };
    }
    const torque = scale(
      sub(load.torque, cross(toSolver(problem.scene.scaling, output.about), load.force)),
      factor,
    );
    const unit = unitIn(layout, 'N·m');
    return mesh.dimension === 2
      ? { ...common, values: [torque[2]], unit, axes: [] }
      : { ...common, values: [...torque], unit, axes };
  };
}
