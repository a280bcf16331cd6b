import { complexZeros, lengthOf, addMultiple, partOf, type ComplexVector } from '../../../algebra/complex';
import { distance } from '../../../geometry/vec3';
import type { Foot } from '../../../mesh/locate';
import { BACKGROUND, GROUND } from '../../../mesh/mesh';
import { COINCIDENCE, toSolver } from '../../../meshing/scene';
import { InputError, listed, quoted } from '../../../project/errors';
import { formatPoint } from '../../../project/format-number';
import type { Evaluation } from '../../physics';
import { isOnRidge, namesOf, placed } from '../../placing';
import type { Probe } from '../../scalar/resolve';
import { sizesOf } from '../field';
import { componentAxis, interleaved, readoutOf, type FieldContext } from './context';

function onSurface(
  { model, field }: FieldContext,
  probe: Probe,
  name: string,
  foot: Foot,
  place: string,
): ComplexVector {
  const { mesh } = field.stored;
  const face = mesh.faces[mesh.facets[foot.index].tag];
  const sides = field.solvedSides(foot.index);
  const names = sides.map((side) => namesOf(model.bodies, face[side]));
  const wanted = sides.filter((_, k) => probe.side === undefined || names[k].includes(probe.side));
  const choices = listed(names.map(([first]) => first));
  if (!wanted.length)
    throw new InputError(
      place,
      `is on a surface whose solved sides are ${choices}, not ${quoted(probe.side!)}`,
    );
  const [first, second] = wanted.map((side) => field.onFacets(name, [{ ...foot, side }], probe.part));
  // A scalar that is continuous has the same unknowns on both sides.
  const jumps =
    second && (first.re.length > 1 || lengthOf(addMultiple(second, [-1, 0], first)) > 1e-9 * lengthOf(first));
  if (!jumps) return first;
  throw new InputError(
    place,
    face.back === face.front
      ? 'is on a sheet, across which the field jumps; move it a little to one side'
      : `is on an interface, where the field jumps: choose a "side" from ${choices}`,
  );
}

export function probe(context: FieldContext, output: Probe): Evaluation {
  const { model, field, singular } = context;
  const { mesh, scaling, sources, regions: solved } = field.stored;
  const { name, components, isLevel, naturalScale, ...readout } = readoutOf(context, output.field);
  const labels = output.points.map((point) => formatPoint(point.slice(0, mesh.dimension)));
  const places = output.points.map((point) => placed(mesh, field.finder.facets(), toSolver(scaling, point)));
  const free = [...places.keys()].filter((k) => !places[k].foot);
  const points = free.map((k) => places[k].point);
  const regions = field.finder.regionsAt(points);
  free.forEach((k, order) => {
    const [region, place] = [regions[order], `${output.place}.points[${k}]`];
    if (sources.some((source) => distance(source, points[order]) < COINCIDENCE))
      throw new InputError(place, `${labels[k]} is on a point source, where the field is infinite`);
    if (solved.includes(region)) return;
    const outside =
      region === GROUND ? 'below the ground plane' : region === BACKGROUND && 'outside the bounded model';
    const inside = `inside ${quoted(namesOf(model.bodies, region)[0])}, which is not solved`;
    throw new InputError(place, `${labels[k]} is ${outside || inside}`);
  });
  const [inSpace, values] = [
    field.at(name, points, output.part, regions),
    complexZeros(components * places.length),
  ];
  let next = 0;
  places.forEach(({ foot }, k) => {
    const { re, im } = foot
      ? onSurface(context, output, name, foot, `${output.place}.points[${k}]`)
      : partOf(inSpace, components * next, components * ++next);
    values.re.set(re, components * k);
    values.im.set(im, components * k);
  });
  const sharp = labels.filter(
    (_, k) => components > 1 && places[k].foot && isOnRidge(mesh, places[k].foot, singular),
  );
  // A current in two dimensions only crosses the drawing.
  const isAcross = name === 'currentDensity' && mesh.dimension === 2;
  const inner = components > 1 && !isLevel && !isAcross ? [componentAxis(context)] : [];
  return {
    ...readout,
    values: isLevel
      ? [...sizesOf(values, components)]
      : interleaved(values, components, inner[0]?.labels.length ?? 1, isAcross ? 2 : 0),
    isComplex: !isLevel,
    axes: [{ name: 'point', labels }, ...inner],
    naturalScale: naturalScale(),
    focus: places.map(({ point }) => point),
    unbounded: sharp.length > 0,
    warnings: sharp
      .slice(0, 3)
      .map(
        (label) =>
          `${label} is on a sharp edge or corner, where the field is infinite; its value depends on the mesh.`,
      ),
  };
}
