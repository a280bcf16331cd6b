import { groupBy, remembered } from '../../algebra/collections';
import { isDxfFile } from '../../formats/dxf/drawing';
import { checkCount } from '../../formats/capacity';
import { naming } from '../../formats/read-mesh';
import {
  compose,
  determinant,
  mapPoint,
  mapVector,
  scaling,
  translation,
  unmapPoint,
  type Affine,
} from '../../geometry/affine';
import type { Faceted, Form } from '../../geometry/forms';
import { formOf, type Placement } from '../../geometry/shape-form';
import { lineStroke, strokesEnclose, type Stroke } from '../../geometry/sketch';
import { lerp, step } from '../../geometry/vec3';
import { edgeKey, flipped, type Geometry } from '../../mesh/mesh';
import { InputError } from '../../project/errors';
import type { ImportShape } from '../../project/model';
import { pointCount } from '../../project/resolve/shape-counts';
import type { Gmsh } from '../gmsh/program';
import { isStepFile } from '../gmsh/step';
import { shapeOfFigure } from './drawing/figure';
import { loadDrawing, loadMesh, sourceOf, type LoadedMesh, type Source } from './loading';
import type { OrientedPart } from './orient';
import type { ImportReport } from './report';

/** Reads a file that a project names, or throws an InputError at `place`. */
type FileSource = (file: string, place: string) => Uint8Array;

/** What meshing needs from outside the project. */
export interface Tools {
  readFile: FileSource;
  gmsh: Gmsh;
}

type PlacedImport = ImportShape & { place: string };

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
  const strokes = dimension === 2 ? facets.map((facet) => strokeOf(geometry, facet)) : [];
  const wallStrokes = strokes.filter((_, k) => facets[k].role === 'wall');
  const contains: Faceted['contains'] = (point) =>
    dimension === 2
      ? strokesEnclose(wallStrokes, point)
      : part.enclosure().contains(unmapPoint(frame, point));
  const counted = new Map(
    [...groupBy(part.polyhedra ?? [], (own) => own)].map(([own, { length }]) => [own, { cells: length }]),
  );
  const polyhedra = part.polyhedra?.map((own) => (own === undefined ? own : counted.get(own)));
  return { ...geometry, facets, cells: part.cells, polyhedra, strokes, contains };
}

export function decodeEmbedded(data: string, place: string): Uint8Array {
  if (/[^A-Za-z0-9+/=\s]/.test(data)) throw new InputError(place, 'is not base64');
  return Buffer.from(data, 'base64');
}

/** Refuses what cannot be a shape of this dimension, whatever it holds. */
export function checkDimension(file: string, dimension: number, place: string): void {
  if (isStepFile(file) && dimension === 2) throw new InputError(place, 'a STEP file is not a planar shape');
  if (isDxfFile(file) && dimension === 3)
    throw new InputError(
      place,
      'a DXF file is planar; in space, make it the profile of an extrusion, a revolution or a sheet',
    );
}

/** Loads a project's imports, each file once, and keeps a report on each. */
export class Importer {
  readonly reports = new Map<string, ImportReport>();
  private readonly linked = new Map<string, Source>();
  private readonly embedded = new Map<string, Source>();
  private readonly meshes = new Map<string, LoadedMesh>();
  /** By file and frame. Groups of one file that are placed alike share their points, and so conform. */
  private readonly placed = new Map<LoadedMesh, Map<string, Geometry>>();
  /** With every copy that an array makes. */
  private readonly placedCounts = { elements: 0, curves: 0 };
  private readonly counted = new Set<string>();

  constructor(
    private readonly tools: Tools,
    private readonly metresPerUnit: number,
  ) {}

  readonly load = (shape: PlacedImport, placement: Placement): Form => {
    const { file, place } = shape;
    checkDimension(file, placement.dimension, place);
    if (isStepFile(file) && shape.scale !== undefined)
      throw new InputError(place, 'a STEP file names its own unit: leave "unit" out');
    return naming('use', file, place, () =>
      isDxfFile(file) ? this.drawingForm(shape, placement) : this.meshForm(shape, placement),
    );
  };

  private sourceOf({ file, data, place }: PlacedImport): Source {
    return data === undefined
      ? remembered(this.linked, file, () => sourceOf(file, this.tools.readFile(file, `${place}.file`)))
      : remembered(this.embedded, data, () => sourceOf(file, decodeEmbedded(data, `${place}.data`)));
  }

  /** A shape is loaded again once the model's size is known, and then does not count. */
  private count(copy: unknown[], more: number, what: keyof typeof this.placedCounts): void {
    if (this.counted.size === this.counted.add(JSON.stringify(copy)).size) return;
    checkCount((this.placedCounts[what] += more), what, 'with its copies and the other imports, it');
  }

  private drawingForm(shape: PlacedImport, placement: Placement): Form {
    const { file, place } = shape;
    const loaded = loadDrawing(file, this.sourceOf(shape), `${place}.file`);
    const scale = shape.scale ?? (loaded.drawing.metresPerUnit ?? this.metresPerUnit) / this.metresPerUnit;
    const { figure, notes } = loaded.part(shape.group);
    remembered(this.reports, place, () => ({ place, file, ...loaded.describe(scale), notes }));
    const frame = compose(placement.frame, scaling([scale, scale, 1]));
    const drawn = shapeOfFigure(figure, place);
    this.count([place, placement.path], pointCount(drawn), 'curves');
    return formOf(drawn, { ...placement, frame }, this.load);
  }

  private meshForm(shape: PlacedImport, { frame, path, dimension }: Placement): Form {
    const { file, place, group } = shape;
    const source = this.sourceOf(shape);
    const loaded = remembered(this.meshes, `${dimension} ${source.digest} ${file}`, () =>
      loadMesh(file, source, `${place}.file`, this.tools.gmsh),
    );
    const scale = isStepFile(file) ? 1e-3 / this.metresPerUnit : (shape.scale ?? 1);
    const [welded, part] = [loaded.welded(dimension), loaded.part(dimension, group)];
    this.count([place, path], Math.max(part.facets.length, part.cells.length), 'elements');
    const notes = [...welded.notes, ...part.notes];
    remembered(this.reports, place, () => ({ place, file, ...loaded.describe(scale), notes }));
    const fromFile = compose(frame, scaling([scale, scale, scale]));
    const map = compose(fromFile, translation(welded.center));
    // Groups that pass through each other do not conform, and are cut like any other shapes.
    const standsAlone = group !== undefined && dimension === 3 && loaded.groupsCross();
    const placings = remembered(this.placed, loaded, () => new Map<string, Geometry>());
    const geometry = remembered(placings, JSON.stringify([map, dimension, standsAlone && group]), () => ({
      points: welded.points.map((point) => mapPoint(map, point)),
      bulges: new Map([...welded.bulges].map(([key, bulge]) => [key, mapVector(map, bulge)])),
    }));
    const cad = isStepFile(file) ? { bytes: source.bytes, frame: fromFile } : undefined;
    return { kind: 'faceted', path, place, mesh: { ...placedPart(geometry, part, map, dimension), cad } };
  }
}
