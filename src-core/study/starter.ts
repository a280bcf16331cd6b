import { basename, extname } from 'node:path';
import { MESH_EXTENSIONS, readMeshFile } from '../formats/read-mesh';
import { isStepFile, STEP_EXTENSIONS } from '../meshing/gmsh/step';
import { isPlanarFile } from '../meshing/imports/weld';
import type { Project } from '../physics/declarations';
import type { LengthUnit } from '../project/constants';

export const IMPORT_EXTENSIONS = [...MESH_EXTENSIONS, ...STEP_EXTENSIONS];

/**
 * A project that embeds a mesh and can be solved at once. In space it is a conductor at 1 V. A planar Gmsh mesh is a
 * dielectric whose first two named boundaries are at 1 V and 0 V.
 */
export function projectForMesh(path: string, bytes: Uint8Array, lengthUnit?: LengthUnit): Project {
  const file = basename(path);
  const name = basename(file, extname(file))
    .replace(/^(background)?$/, 'part')
    .slice(0, 200);
  const mesh = isStepFile(file) ? undefined : readMeshFile(file, bytes);
  const shape = { type: 'import', file, data: Buffer.from(bytes).toString('base64') } as const;
  const common = {
    format: 'outfield',
    version: 1,
    title: name,
    lengthUnit: lengthUnit ?? (mesh ? 'm' : 'mm'),
    accuracy: 0.01,
  } as const;
  const outputs: Project['outputs'] = [{ name: 'C', type: 'capacitanceMatrix' }];
  if (!mesh || mesh.format.startsWith('STL') || !isPlanarFile(mesh)) {
    const conditions = [{ type: 'conductor', on: name, voltage: 1 } as const];
    return {
      ...common,
      space: '3d',
      bodies: [{ name, shape }],
      physics: { type: 'electrostatics', conditions },
      outputs,
    };
  }
  const boundaries = mesh.groups.filter(
    ({ dimension }, group) => dimension === 1 && mesh.blocks.some(({ groups }) => groups.includes(group)),
  );
  const conditions = boundaries
    .slice(0, 2)
    .map((group, k) => ({ type: 'conductor', on: `${name}.${group.name}`, voltage: 1 - k }) as const);
  return {
    ...common,
    space: 'planar',
    bodies: [{ name, shape, material: { permittivity: 1 } }],
    physics: { type: 'electrostatics', conditions },
    outputs: conditions.length === 2 ? outputs : [],
  };
}
