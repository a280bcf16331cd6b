/** The solution of a symmetric model's kept part, with its images: what a solve without the planes would store. */
import { mirroredPoint, mirroredVector } from '../../geometry/mirrors';
import {
  edgeEnds,
  edgeKey,
  isCutFace,
  ripplesByEdge,
  type Face,
  type Mesh,
  type Simplex,
} from '../../mesh/mesh';
import type { Mirror } from '../../project/model';
import type { BrokenFunction } from '../../spaces/broken-function';
import { onOwnMesh } from './own-field';
import type { StoredSolution } from './stored';

/** A simplex of the doubled mesh, by the index of the one that it comes from. A sheet in the plane is its own image. */
interface Copy {
  source: number;
  kind: 'kept' | 'image' | 'both';
}

function copies(sources: number[], kind: Copy['kind']): Copy[] {
  return sources.map((source) => ({ source, kind }));
}

/** An image keeps the order of its corners, and so of its nodal values; its normal turns over, and its sides swap. */
function imageFace({ back, front, sheet, names, inPlane }: Face): Face {
  return { back: front, front: back, sheet, names, inPlane };
}

/** A sheet in the plane has the kept side's region, the larger number, on both sides. */
function twoSidedFace({ back, front, sheet, names }: Face): Face {
  const region = Math.max(back, front);
  return { back: region, front: region, sheet, names };
}

function doubledMesh(mesh: Mesh, mirror: Mirror, index: number, facets: Copy[], cells: Copy[]): Mesh {
  // The cells on both sides of a sheet are found by its corners. Nothing else that is read later needs a seam closed.
  const shared = new Set(
    facets.flatMap(({ source, kind }) => (kind === 'both' ? mesh.facets[source].corners : [])),
  );
  const points = [...mesh.points];
  const images = mesh.points.map((point, vertex) =>
    shared.has(vertex) ? vertex : points.push(mirroredPoint(mirror, point)) - 1,
  );
  const imageBulges = [...mesh.bulges].map(([key, bulge]) => {
    const [from, to] = edgeEnds(key);
    return [edgeKey(images[from], images[to]), mirroredVector(mirror, bulge)] as const;
  });
  const ripples = [...(mesh.ripples?.values() ?? [])].flat();
  const imageRipples = ripples
    .filter(({ corners }) => corners.some((corner) => !shared.has(corner)))
    .map(({ corners, coefficients }) => ({
      corners: corners.map((corner) => images[corner]),
      coefficients: coefficients.map((vector) => mirroredVector(mirror, vector)),
    }));
  const placed = (simplices: Simplex[], wanted: Copy[], tagShift: number): Simplex[] =>
    wanted.map(({ source, kind }) => {
      const { corners, tag } = simplices[source];
      return kind === 'image'
        ? { corners: corners.map((corner) => images[corner]), tag: tag + tagShift }
        : { corners, tag };
    });
  const faces = mesh.faces.map((face) => (face.inPlane === index ? twoSidedFace(face) : face));
  return {
    dimension: mesh.dimension,
    revolved: mesh.revolved,
    points,
    bulges: new Map([...imageBulges, ...mesh.bulges]),
    ...(mesh.ripples && { ripples: ripplesByEdge([...ripples, ...imageRipples]) }),
    faces: [...faces, ...faces.map(imageFace)],
    facets: placed(mesh.facets, facets, faces.length),
    cells: placed(mesh.cells, cells, 0),
  };
}

/** On each copy, a multiple of one of the functions on the simplices that they come from. */
function copied(
  { degree, values }: BrokenFunction,
  simplices: number,
  wanted: Copy[],
  termOf: (copy: Copy) => [factor: number, from?: BrokenFunction],
): BrokenFunction {
  const nodes = simplices && values.length / simplices;
  const all = new Float64Array(nodes * wanted.length);
  wanted.forEach((copy, k) => {
    const [factor, from] = termOf(copy);
    for (let node = 0; node < nodes; node++)
      all[k * nodes + node] = factor * (from?.values ?? values)[copy.source * nodes + node];
  });
  return { degree, values: all };
}

function doubled(half: StoredSolution, mirror: Mirror, index: number): StoredSolution {
  const { mesh, potential, voltages, polygons } = half;
  const conducting = mesh.faces.map((face, tag) => half.conducting[tag] && !isCutFace(face));
  const faceOf = (facet: number): Face => mesh.faces[mesh.facets[facet].tag];
  const surfaces = [...mesh.facets.keys()].filter((facet) => !isCutFace(faceOf(facet)));
  const apart = surfaces.filter((facet) => faceOf(facet).inPlane !== index);
  const within = surfaces.filter((facet) => faceOf(facet).inPlane === index);
  const facets = [...copies(apart, 'kept'), ...copies(within, 'both'), ...copies(apart, 'image')];
  const cells = (['kept', 'image'] as const).flatMap((kind) => copies([...mesh.cells.keys()], kind));

  const signOn = ({ kind }: Copy): number => (kind === 'image' ? mirror.sign : 1);
  const onFacets = (own: BrokenFunction, termOf: Parameters<typeof copied>[3]): BrokenFunction =>
    copied(own, mesh.facets.length, facets, termOf);
  // A sheet has the flux of both its sides at its back.
  const fluxOn = (side: 'back' | 'front', opposite: 'back' | 'front'): BrokenFunction =>
    onFacets(potential.flux[side], (copy) => {
      const { back, front } = faceOf(copy.source);
      if (copy.kind === 'both')
        return [side === 'back' ? 2 : 0, potential.flux[back >= front ? 'back' : 'front']];
      return [signOn(copy), potential.flux[copy.kind === 'image' && back !== front ? opposite : side]];
    });
  return {
    ...half,
    mesh: doubledMesh(mesh, mirror, index, facets, cells),
    voltages: voltages.flatMap(([region, volts]) =>
      [...new Set([volts, mirror.sign * volts])].map((own): [number, number] => [region, own]),
    ),
    potential: {
      trace: onFacets(potential.trace, (copy) => [signOn(copy)]),
      cells: copied(potential.cells, mesh.cells.length, cells, (copy) => [signOn(copy)]),
      flux: { back: fluxOn('back', 'front'), front: fluxOn('front', 'back') },
      atInfinity: potential.atInfinity,
    },
    surfaceCharge: onFacets(half.surfaceCharge, (copy) => [copy.kind === 'both' ? 2 : signOn(copy)]),
    conducting: [...conducting, ...conducting],
    macroElements: half.macroElements?.map((own) => {
      const whole = doubled({ ...onOwnMesh(half, own), surfaceCharge: own.flux[0] }, mirror, index);
      return { ...own, mesh: whole.mesh, trace: [whole.potential.trace], flux: [whole.potential.flux.back] };
    }),
    polygons:
      polygons &&
      Int32Array.from([...polygons, ...polygons.map((own) => (own < 0 ? own : own + 3 * polygons.length))]),
  };
}

/** `planes` are the scene's, in its order. */
export function wholeModel(kept: StoredSolution, planes: readonly Mirror[]): StoredSolution {
  return planes.reduce(doubled, kept);
}
