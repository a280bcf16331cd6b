import { lazy, remembered } from '../../algebra/collections';
import { FormatError } from '../../formats/byte-reader';
import type { MeshFile } from '../../formats/mesh-file';
import { readMeshFile } from '../../formats/read-mesh';
import {
  compose,
  determinant,
  mapPoint,
  mapVector,
  scaling,
  translation,
  type Affine,
} from '../../geometry/affine';
import type { Faceted, Form } from '../../geometry/forms';
import type { Placement } from '../../geometry/shape-form';
import { lineStroke, strokesEnclose, type Stroke } from '../../geometry/sketch';
import { lerp, step } from '../../geometry/vec3';
import { edgeKey, flipped, type Geometry } from '../../mesh/mesh';
import { InputError } from '../../project/errors';
import type { ImportShape } from '../../project/model';
import type { Gmsh } from '../gmsh/program';
import { isStepFile, meshStepFile } from '../gmsh/step';
import { Enclosure } from './enclosure';
import { orientedPart, type OrientedPart } from './orient';
import { describeFile, type ImportReport } from './report';
import { weldFile, type WeldedFile } from './weld';

/** Reads a file that a project names, or throws an InputError at `place`. */
export type FileSource = (file: string, place: string) => Uint8Array;

/** What meshing needs from outside the project. */
export interface Tools {
  readFile: FileSource;
  gmsh: Gmsh;
}

type PlacedImport = ImportShape & { place: string };

interface LoadedFile {
  raw: MeshFile;
  step?: Uint8Array;
  welded: WeldedFile;
  parts: Map<string | undefined, OrientedPart>;
  /** By frame. Groups of one file that are placed alike share their points, and so conform. */
  placed: Map<string, Geometry>;
}

/** An edge with a node is a parabola, written as a cubic. */
function strokeOf(
  { points, bulges }: Geometry,
  { corners: [a, b], names }: Faceted['facets'][number],
): Stroke {
  const [from, to, bulge] = [points[a], points[b], bulges.get(edgeKey(a, b))];
  if (!bulge) return lineStroke(from, to, names);
  const control = (t: number) => step(lerp(from, to, t), 4 / 3, bulge);
  return { curve: { kind: 'cubic', points: [from, control(1 / 3), control(2 / 3), to] }, from, to, names };
}

function placedPart(geometry: Geometry, part: OrientedPart, frame: Affine, dimension: number): Faceted {
  const facets =
    determinant(frame) > 0
      ? part.facets
      : part.facets.map((facet) => ({ ...facet, corners: flipped(facet.corners) }));
  const walls = facets.filter(({ role }) => role === 'wall');
  const enclosure = lazy(
    () => new Enclosure(walls.map(({ corners }) => corners.map((corner) => geometry.points[corner]))),
  );
  const strokes = dimension === 2 ? facets.map((facet) => strokeOf(geometry, facet)) : [];
  const wallStrokes = strokes.filter((_, k) => facets[k].role === 'wall');
  const contains: Faceted['contains'] = (point) =>
    dimension === 2 ? strokesEnclose(wallStrokes, point) : enclosure().contains(point);
  return { ...geometry, facets, cells: part.cells, strokes, contains };
}

function decodeEmbedded({ data = '', place }: PlacedImport): Uint8Array {
  if (/[^A-Za-z0-9+/=\s]/.test(data)) throw new InputError(`${place}.data`, 'is not base64');
  return Buffer.from(data, 'base64');
}

/** Loads a project's imports, each file once, and keeps a report on each. */
export class Importer {
  readonly reports = new Map<string, ImportReport>();
  private readonly files = new Map<string, LoadedFile>();

  constructor(
    private readonly tools: Tools,
    private readonly metresPerUnit: number,
  ) {}

  readonly load = (shape: PlacedImport, { frame, path, dimension }: Placement): Form => {
    const { place, group } = shape;
    if (isStepFile(shape.file) && (shape.scale !== undefined || dimension === 2)) {
      throw new InputError(
        place,
        dimension === 2
          ? 'a STEP file is not a planar shape'
          : 'a STEP file names its own unit: leave "unit" out',
      );
    }
    const scale = isStepFile(shape.file) ? 1e-3 / this.metresPerUnit : (shape.scale ?? 1);
    try {
      const {
        raw,
        step: bytes,
        welded,
        parts,
        placed,
      } = remembered(this.files, `${dimension} ${shape.data ?? ` ${shape.file}`}`, () =>
        this.read(shape, dimension),
      );
      const part = remembered(parts, group, () => orientedPart(welded, dimension, group));
      remembered(this.reports, place, () => ({
        place,
        file: shape.file,
        ...describeFile(raw, scale),
        notes: [...welded.notes, ...part.notes],
      }));
      const fromFile = compose(frame, scaling([scale, scale, scale]));
      const map = compose(fromFile, translation(welded.center));
      const geometry = remembered(placed, JSON.stringify(map), () => ({
        points: welded.points.map((point) => mapPoint(map, point)),
        bulges: new Map([...welded.bulges].map(([key, bulge]) => [key, mapVector(map, bulge)])),
      }));
      return {
        kind: 'faceted',
        path,
        place,
        mesh: { ...placedPart(geometry, part, map, dimension), cad: bytes && { bytes, frame: fromFile } },
      };
    } catch (error) {
      throw error instanceof FormatError
        ? new InputError(place, `cannot use ${JSON.stringify(shape.file)}: ${error.message}`)
        : error;
    }
  };

  private read(shape: PlacedImport, dimension: number): LoadedFile {
    const place = `${shape.place}.file`;
    const bytes = shape.data === undefined ? this.tools.readFile(shape.file, place) : decodeEmbedded(shape);
    const isStep = isStepFile(shape.file);
    const raw = isStep
      ? meshStepFile(shape.file, bytes, place, this.tools.gmsh)
      : readMeshFile(shape.file, bytes, place);
    return {
      raw,
      step: isStep ? bytes : undefined,
      welded: weldFile(raw, dimension),
      parts: new Map(),
      placed: new Map(),
    };
  }
}
