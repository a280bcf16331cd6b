/** What a file would add to a project: its true size, its faults, and its bodies. */
import { basename, extname } from 'node:path';
import { bestBy, sum } from '../algebra/collections';
import { FormatError } from '../formats/byte-reader';
import { MOST_FILE_BYTES } from '../formats/capacity';
import { DXF_EXTENSION, isDxfFile } from '../formats/dxf/drawing';
import { extensionOf, MESH_EXTENSIONS, naming } from '../formats/read-mesh';
import { writeMsh } from '../formats/write-msh';
import { diagonalOf } from '../geometry/bounds';
import { angleBetween, sub } from '../geometry/vec3';
import { isStepFile, STEP_EXTENSIONS, stepUnit } from '../meshing/gmsh/step';
import { inputOfFigure, isWithinLimits } from '../meshing/imports/drawing/figure';
import { checkDimension, decodeEmbedded } from '../meshing/imports/importer';
import { loadDrawing, loadMesh, sourceOf, type LoadedMesh, type Source } from '../meshing/imports/loading';
import { filledFile } from '../meshing/imports/rework/filled';
import { remeshedFile } from '../meshing/imports/rework/remeshed';
import { bodyGroups } from '../meshing/imports/solids';
import { isPlanarFile, type WeldedFile } from '../meshing/imports/weld';
import { LENGTH_UNITS, METRES_PER_UNIT, type LengthUnit } from '../project/constants';
import { InputError, quoted } from '../project/errors';
import { formatBytes, formatShort } from '../project/format-number';
import { LIMITS } from '../project/limits';
import { toolsFor, type StudyOptions } from './environment';
import type { ImportPlan, ImportRequest, Rework } from './import-types';

export const IMPORT_EXTENSIONS = [...MESH_EXTENSIONS, ...STEP_EXTENSIONS, DXF_EXTENSION];

const SLIVER_ANGLE = Math.PI / 18;
/** From this share of slivers on, remeshing is advised. */
const MANY_SLIVERS = 0.2;

const validName = (name: string): string =>
  name
    .normalize()
    .trim()
    .replace(/^(background)?$/, 'part')
    .slice(0, 190);

export function bodyNameOf(file: string): string {
  return validName(basename(file, extname(file)));
}

function withValidNames(bodies: ImportPlan['bodies']): ImportPlan['bodies'] {
  if (bodies.length > LIMITS.bodies)
    throw new FormatError(`it has ${bodies.length} parts, over the limit of ${LIMITS.bodies} bodies`);
  const taken = new Set<string>();
  return bodies.map((body) => {
    let name = validName(body.name);
    for (let copy = 2; taken.has(name); copy++) name = `${validName(body.name)} ${copy}`;
    taken.add(name);
    return { ...body, name };
  });
}

function sourceFor({ file, data }: Pick<ImportRequest, 'file' | 'data'>): Source {
  const refuse = (cause: string) => new InputError('', `cannot read ${quoted(file)}: ${cause}`);
  if (!IMPORT_EXTENSIONS.includes(extensionOf(file)))
    throw refuse(`its type is not one of ${IMPORT_EXTENSIONS.join(', ')}`);
  if (0.75 * data.length > MOST_FILE_BYTES)
    throw refuse(`it is larger than the limit of ${formatBytes(MOST_FILE_BYTES)}`);
  return sourceOf(file, decodeEmbedded(data, 'data'));
}

/** Of Outfield's units. Feet and yards go to inches. */
function closestUnit(metres: number): { unit: LengthUnit; notes: string[] } {
  const misfit = (unit: LengthUnit): number => Math.abs(Math.log(metres / METRES_PER_UNIT[unit]));
  const unit = bestBy(LENGTH_UNITS, (own) => -misfit(own))!;
  if (misfit(unit) < 1e-9) return { unit, notes: [] };
  const shown = metres > 0.3 && metres < 1 ? 'in' : unit;
  return { unit: shown, notes: [`Converted its unit of ${formatShort(metres)} m.`] };
}

export function planDrawing(request: ImportRequest): ImportPlan {
  const { file } = request;
  const loaded = loadDrawing(file, sourceFor(request), '');
  const { metresPerUnit } = loaded.drawing;
  const declared = metresPerUnit === undefined ? undefined : closestUnit(metresPerUnit);
  // A unit that Outfield has no name for could not be chosen again, so it stays.
  const isFixed = Boolean(declared?.notes.length);
  const unit = (isFixed ? undefined : request.unit) ?? declared?.unit ?? request.lengthUnit ?? 'm';
  const lengthUnit = request.lengthUnit ?? unit;
  const scale = (isFixed ? metresPerUnit! : METRES_PER_UNIT[unit]) / METRES_PER_UNIT[lengthUnit];
  const description = loaded.describe(scale);
  // Twelve digits of the size keep the shape, and drop the round-off that would clutter the editor.
  const decimals = Math.min(100, Math.max(0, 12 - Math.floor(Math.log10(diagonalOf(description.bounds)))));
  const convert = (length: number): number => Number((length * scale).toFixed(decimals)) || 0;
  return naming('use', file, '', () => {
    const { bodies, notes } = loaded.bodies();
    const whole = { type: 'import', file, ...(!isFixed && { unit }), data: request.data } as const;
    for (const { name } of bodies.filter(({ figure }) => !isWithinLimits(figure)))
      notes.push(`${quoted(name)} has too many curves to edit, so it stays an import.`);
    const planned = bodies.map(({ name, figure, isOpen }) => ({
      // Layer 0 is where everything is that was given no layer.
      name: name.replace(/^0(?= lines$|$)/, () => bodyNameOf(file)),
      shape: isWithinLimits(figure) ? inputOfFigure(figure, convert) : { ...whole, group: name },
      group: name,
      isSheet: isOpen,
    }));
    return {
      space: request.space ?? 'planar',
      lengthUnit,
      unit,
      unitSource: isFixed ? 'fixed' : declared ? 'declared' : 'assumed',
      report: { place: '', file, ...description, notes: [...(declared?.notes ?? []), ...notes] },
      holes: 0,
      slivers: 0,
      offers: [],
      bodies: withValidNames(planned),
      isDrawing: true,
    };
  });
}

