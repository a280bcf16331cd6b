/** The stretch beyond each open end that pictures show. It has a coarser run of its own, on a longer duct. */
import { dot, scale, step, sub } from '../../geometry/vec3';
import { BACKGROUND, ENCLOSED, flipped, type Face, type Mesh } from '../../mesh/mesh';
import { COINCIDENCE, toSolver, type Scaling } from '../../meshing/scene';
import type { Box } from './box';
import { pointAt } from './frame';
import type { Level } from './plan';

/** Of the duct's length. */
const SHOWN = 0.5;

export function lengthened(level: Level): Level {
  const axes = level.axes.map((axis) => {
    const [before, after] = axis.walls.map((wall) => (wall === 'open' ? Math.ceil(SHOWN * axis.cells) : 0));
    return { ...axis, cells: before + axis.cells + after, start: -before * axis.spacing };
  });
  return { ...level, axes };
}

/** The box's surface with a shortened mirror image of it on each open face, round the region `ENCLOSED`. */
export function withStretches(mesh: Mesh, box: Box, scaling: Scaling): Mesh {
  const [points, facets, faces] = [[...mesh.points], [...mesh.facets], [...mesh.faces]];
  const replaced = (face: Face, region: number): Face => ({
    ...face,
    back: face.back === region ? ENCLOSED : face.back,
    front: face.front === region ? ENCLOSED : face.front,
  });
  for (const { axis, end } of box.faces.filter(({ wall }) => wall === 'open')) {
    const [x, y, z = 0] = box.lengths.map((length) => end * length);
    const [corner, outward] = [
      toSolver(scaling, pointAt(box, [x, y, z])),
      scale(box.directions[axis], 2 * end - 1),
    ];
    const depths = mesh.points.map((point) => dot(sub(corner, point), outward));
    const [firstPoint, firstFace] = [points.length, faces.length];
    mesh.points.forEach((point, k) => points.push(step(point, (1 + SHOWN) * depths[k], outward)));
    for (const { back, front } of mesh.faces) faces.push(replaced({ back, front, names: [] }, 0));
    for (const { corners, tag } of mesh.facets)
      if (corners.every((own) => depths[own] < 10 * COINCIDENCE))
        faces[tag] = replaced(faces[tag], BACKGROUND);
      else facets.push({ corners: flipped(corners).map((own) => own + firstPoint), tag: tag + firstFace });
  }
  return { ...mesh, points, facets, faces };
}
