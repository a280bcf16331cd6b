/** Rays against meshes, through a bounding volume hierarchy for each. */
import {
  BufferGeometry,
  DoubleSide,
  type Intersection,
  type Mesh,
  type MeshBasicMaterial,
  type Ray,
} from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { GenerateMeshBVHWorker } from 'three-mesh-bvh/worker';
import { busyWith, reporting, useApp } from '../document/store';

/** A larger mesh gets its hierarchy from a worker, and cannot be picked until then. */
const BUILT_AT_ONCE = 40_000;
/** Keeps the triangles in their order, which tells what was hit. */
const OPTIONS = { indirect: true };

const hierarchies = new WeakMap<BufferGeometry, MeshBVH | undefined>();

const triangleCount = ({ index, attributes }: BufferGeometry): number =>
  (index ?? attributes.position).count / 3;

export function prepareToPick(geometry: BufferGeometry): void {
  const { playhead, isScrubbing } = useApp.getState();
  // A mesh that is replaced in a moment is not worth a worker.
  if (playhead !== undefined || isScrubbing) return;
  if (hierarchies.has(geometry) || triangleCount(geometry) <= BUILT_AT_ONCE) return;
  hierarchies.set(geometry, undefined);
  // The worker takes the arrays away while it works, so it gets copies.
  const copy = new BufferGeometry()
    .setAttribute('position', geometry.attributes.position.clone())
    .setIndex(geometry.index?.clone() ?? null);
  const worker = new GenerateMeshBVHWorker();
  void reporting(() =>
    busyWith('Indexing', () => worker.generate(copy, OPTIONS))
      .then((hierarchy) => hierarchies.set(geometry, hierarchy))
      .finally(() => worker.dispose()),
  );
}

/** Nearest first, without what is clipped away. The meshes have no transform. */
export function hitsOf(meshes: readonly Mesh[], ray: Ray): Intersection<Mesh>[] {
  return meshes
    .flatMap((object) => {
      const { geometry } = object;
      if (!hierarchies.has(geometry) && triangleCount(geometry))
        hierarchies.set(geometry, new MeshBVH(geometry, OPTIONS));
      const planes = (object.material as MeshBasicMaterial).clippingPlanes ?? [];
      return (hierarchies.get(geometry)?.raycast(ray, DoubleSide) ?? [])
        .filter(({ point }) => planes.every((plane) => plane.distanceToPoint(point) >= 0))
        .map((hit) => ({ ...hit, object }));
    })
    .sort((a, b) => a.distance - b.distance);
}
