import { sum } from '../../../algebra/collections';
import { combination, sub } from '../../../geometry/vec3';
import type { Foot } from '../../../mesh/locate';
import { BACKGROUND } from '../../../mesh/mesh';
import { toSolver } from '../../../meshing/scene';
import { VANISHING } from '../../../project/constants';
import { InputError, listed, quoted } from '../../../project/errors';
import { formatPoint } from '../../../project/format-number';
import { AXIS_NAMES } from '../../../project/model';
import type { Evaluation } from '../../physics';
import { isOnRidge, namesOf, ON_SURFACE, placed } from '../../placing';
import type { Probe } from '../../scalar/resolve';
import type { Reading } from '../field';
import { stressReader } from '../hooke';
import { displacementScale, driftWarnings, STRESS_CAUTION, stressScale, type OutputContext } from './context';
import type { Element } from './neighbours';

function meanOf(readings: Reading[]): Reading {
  const { length } = readings;
  return {
    displacement: combination(
      readings.map(({ displacement }) => displacement),
      Array<number>(length).fill(1 / length),
    ),
    stress: readings[0].stress.map((_, k) => sum(readings.map(({ stress }) => stress[k])) / length),
  };
}

/** The mean over the facets that meet there. Those whose traction is given know the stress best. */
function onSurface({ problem, field }: OutputContext, probe: Probe, foot: Foot, place: string): Reading {
  const [{ mesh, held }, { bodies }, facets] = [field.data, problem.model, field.facets()];
  const touching = facets
    .tree()
    .near({ min: foot.point, max: foot.point }, ON_SURFACE)
    .map((index) => ({ index, ...facets.maps[index].closest(foot.point) }))
    .filter(({ index, distance }) => index !== foot.index && distance < ON_SURFACE / 10);
  const limits = [foot, ...touching].flatMap(({ index, weights }) => {
    const { tag } = mesh.facets[index];
    const isBonded = problem.faces.solvedSides(mesh.faces[tag]).length === 2;
    return field
      .solvedSides(index)
      .map((side) => ({ index, weights, side, tag, isBonded, region: mesh.faces[tag][side] }));
  });
  const names = [...new Set(limits.map(({ region }) => namesOf(bodies, region)[0]))];
  const wanted = limits.filter(
    ({ region }) => probe.side === undefined || namesOf(bodies, region).includes(probe.side),
  );
  if (!wanted.length)
    throw new InputError(
      place,
      `is on a surface whose solved sides are ${listed(names)}, not ${quoted(probe.side!)}`,
    );
  const solids = wanted.map(({ region }) => JSON.stringify(problem.regions.get(region)!.constant ?? region));
  const loads = problem.faces.tractionsOn(mesh);
  const jumps =
    new Set(solids).size > 1 || wanted.some(({ tag, isBonded }) => isBonded && (held[tag] || loads[tag]));
  if (jumps && stressReader(probe.field) && new Set(wanted.map(({ region }) => region)).size > 1)
    throw new InputError(
      place,
      `is on an interface, where the stress jumps: choose a "side" from ${listed(names)}`,
    );
  const bare = wanted.filter(({ tag, isBonded }) => !isBonded && !held[tag]);
  return meanOf(
    (bare.length ? bare : wanted).map(({ index, side, weights }) => field.onFacet(index, side, weights)),
  );
}

/** Nothing within a region of boundary elements, where the error is smooth. */
function elementsAt(
  { problem, field }: OutputContext,
  { side: named }: Probe,
  { point, foot }: ReturnType<typeof placed>,
  region: number,
): Element[] {
  if (!foot) {
    const place = field.regions.get(region)!.method === 'fem' && field.cells.cellAt(region, point);
    return place ? [{ cell: place.index }] : [];
  }
  const face = field.data.mesh.faces[field.data.mesh.facets[foot.index].tag];
  return field
    .solvedSides(foot.index)
    .filter((side) => named === undefined || namesOf(problem.model.bodies, face[side]).includes(named))
    .map((side) => ({ facet: foot.index, side }));
}

export function probe(context: OutputContext, output: Probe): Evaluation {
  const { problem, field, singular } = context;
  const [{ mesh }, read] = [field.data, stressReader(output.field)];
  const labels = output.points.map((point) => formatPoint(point.slice(0, mesh.dimension)));
  const given = output.points.map((point) => toSolver(problem.scene.scaling, point));
  const places = given.map((point) => placed(mesh, field.facets(), point));
  const free = [...places.keys()].filter((k) => !places[k].foot);
  const points = free.map((k) => places[k].point);
  const regions = points.length ? field.regionsAt(points) : [];
  const inside = field.read(points, regions, read ? 'stress' : 'displacement');
  const order = new Map(free.map((k, index) => [k, index]));
  const readings = places.map(({ foot }, k): Reading => {
    const [place, index] = [`${output.place}.points[${k}]`, order.get(k)!];
    const reading = foot ? onSurface(context, output, foot, place) : inside[index];
    if (reading) return reading;
    const where =
      regions[index] === BACKGROUND
        ? 'outside the bounded model'
        : `inside ${quoted(namesOf(problem.model.bodies, regions[index])[0])}, which is not solved`;
    throw new InputError(place, `${labels[k]} is ${where}`);
  });
  const values = readings.flatMap((total, k) => {
    const remote = output.part === 'scattered' ? field.remoteAt(given[k]) : undefined;
    if (read) return read(total.stress.map((own, component) => own - (remote?.stress[component] ?? 0)));
    return (remote ? sub(total.displacement, remote.displacement) : total.displacement).slice(
      0,
      mesh.dimension,
    );
  });
  const sharp = labels.filter((_, k) => read && places[k].foot && isOnRidge(mesh, places[k].foot, singular));
  const naturalScale = (read ? stressScale : displacementScale)(context);
  const elements = places.flatMap((place, k) => elementsAt(context, output, place, regions[order.get(k)!]));
  return {
    values: values.map((value) => 0 + value),
    unit: read ? 'Pa' : 'm',
    axes: [
      { name: 'point', labels },
      ...(read ? [] : [{ name: 'component', labels: AXIS_NAMES[problem.model.space] }]),
    ],
    naturalScale,
    kind: read ? 'gradient' : 'value',
    caution: read && STRESS_CAUTION,
    focus: read && places.map(({ point }) => point),
    unseen: read && context.neighbours.doubt(context, output.name, read, elements, VANISHING * naturalScale),
    unbounded: sharp.length > 0,
    warnings: read
      ? sharp.map(
          (label) =>
            `${label} is on a sharp edge or corner, where the stress is infinite; its value depends on the mesh.`,
        )
      : driftWarnings(context),
  };
}
