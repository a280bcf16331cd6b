import { isWideText, unmarked, WIDE_TEXT } from '../../formats/encoding';
import type { MeshFile } from '../../formats/mesh-file';
import { extensionOf } from '../../formats/read-mesh';
import { InputError } from '../../project/errors';
import { meshCadSurface } from './cad-surface';
import type { Gmsh } from './program';

export const STEP_EXTENSIONS = ['.step', '.stp'];

export function isStepFile(name: string): boolean {
  return STEP_EXTENSIONS.includes(extensionOf(name));
}

export const STEP_IN_MILLIMETRES = 'Geometry.OCCTargetUnit = "MM";';

/** As OpenCASCADE reads it: without a byte-order mark, and with no line ended by a carriage return alone. */
export function plainStep(given: Uint8Array): Uint8Array {
  const bytes = unmarked(given);
  return bytes.includes(10) ? bytes : bytes.map((byte) => (byte === 13 ? 10 : byte));
}

const SI_PREFIXES: Record<string, number> = {
  KILO: 1e3,
  DECI: 0.1,
  CENTI: 1e-2,
  MILLI: 1e-3,
  MICRO: 1e-6,
  NANO: 1e-9,
};

/** The length unit of a STEP file's first context, in metres. It is only for showing: Gmsh converts by itself. */
export function stepUnit(bytes: Uint8Array): number | undefined {
  const text = new TextDecoder('latin1').decode(bytes);
  const entity = (id: string): string => new RegExp(`${id}\\s*=([^;]*);`).exec(text)?.[1] ?? '';
  const metresOf = (unit: string, depth: number): number => {
    const base = /CONVERSION_BASED_UNIT\s*\([^#]*(#\d+)/.exec(unit)?.[1];
    if (!base)
      return /\.METRE\./.test(unit) ? (SI_PREFIXES[/\.(\w+)\.\s*,/.exec(unit)?.[1] ?? ''] ?? 1) : NaN;
    const [, factor, inner] = /MEASURE\s*\(([^()]*)\)\s*,\s*(#\d+)/.exec(entity(base)) ?? [];
    return inner && depth < 4 ? Number(factor) * metresOf(entity(inner), depth + 1) : NaN;
  };
  const context = /GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(\s*\(([^)]*)/.exec(text)?.[1];
  const units = context?.match(/#\d+/g)?.slice(0, 5).map(entity);
  return metresOf(units?.find((unit) => unit.includes('LENGTH_UNIT')) ?? '', 0) || undefined;
}

function faultOf(text: Buffer): string | undefined {
  const start = text.toString('latin1', 0, 2000);
  if (start.includes('ISO-10303-21'))
    return text.includes('END-ISO-10303-21') ? undefined : 'it ends too early, as if truncated';
  if (/iso-10303-21/i.test(start)) return 'its keywords are not in capitals, as STEP requires';
  return isWideText(start) ? WIDE_TEXT : 'it is not a STEP file';
}

/** The surfaces of a STEP file in millimetres, with the groups solid1, solid2 … and face1, face2 … */
export function meshStepFile(name: string, bytes: Uint8Array, place: string, gmsh: Gmsh): MeshFile {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const fault = faultOf(text);
  if (fault) throw new InputError(place, `cannot read ${JSON.stringify(name)}: ${fault}`);
  const script = [
    'SetFactory("OpenCASCADE");',
    STEP_IN_MILLIMETRES,
    'Merge "part.step";',
    'solids() = Volume{:};',
    'If (#solids() > 1)',
    'BooleanFragments{ Volume{:}; Delete; }{ }',
    'EndIf',
    'solids() = Volume{:}; faces() = Surface{:};',
    'For k In {1:#faces()}',
    'Physical Surface(Sprintf("face%g", k), k) = {faces(k - 1)};',
    'EndFor',
    'For k In {1:#solids()}',
    'Physical Surface(Sprintf("solid%g", k), #faces() + k) = Abs(Boundary{ Volume{solids(k - 1)}; });',
    'EndFor',
    'Mesh.ElementOrder = 2;',
  ];
  const task = `read ${JSON.stringify(name)}`;
  const files = new Map([['part.step', bytes]]);
  const file = meshCadSurface(
    (settings) => gmsh.run({ place, task, dimension: 2, script: [...script, ...settings], files }),
    text.includes('SPHERICAL_SURFACE'),
  );
  if (file) return { ...file, format: 'STEP' };
  throw new InputError(place, `Gmsh failed to ${task}: its curved elements fold. Export the part as STL.`);
}
