/** Capacitance, charge and energy. A whole net's charge is its terminal's reaction, which converges as an energy does. */
import { largest, sum } from '../../../algebra/collections';
import { inner } from '../../../algebra/vectors';
import { norm } from '../../../geometry/vec3';
import { ringLength, type Face } from '../../../mesh/mesh';
import { centroid, SimplexMap } from '../../../mesh/simplex-map';
import { InputError, listed, quoted } from '../../../project/errors';
import type { Selection } from '../../../project/model';
import { selectionText } from '../../../project/resolve/model';
import { NodeNumbers } from '../../../spaces/nodal-space';
import { simplexRule } from '../../../spaces/quadrature';
import { CellIntegrator } from '../../../volume/diffusion';
import type { Evaluation } from '../../physics';
import { unitOf } from '../../scalar/outputs/context';
import { regionIntegrals } from '../../scalar/outputs/integrals';
import { oddPlanesOf, planesReached } from '../../scalar/planes';
import { hasCells } from '../../scalar/problem';
import { bodyIndex, selector } from '../../selections';
import { coulombs, type Context } from '../problem';
import { copiesOf, evenCopiesOf } from '../symmetry';

/** ∫ρ and ∫ρu, of those of some regions that have a charge and no cells. */
function uniformCharges(context: Context, regions: Iterable<number>): { charge: number; work: number }[] {
  return [...regions].flatMap((region) => {
    const own = context.problem.regions.get(region)!;
    if (hasCells(own) || !own.uniformSource) return [];
    const { volume, integral } = regionIntegrals(context, region);
    return [{ charge: own.uniformSource * volume, work: own.uniformSource * integral }];
  });
}

export function capacitanceMatrix(context: Context, place: string): Evaluation {
  const { problem, solution } = context;
  const { conductors, exterior } = problem.model.physics;
  const { terminals, infinity, onOddPlanes } = problem.wiring;
  // A conductor that reaches an odd plane can have no voltage but zero: it is part of the reference.
  const nets = [...conductors.keys()].filter((net) => !onOddPlanes.has(net));
  const joined = terminals.find(
    (terminal) =>
      terminal.conductors.length + Number(terminal.grounded) > 1 &&
      terminal.conductors.some((net) => nets.includes(net)),
  );
  if (joined) {
    const names = listed(joined.conductors.map((net) => conductors[net].name));
    const isOnGround = joined.grounded && !joined.conductors.some((net) => onOddPlanes.has(net));
    throw new InputError(
      place,
      `the conductors ${names}${isOnGround ? ' and the ground plane' : ''} touch, so their capacitance is infinite. Part them, or make them one net.`,
    );
  }
  if (!nets.length)
    throw new InputError(
      place,
      'every conductor reaches an odd plane, which holds it at 0 V, so none has a capacitance',
    );
  const hasReference = exterior ? infinity === undefined : terminals.some(({ grounded }) => grounded);
  if (conductors.length < 2 && !hasReference) {
    throw new InputError(
      place,
      `one conductor alone has no capacitance in ${exterior ? 'the plane; add a second, or a ground plane' : 'a bounded model; add a second'}`,
    );
  }
  const own = nets.map((net) => terminals.findIndex((terminal) => terminal.conductors.includes(net)));
  const farads = coulombs(problem) * evenCopiesOf(problem.scene);
  const values = own.flatMap((i) => own.map((j) => farads * solution.capacitance[i][j]));
  const axis = { name: 'conductor', labels: nets.map((net) => conductors[net].name) };
  return {
    values,
    unit: unitOf(context, 'F'),
    axes: [axis, axis],
    naturalScale: largest(values),
    kind: 'energy',
  };
}

/** W = ½ΣQV + ½∫ρu. */
export function energy(context: Context): Evaluation {
  const { problem, solution, field } = context;
  const joules = coulombs(problem) * copiesOf(problem.scene);
  const sourceWork =
    solution.sourceWork + sum(uniformCharges(context, problem.regions.keys()).map(({ work }) => work));
  const value = (joules * (inner(solution.charges, solution.voltages) + sourceWork)) / 2;
  const naturalScale =
    value >
    1e-9 *
      joules *
      largest(
        solution.voltages.map((volts) => volts ** 2),
        0,
      )
      ? value
      : joules * largest([field.voltageScale, ...solution.voltages].map((volts) => volts ** 2));
  return { values: [value], unit: unitOf(context, 'J'), axes: [], naturalScale, kind: 'energy' };
}

/** The charge of each chosen facet on its sides with boundary elements, and with cells whose residuals do not give it. */
function fluxCharges({ problem, mesh, field, isConforming }: Context, chosen: boolean[]): number[] {
  return mesh.facets.flatMap(({ corners, tag }, facet) => {
    if (!chosen[tag]) return [];
    const map = new SimplexMap(mesh, corners);
    return field.solvedSides(facet).map((side) => {
      const region = problem.regions.get(mesh.faces[tag][side])!;
      if (isConforming && hasCells(region)) return 0;
      return sum(
        simplexRule(corners.length, problem.method.order).map(
          ({ at, weight }) =>
            weight *
            norm(map.normal(at)) *
            ringLength(mesh, map.at(at)) *
            field.inflowAt(facet, side, at, region.coefficient(map.at(at))),
        ),
      );
    });
  });
}

