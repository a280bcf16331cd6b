/** The model as it is drawn: bodies, the artificial boundary, the ground plane and the floor. */
import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DoubleSide,
  GridHelper,
  Mesh,
  MeshBasicMaterial,
  MeshPhongMaterial,
  Vector3,
  type Object3D,
  type Plane,
} from 'three';
import { centerOf, diagonalOf, isEmpty } from '../../../src-core/geometry/bounds';
import { cross, dot, step, sub, unit, type Vec3 } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import { presentationOf } from '../../../src-core/physics/presentation';
import { isFlatSpace } from '../../../src-core/project/model';
import type { BodyPreview, Preview } from '../../../src-core/study/results';
import type { BodyItem } from '../../document/items';
import { isMarked } from '../../document/macro-elements';
import { roundSize } from '../../document/operations/formulas';
import { isHole } from '../../document/solids';
import { positions, toScene, type Frame } from '../frame';
import { bodyColour, BOUNDARY, inkOf, isSeenThrough, MACRO_ELEMENT, SELECTED } from '../palette';
import { lines, pushedBack, seenThrough } from './parts';
import { wholeOutline } from './symmetry';

type Drawn = Omit<BodyPreview, 'name'>;

export interface BodyLook {
  frame: Frame;
  isDark: boolean;
  clip: Plane[];
  /** Whether areas and surfaces are left to another layer. */
  outlinesOnly: boolean;
  /** The bodies that such a layer lacks. */
  unmeshed: readonly string[];
}

/** The generations of a tree that are not meshed. */
const TWIGS = { colour: '#98a0a8', width: 0.8 };

const geometries = new WeakMap<Drawn, { frame: Frame; geometry: BufferGeometry }>();

/** Kept, so that a change of selection does not send a large body to the graphics card again. */
function geometryOf(drawn: Drawn, frame: Frame): BufferGeometry {
  if (geometries.get(drawn)?.frame !== frame) {
    const geometry = new BufferGeometry()
      .setAttribute('position', positions(drawn.triangles, frame))
      .setAttribute('normal', new BufferAttribute(new Float32Array(drawn.normals), 3));
    geometries.set(drawn, { frame, geometry });
  }
  return geometries.get(drawn)!.geometry;
}

/** The corners of the triangles, or in the plane of the lines, that make up these faces. */
export function cornersOfFaces(body: Drawn, faces: readonly string[], isPlanar: boolean): number[] {
  const parts = new Set(faces.flatMap((face) => body.faceParts[body.faces.indexOf(face)] ?? []));
  const [source, stride] = isPlanar ? [body.lines, 6] : [body.triangles, 9];
  const corners: number[] = [];
  if (parts.size)
    body.faceOf.forEach(
      (face, k) => parts.has(face) && corners.push(...source.subarray(stride * k, stride * (k + 1))),
    );
  return corners;
}

function faceMarks(
  body: BodyPreview,
  faces: string[],
  isPlanar: boolean,
  { frame, clip }: BodyLook,
): Object3D[] {
  const corners = cornersOfFaces(body, faces, isPlanar);
  if (isPlanar || !corners.length) return lines(corners, frame, { colour: SELECTED, width: 4.5, onTop: 3 });
  const geometry = new BufferGeometry().setAttribute('position', positions(corners, frame));
  return [
    new Mesh(
      geometry,
      new MeshBasicMaterial({
        color: SELECTED,
        side: DoubleSide,
        clippingPlanes: clip,
        ...seenThrough(0.8),
        ...pushedBack(0.5),
      }),
    ),
  ];
}

export function bodyObjects(
  preview: Preview,
  project: Project,
  selected: readonly BodyItem[],
  look: BodyLook,
): Object3D[] {
  const [{ frame, isDark, clip }, isPlanar] = [look, isFlatSpace(preview.space)];
  return preview.bodies.flatMap((body) => {
    const index = project.bodies.findIndex(({ name }) => name === body.name);
    if (index < 0 || project.figure?.hidden?.includes(body.name)) return [];
    const outlinesOnly = look.outlinesOnly && (isPlanar || !look.unmeshed.includes(body.name));
    const own = selected.filter((item) => item.body === body.name);
    const isSelected = own.some(({ face }) => face === undefined);
    const edge = {
      colour: isSelected && isPlanar ? SELECTED : inkOf(isDark && !outlinesOnly && !isSelected),
      clip,
      width: isPlanar && (isSelected || outlinesOnly || !body.triangles.length) ? 2.5 : 1.25,
    };
    const [isMacro, isEmptied] = [isMarked(project.bodies[index]), isHole(project, project.bodies[index])];
    const outline = outlinesOnly ? wholeOutline(preview, body.lines) : body.lines;
    const objects = lines(outline, frame, {
      ...edge,
      ...(preview.space === 'tree' && TWIGS),
      ...(isEmptied && { dash: (0.006 * diagonalOf(preview.bounds)) / frame.size }),
      onTop: isPlanar ? 1 + Number(isSelected) : undefined,
    });
    // Over a field, a light core within the dark line shows on every colour.
    if (outlinesOnly && isPlanar)
      objects.push(...lines(outline, frame, { colour: 'white', width: 0.9, onTop: 1.5 }));
    if (!outlinesOnly && body.triangles.length) {
      const { material } = project.bodies[index];
      // A coil would hide the currents that it induces.
      const isOverCurrents = look.outlinesOnly && !!presentationOf(project).current;
      const isClear = isPlanar ? material !== undefined : isOverCurrents || isSeenThrough(project, index);
      const color = new Color(isMacro ? MACRO_ELEMENT : bodyColour(index)).lerp(
        new Color(SELECTED),
        isSelected && !isPlanar ? 0.9 : 0,
      );
      const opacity = isMacro
        ? 0.55
        : isEmptied && isPlanar
          ? 0.04
          : isEmptied
            ? 0.3
            : material === 'background' || isOverCurrents
              ? 0.1
              : isClear
                ? 0.4
                : isPlanar
                  ? 0.85
                  : 1;
      const common = {
        color,
        side: DoubleSide,
        clippingPlanes: clip,
        ...seenThrough(opacity),
        ...pushedBack(isClear ? 1.5 : 1),
      };
      const paint = isPlanar
        ? new MeshBasicMaterial(common)
        : new MeshPhongMaterial({ ...common, shininess: 40, specular: '#2a2a2a' });
      objects.push(
        Object.assign(new Mesh(geometryOf(body, frame), paint), { userData: { pick: { body, isClear } } }),
      );
    }
    for (const object of objects) object.userData.owner = body.name;
    return [
      ...objects,
      ...faceMarks(
        body,
        own.flatMap(({ face }) => face ?? []),
        isPlanar,
        look,
      ),
    ];
  });
}

