/** Files that were read, meshed, welded and oriented, kept by their content for the next preview. Nothing may change them. */
import { createHash } from 'node:crypto';
import { lazy, remembered, sum } from '../../algebra/collections';
import { readDxf } from '../../formats/dxf/drawing';
import type { MeshFile } from '../../formats/mesh-file';
import { extensionOf, naming, readMeshFile, withCauses } from '../../formats/read-mesh';
import type { Gmsh } from '../gmsh/program';
import { isStepFile, meshStepFile, plainStep } from '../gmsh/step';
import { DrawingFile } from './drawing/drawing-file';
import { crossesItself, orientedPart, type OrientedPart } from './orient';
import { Recent } from './recent';
import { describeFile, type FileDescription } from './report';
import { weldFile, type WeldedFile } from './weld';

export interface Source {
  bytes: Uint8Array;
  digest: string;
}

export function sourceOf(name: string, given: Uint8Array): Source {
  const bytes = isStepFile(name) ? plainStep(given) : given;
  return { bytes, digest: createHash('sha256').update(bytes).digest('hex') };
}

export class LoadedMesh {
  private readonly welds = new Map<number, WeldedFile>();
  private readonly parts = new Map<string, OrientedPart>();

  /** Gmsh has already cut the solids of a STEP file by each other. */
  readonly groupsCross = lazy(
    () => this.raw.format !== 'STEP' && !this.welded(3).simplices[3].length && crossesItself(this.welded(3)),
  );

  constructor(readonly raw: MeshFile) {}

  get elementCount(): number {
    return sum(this.raw.blocks.map(({ nodes, nodesPerElement }) => nodes.length / nodesPerElement));
  }

  describe(unitScale: number): FileDescription {
    return describeFile(this.raw, unitScale);
  }

  welded(dimension: number): WeldedFile {
    return remembered(this.welds, dimension, () => weldFile(this.raw, dimension));
  }

  part(dimension: number, group: string | undefined): OrientedPart {
    return remembered(this.parts, JSON.stringify([dimension, group]), () =>
      orientedPart(this.welded(dimension), dimension, group),
    );
  }
}

/** An element takes about 1 kB of the heap, and a curve about as much. */
const meshes = new Recent<LoadedMesh>({ count: 32, weight: 600_000 }, (mesh) => mesh.elementCount);
const drawings = new Recent<DrawingFile>({ count: 32, weight: 100_000 }, (drawing) => drawing.curveCount);

export function loadMesh(name: string, { bytes, digest }: Source, place: string, gmsh: Gmsh): LoadedMesh {
  return meshes.get(
    digest + extensionOf(name),
    () =>
      new LoadedMesh(
        isStepFile(name) ? meshStepFile(name, bytes, place, gmsh) : readMeshFile(name, bytes, place),
      ),
  );
}

export function loadDrawing(name: string, { bytes, digest }: Source, place: string): DrawingFile {
  return drawings.get(
    digest,
    () => new DrawingFile(naming('read', name, place, () => withCauses(bytes, readDxf))),
  );
}