/** The residuals of the finite elements at the chosen facets' nodes. A node that other conducting facets share is split by area. */
function nodalCharges({ problem, mesh, solution, isConforming }: Context, chosen: boolean[]): number[] {
  if (!mesh.cells.length || !isConforming) return [];
  const { degree, values } = solution.potential.cells;
  const areas = new Map<number, { chosen: number; all: number }>();
  const numbers = new NodeNumbers(degree, mesh.points.length);
  for (const { corners, tag } of mesh.facets) {
    const face = mesh.faces[tag];
    if (
      problem.wiring.terminalOf(face) === undefined ||
      ![face.back, face.front].some((region) => hasCells(problem.regions.get(region)))
    )
      continue;
    const [map, middle] = [new SimplexMap(mesh, corners), centroid(corners.length)];
    const area = norm(map.normal(middle)) * ringLength(mesh, map.at(middle));
    for (const key of numbers.of([{ corners }])) {
      const known = areas.get(key) ?? { chosen: 0, all: 0 };
      areas.set(key, { chosen: known.chosen + (chosen[tag] ? area : 0), all: known.all + area });
    }
  }
  const local = new CellIntegrator(mesh, degree);
  const { count } = local;
  const [charges, onCells] = [new Map<number, number>(), numbers.of(mesh.cells)];
  mesh.cells.forEach(({ corners, tag }, cell) => {
    const keys = onCells.subarray(cell * count, (cell + 1) * count);
    if (!keys.some((key) => areas.get(key)?.chosen)) return;
    const own = values.subarray(cell * count, (cell + 1) * count);
    const residuals = local.residual(corners, problem.regions.get(tag)!, own);
    keys.forEach((key, i) => {
      const area = areas.get(key);
      if (area) charges.set(key, (charges.get(key) ?? 0) + (residuals[i] * area.chosen) / area.all);
    });
  });
  return [...charges.values()];
}

function volumeCharges(context: Context, bodies: number[]): number[] {
  const { problem, mesh } = context;
  const local = new CellIntegrator(mesh, problem.method.order);
  const weights = new Float64Array(local.terms);
  const charged = mesh.cells.filter(({ tag }) => bodies.includes(tag) && problem.regions.get(tag)!.source);
  return [
    ...charged.map(({ corners, tag }) => sum(local.weigh(corners, problem.regions.get(tag)!, weights)!)),
    ...uniformCharges(context, bodies).map((own) => own.charge),
  ];
}

/** Free charge: on the conducting faces that are selected, and within the dielectric bodies that are. */
export function charge(context: Context, on: readonly Selection[]): Evaluation {
  const { problem, mesh, solution } = context;
  const { wiring, regions, model } = problem;
  const isConducting = (face: Face): boolean => wiring.terminalOf(face) !== undefined;
  const dielectrics = on.filter(
    ({ body, face }) =>
      face === undefined && bodyIndex(model.bodies, body) >= 0 && regions.has(bodyIndex(model.bodies, body)),
  );
  const surfaces = on.filter((selection) => !dielectrics.includes(selection));
  const bare = surfaces.find(
    (selection) =>
      selection.face !== undefined &&
      !mesh.faces.filter(selector(model.bodies, [selection])).some(isConducting),
  );
  if (bare)
    throw new InputError(
      bare.place,
      `${quoted(selectionText(bare))} is not a conductor that faces the field, so it carries no free charge`,
    );
  // What reaches an odd plane is one with its image there, and their charges cancel.
  const counts = (selection: Selection): boolean => {
    const covered = mesh.faces.map(selector(model.bodies, [selection]));
    return !planesReached(
      oddPlanesOf(problem.scene),
      mesh,
      mesh.facets.filter(({ tag }) => covered[tag]),
    ).length;
  };
  const isSelected = selector(model.bodies, surfaces.filter(counts));
  const chosen = mesh.faces.map((face) => isSelected(face) && isConducting(face));
  const terminals = new Set(
    mesh.faces.filter((_, tag) => chosen[tag]).map((face) => wiring.terminalOf(face)!),
  );
  const areWhole =
    mesh.faces.every((face, tag) => chosen[tag] || !terminals.has(wiring.terminalOf(face)!)) &&
    [...terminals].every((terminal) => !wiring.terminals[terminal].grounded);
  const parts = [...fluxCharges(context, chosen), ...nodalCharges(context, chosen)];
  const within = volumeCharges(
    context,
    dielectrics.filter(counts).map(({ body }) => bodyIndex(model.bodies, body)),
  );
  const total =
    sum(areWhole ? [...terminals].map((terminal) => solution.charges[terminal]) : parts) + sum(within);
  // A shielded conductor has no charge to compare with; then that at a millionth of the model's voltages serves.
  const floor = 1e-6 * largest([context.field.voltageScale, ...solution.voltages.map(Math.abs)]);
  const perFlux = coulombs(problem) * evenCopiesOf(problem.scene);
  const naturalScale = perFlux * Math.max(sum([...parts, ...within].map(Math.abs)), floor);
  return {
    values: [perFlux * total],
    unit: unitOf(context, 'C'),
    axes: [],
    naturalScale,
    kind: areWhole ? 'energy' : context.isConforming ? 'value' : 'gradient',
  };
}