/** The interior is tinted and its boundary dashed; in space the boundary glows where it turns away, as a bubble does. */
export function boundaryObjects(preview: Preview, isSelected: boolean, look: BodyLook): Object3D[] {
  const { artificialBoundary: boundary, space, bounds } = preview;
  if (!boundary) return [];
  const [{ frame, clip, outlinesOnly }, isPlanar, colour] = [
    look,
    isFlatSpace(space),
    isSelected ? SELECTED : BOUNDARY,
  ];
  const dash = (0.012 * diagonalOf(bounds)) / frame.size;
  const outline = lines(
    outlinesOnly && space === 'axisymmetric' ? wholeOutline(preview, boundary.lines) : boundary.lines,
    frame,
    {
      colour,
      width: isPlanar ? 2.25 : 1.5,
      dash,
      clip,
      onTop: isPlanar ? 1 : undefined,
    },
  );
  if (outlinesOnly && isPlanar) return outline;
  const common = {
    color: isPlanar ? BOUNDARY : colour,
    side: DoubleSide,
    clippingPlanes: clip,
    ...seenThrough(isPlanar ? 0.14 : 0.45),
  };
  const material = isPlanar ? new MeshBasicMaterial(common) : new MeshPhongMaterial(common);
  if (!isPlanar)
    material.onBeforeCompile = (shader) => {
      const rim =
        'diffuseColor.a *= 0.12 + pow(1.0 - abs(dot(normal, isOrthographic ? vec3(0, 0, 1) : normalize(vViewPosition))), 2.5);';
      shader.fragmentShader = shader.fragmentShader.replace('#include <opaque_fragment>', `${rim}\n$&`);
    };
  const userData = outlinesOnly ? {} : { pick: { boundary: true } };
  return [Object.assign(new Mesh(geometryOf(boundary, frame), material), { userData }), ...outline];
}

function gridOn(
  point: Vec3,
  normal: Vec3,
  span: number,
  cells: number,
  colour: string,
  frame: Frame,
): GridHelper {
  const grid = new GridHelper(span / frame.size, cells, colour, colour);
  grid.position.copy(toScene(frame, point));
  grid.quaternion.setFromUnitVectors(new Vector3(0, 1, 0), new Vector3(...normal));
  return grid;
}

/** A grid in space; in the plane a line, hatched on the side that is left out. */
export function groundObjects(
  { groundPlane, bounds, space }: Preview,
  { frame, isDark }: BodyLook,
): Object3D[] {
  if (!groundPlane) return [];
  const [normal, center, size] = [unit(groundPlane.normal), centerOf(bounds), diagonalOf(bounds)];
  const foot = step(center, dot(sub(groundPlane.point, center), normal), normal);
  if (space === '3d') return [gridOn(foot, normal, 1.6 * size, 16, isDark ? '#55705c' : '#a5bfac', frame)];
  const along = cross(normal, [0, 0, 1]);
  const hatches = Array.from({ length: 401 }, (_, k) => step(foot, 0.02 * size * (k - 200), along)).flatMap(
    (start) => [...start, ...step(step(start, -0.015 * size, normal), -0.015 * size, along)],
  );
  const line = [-4, 4].flatMap((t) => step(foot, t * size, along));
  return lines([...line, ...hatches], frame, { colour: inkOf(isDark), width: 1, onTop: 1 });
}

/** The plane z = 0 under a model in space, to give it a sense of place. */
export function floorObjects(preview: Preview | undefined, { frame, isDark }: BodyLook): Object3D[] {
  const bounds = preview && !isEmpty(preview.bounds) ? preview.bounds : undefined;
  const spacing = roundSize((bounds ? diagonalOf(bounds) : 10) / 8);
  const [x, y] = (bounds ? centerOf(bounds) : frame.center).map(
    (middle) => spacing * Math.round(middle / spacing),
  );
  const grid = gridOn([x, y, 0], [0, 0, 1], 20 * spacing, 20, isDark ? '#2e3137' : '#e3e6ea', frame);
  // It lies behind everything, so that it does not scratch the bodies that it passes through.
  grid.material.depthWrite = false;
  return [Object.assign(grid, { renderOrder: -1 })];
}