function sliverShare({ points }: WeldedFile, triangles: readonly { corners: number[] }[]): number {
  const isSliver = ({ corners }: { corners: number[] }): boolean =>
    corners.some((corner, k) => {
      const [here, next, last] = [points[corner], points[corners[(k + 1) % 3]], points[corners[(k + 2) % 3]]];
      return angleBetween(sub(next, here), sub(last, here)) < SLIVER_ANGLE;
    });
  return triangles.filter(isSliver).length / (triangles.length || 1);
}

/** A flat Gmsh mesh is planar unless the project is not; even then, if it has only lines. */
function dimensionOf({ raw }: LoadedMesh, space: ImportRequest['space']): number {
  if (space && space !== '3d') return 2;
  if (!raw.format.startsWith('Gmsh') || !isPlanarFile(raw)) return 3;
  return space && raw.blocks.some(({ kind }) => kind !== 'point' && kind !== 'line') ? 3 : 2;
}

function offersFor(loaded: LoadedMesh, dimension: number, holes: number, isSplit: boolean): Rework['kind'][] {
  const { bulges, simplices } = loaded.welded(dimension);
  if (dimension === 2 || loaded.raw.format === 'STEP' || bulges.size || simplices[3].length) return [];
  if (isSplit && loaded.groupsCross()) return [];
  return holes ? ['remesh'] : ['fill', 'remesh'];
}

function planMesh(request: ImportRequest, options: StudyOptions): ImportPlan {
  const { file, data } = request;
  const source = sourceFor(request);
  checkDimension(file, request.space && request.space !== '3d' ? 2 : 3, '');
  const loaded = loadMesh(file, source, '', toolsFor(options).gmsh);
  const fixed = isStepFile(file) ? closestUnit(stepUnit(source.bytes) ?? 1e-3) : undefined;
  const unit = fixed?.unit ?? request.unit ?? request.lengthUnit ?? 'm';
  const lengthUnit = request.lengthUnit ?? unit;
  const scale = METRES_PER_UNIT[fixed ? 'mm' : unit] / METRES_PER_UNIT[lengthUnit];
  const dimension = dimensionOf(loaded, request.space);
  const welded = loaded.welded(dimension);
  const groups = bodyGroups(loaded, dimension);
  const parts = groups.map((group) => loaded.part(dimension, group));
  const holes = sum(parts.map((part) => part.holes));
  const slivers = sliverShare(
    welded,
    dimension === 3 ? parts.flatMap(({ facets }) => facets) : welded.simplices[2],
  );
  const offers = offersFor(loaded, dimension, holes, groups.length > 1);
  const notes = [...(fixed?.notes ?? []), ...welded.notes, ...new Set(parts.flatMap((part) => part.notes))];
  if (offers.includes('remesh') && slivers >= MANY_SLIVERS)
    notes.push(
      `${Math.round(100 * slivers)}% of its triangles are slivers, which slow the solver; remeshing replaces them with even ones.`,
    );
  const bodies = groups.map((group, k): ImportPlan['bodies'][number] => ({
    name:
      group === undefined ? bodyNameOf(file) : /^\d+$/.test(group) ? `${bodyNameOf(file)} ${group}` : group,
    shape: { type: 'import', file, ...(!fixed && { unit }), ...(group !== undefined && { group }), data },
    group,
    isSheet: parts[k].facets.every(({ role }) => role === 'sheet'),
  }));
  return {
    space: request.space ?? (dimension === 2 ? 'planar' : '3d'),
    lengthUnit,
    unit,
    unitSource: fixed ? 'fixed' : 'assumed',
    report: { place: '', file, ...loaded.describe(scale), notes },
    holes,
    slivers,
    offers,
    bodies: withValidNames(bodies),
    isDrawing: dimension === 2,
  };
}

/** Throws an InputError for a file that cannot be used. */
export function planImport(request: ImportRequest, options: StudyOptions = {}): ImportPlan {
  if (isDxfFile(request.file)) return planDrawing(request);
  return naming('use', request.file, '', () => planMesh(request, options));
}

/** Has Gmsh fill or remesh a surface. The result is a .msh file, in base64. */
export function reworkImport(request: Rework, options: StudyOptions = {}): { file: string; data: string } {
  const { kind, file, size } = request;
  const [source, { gmsh }] = [sourceFor(request), toolsFor(options)];
  if (size !== undefined && !(size > 0 && Number.isFinite(size)))
    throw new InputError('size', 'must be a positive number');
  return naming(kind, file, '', () => {
    const loaded = MESH_EXTENSIONS.includes(extensionOf(file)) && loadMesh(file, source, '', gmsh);
    if (!loaded || loaded.welded(3).bulges.size || loaded.welded(3).simplices[3].length)
      throw new FormatError('it is not a bare surface of flat triangles');
    const result = (kind === 'fill' ? filledFile : remeshedFile)(loaded, { label: quoted(file), size, gmsh });
    const data = Buffer.from(writeMsh(result, 'verbatim')).toString('base64');
    return { file: `${basename(file, extname(file))}.msh`, data };
  });
}
