import { folded, heightOver, imageAt, signOf, vectorIn } from '../../../geometry/mirrors';
import { dot, scale, sub, type Vec3 } from '../../../geometry/vec3';
import type { Foot } from '../../../mesh/locate';
import { BACKGROUND, GROUND, type Side } from '../../../mesh/mesh';
import { COINCIDENCE, toSolver } from '../../../meshing/scene';
import { InputError, listed, quoted } from '../../../project/errors';
import { formatPoint } from '../../../project/format-number';
import type { Mirror } from '../../../project/model';
import type { Evaluation } from '../../physics';
import { isOnRidge, namesOf, ON_SURFACE, placed } from '../../placing';
import type { Reading } from '../field';
import { isFixed } from '../problem';
import type { Probe } from '../resolve';
import { componentAxis, naturalScaleOf, readerFor, type OutputContext } from './context';

function onSurface(context: OutputContext, probe: Probe, foot: Foot, place: string): Reading {
  const { problem, mesh, field } = context;
  // On an edge, the wanted side may be that of another facet.
  const touching = field
    .facets()
    .tree()
    .near({ min: foot.point, max: foot.point }, ON_SURFACE)
    .filter((index) => field.isSurface(index))
    .map((index) => ({ index, ...field.facets().maps[index].closest(foot.point) }));
  const limits = [foot, ...touching.filter((other) => other.distance < ON_SURFACE / 10)].flatMap(
    ({ index, weights }) => {
      const face = mesh.faces[mesh.facets[index].tag];
      return field
        .solvedSides(index)
        .map((side: Side) => ({ index, weights, side, face, region: face[side] }));
    },
  );
  const names = [...new Set(limits.map(({ region }) => namesOf(problem.model.bodies, region)[0]))];
  const wanted = limits.filter(
    ({ region }) => probe.side === undefined || namesOf(problem.model.bodies, region).includes(probe.side),
  );
  if (!wanted.length)
    throw new InputError(
      place,
      `is on a surface whose solved sides are ${listed(names)}, not ${quoted(probe.side!)}`,
    );
  const regions = [...new Set(wanted.map(({ region }) => region))];
  const refuseBothSides = (): never => {
    throw new InputError(
      place,
      `is on an interface, where the field jumps: choose a "side" from ${listed(names)}`,
    );
  };
  const isVector = readerFor(context, probe.field).of !== 'value';
  const data = wanted.map(({ face }) => problem.wiring.dataOn?.(face));
  if (regions.length > 1 && data.some((own) => own?.jump || (isVector && (own?.supply || own?.law))))
    refuseBothSides();
  if (isVector) {
    if (wanted.some(({ face }) => face.back === face.front || face.inPlane !== undefined))
      throw new InputError(
        place,
        'is on a sheet, across which the field jumps; move it a little to one side',
      );
    const coefficientOf = (region: number): string => {
      const { law, coefficient, polarisation } = problem.regions.get(region)!;
      return law ? `law ${region}` : JSON.stringify([coefficient(foot.point), polarisation?.(foot.point)]);
    };
    const isSheet = wanted.some(
      ({ face }) =>
        isFixed(problem.wiring, face) && problem.regions.has(face.back) && problem.regions.has(face.front),
    );
    if (regions.length > 1 && (isSheet || new Set(regions.map(coefficientOf)).size > 1)) refuseBothSides();
  }
  const { index, side, weights } =
    wanted.find(({ region }) => field.methods.get(region) === 'bem') ?? wanted[0];
  return field.onFacet(index, side, weights);
}

/** From the reading at a point's image in the kept part. On a plane, what is odd about it vanishes. */
function unfolded(planes: readonly Mirror[], point: Vec3, { value, gradient }: Reading): Reading {
  const image = imageAt(planes, point);
  return planes
    .filter((plane) => Math.abs(heightOver(plane, point)) < COINCIDENCE)
    .reduce(
      (reading, { normal, sign }) => {
        const across = scale(normal, dot(reading.gradient, normal));
        return sign > 0
          ? { ...reading, gradient: sub(reading.gradient, across) }
          : { value: 0, gradient: across };
      },
      { value: signOf(image) * value, gradient: scale(vectorIn(image, gradient), signOf(image)) },
    );
}

export function probe(context: OutputContext, output: Probe): Evaluation {
  const { problem, mesh, field, singular } = context;
  const reader = readerFor(context, output.field);
  const isField = reader.of !== 'value';
  const labels = output.points.map((point) => formatPoint(point.slice(0, mesh.dimension)));
  const given = output.points.map((point) => toSolver(problem.scene.scaling, point));
  const { symmetry } = problem.scene;
  const places = given.map((point) => placed(mesh, field.facets(), folded(symmetry, point)));
  const free = [...places.keys()].filter((k) => !places[k].foot);
  const regions = field.regionsAt(free.map((k) => places[k].point));
  const inRegions = field.read(
    free.map((k) => places[k].point),
    regions,
    isField,
  );
  const order = new Map(free.map((k, index) => [k, index]));
  const warnings = new Set<string>();
  let unbounded = false;
  const readings = places.map(({ foot }, k): Reading => {
    const place = `${output.place}.points[${k}]`;
    if (foot) {
      const onRidge = isOnRidge(mesh, foot, singular);
      if (isField && onRidge)
        warnings.add(
          `${labels[k]} is on a sharp edge or corner, where the field is infinite; its value depends on the mesh.`,
        );
      unbounded ||= isField && onRidge;
      return onSurface(context, output, foot, place);
    }
    const [region, reading] = [regions[order.get(k)!], inRegions[order.get(k)!]];
    const [name] = namesOf(problem.model.bodies, region);
    if (!reading || region === GROUND) {
      const where =
        region === GROUND
          ? 'below the ground plane'
          : region === BACKGROUND
            ? 'outside the bounded model'
            : `inside ${quoted(name)}, which is not solved`;
      throw new InputError(place, `${labels[k]} is ${where}`);
    }
    if (isField && !field.methods.has(region) && warnings.size < 3)
      warnings.add(`${labels[k]} is inside the conductor ${quoted(name)}, where the field is zero.`);
    return reading;
  });
  const values = readings.flatMap((reading, k) => {
    const total = reader.read({ ...reading, ...unfolded(symmetry, given[k], reading) });
    const [x, y, z] =
      output.part === 'scattered' ? sub(total, reader.read(field.appliedAt(given[k]))) : total;
    const isOnAxis = isField && mesh.revolved && given[k][0] < COINCIDENCE;
    return [isOnAxis ? 0 : x, y, z].slice(0, isField ? mesh.dimension : 1).map((component) => 0 + component);
  });
  return {
    values,
    unit: reader.unit,
    axes: [{ name: 'point', labels }, ...(isField ? [componentAxis(context)] : [])],
    naturalScale: naturalScaleOf(context, reader),
    kind: isField ? 'gradient' : 'value',
    focus: places.map(({ point }) => point),
    unbounded,
    warnings: [...warnings],
  };
}
