/** A stored solution as bytes: a signature, the format's version, the packed mesh and nodal values, and their checksum. */
import { crc32 } from 'node:zlib';
import { packPoints, unpackPoints } from '../geometry/vec3';
import { ripplesByEdge, type Mesh, type Ripple, type Simplex } from '../mesh/mesh';
import type { StoredSolid } from '../physics/elasticity/field';
import type { StoredLine } from '../physics/line/stored';
import type { StoredSolution } from '../physics/scalar/stored';
import type { StoredTree } from '../physics/tree/stored';
import type { StoredWave, StoredWaves } from '../physics/waves/solver';
import { InputError } from '../project/errors';
import { pack, unpack } from '../project/packing';
import type { Series } from '../time/recording';

export type Solution = StoredSolution | StoredSolid | StoredWaves | StoredTree | StoredLine;

const SIGNATURE = Buffer.from('OUTFSOL');
const VERSION = 1;
const CHECKSUM_MARK = Buffer.from('OUTFSUM');
const TRAILER = CHECKSUM_MARK.length + 4;

function trailerOf(content: Uint8Array): Buffer {
  const trailer = Buffer.concat([CHECKSUM_MARK], TRAILER);
  trailer.writeUInt32LE(crc32(content), CHECKSUM_MARK.length);
  return trailer;
}

/** A file need not have a checksum. */
function checkedContent(bytes: Uint8Array): Uint8Array {
  const [content, trailer] = [bytes.subarray(0, -TRAILER), bytes.subarray(-TRAILER)];
  if (!CHECKSUM_MARK.equals(trailer.subarray(0, CHECKSUM_MARK.length))) return bytes;
  if (!trailerOf(content).equals(trailer)) throw new Error('The checksum differs.');
  return content;
}

/** A simplex is its corners followed by its tag. */
type PackedMesh = Pick<Mesh, 'dimension' | 'revolved' | 'faces'> &
  Record<'points' | 'curvedEdges' | 'bulges', Float64Array> &
  Record<'facets' | 'cells', Int32Array> & { ripples?: Ripple[] };
/** Macro-elements have meshes of their own. */
type Meshed<Kind> = { mesh: Kind; macroElements?: Meshed<Kind>[] };
type Packed = Meshed<PackedMesh>;

function packed(solution: Meshed<Mesh>): Packed {
  const { dimension, revolved, faces, points, bulges, ripples, facets, cells } = solution.mesh;
  const flat = (simplices: Simplex[]): Int32Array =>
    Int32Array.from(simplices.flatMap(({ corners, tag }) => [...corners, tag]));
  const mesh: PackedMesh = {
    dimension,
    revolved,
    faces,
    points: packPoints(points),
    curvedEdges: Float64Array.from(bulges.keys()),
    bulges: packPoints([...bulges.values()]),
    ripples: ripples && [...ripples.values()].flat(),
    facets: flat(facets),
    cells: flat(cells),
  };
  return { ...solution, mesh, macroElements: solution.macroElements?.map(packed) };
}

/** Keys keep their order, so that it is encoded again to the same bytes. */
function unpacked(stored: Packed): Meshed<Mesh> {
  const { mesh, macroElements } = stored;
  const simplices = (flat: Int32Array, count: number): Simplex[] =>
    Array.from({ length: flat.length / (count + 1) }, (_, k) => ({
      corners: [...flat.subarray(k * (count + 1), k * (count + 1) + count)],
      tag: flat[k * (count + 1) + count],
    }));
  const { dimension, faces } = mesh;
  // Anything else could claim any length.
  if (
    ![2, 3].includes(dimension) ||
    ![mesh.points, mesh.bulges, mesh.facets, mesh.cells].every(ArrayBuffer.isView)
  )
    throw new Error('This is no mesh.');
  const bulges = new Map(unpackPoints(mesh.bulges).map((bulge, k) => [mesh.curvedEdges[k], bulge]));
  return {
    ...(stored as Omit<Packed, 'macroElements'>),
    ...(macroElements && { macroElements: macroElements.map(unpacked) }),
    mesh: {
      dimension,
      ...(mesh.revolved && { revolved: true }),
      faces,
      bulges,
      ...(mesh.ripples && { ripples: ripplesByEdge(mesh.ripples) }),
      points: unpackPoints(mesh.points),
      facets: simplices(mesh.facets, dimension),
      cells: simplices(mesh.cells, dimension + 1),
    },
  };
}

/** Of a transient study. */
export function seriesOf(solution: Solution): Series | undefined {
  return 'frames' in solution ? solution.frames[0]?.series : solution.series;
}

function withFramesIn<Stored extends { series?: Series }>(file: string, stored: Stored): Stored {
  return stored.series ? { ...stored, series: { ...stored.series, file } } : stored;
}

/** The frames of a transient study are not in it, and neither is the name of their file. */
export function encodeSolution(solution: Solution): Uint8Array {
  const data =
    'frames' in solution
      ? { frames: solution.frames.map((wave) => packed(withFramesIn('', wave))) }
      : 'tree' in solution || 'line' in solution
        ? withFramesIn('', solution)
        : packed(withFramesIn('', solution));
  const content = pack(data);
  return Buffer.concat([SIGNATURE, Uint8Array.of(VERSION), content, trailerOf(content)]);
}

/** A transient study's frames are read from `framesFile`, whatever the bytes may name. */
export function decodeSolution(bytes: Uint8Array, framesFile = ''): Solution {
  if (!SIGNATURE.equals(bytes.subarray(0, SIGNATURE.length)))
    throw new InputError('', 'this is not a stored solution');
  if (bytes[SIGNATURE.length] > VERSION)
    throw new InputError('', 'the solution was stored by a newer version of Outfield');
  try {
    const data = unpack(checkedContent(bytes.subarray(SIGNATURE.length + 1))) as
      Packed | { frames: Packed[] } | StoredTree | StoredLine;
    if ('tree' in data || 'line' in data) return withFramesIn(framesFile, data);
    return 'frames' in data
      ? { frames: data.frames.map((wave) => withFramesIn(framesFile, unpacked(wave) as StoredWave)) }
      : withFramesIn(framesFile, unpacked(data) as StoredSolution);
  } catch {
    throw new InputError('', 'the stored solution is damaged or truncated');
  }
}
