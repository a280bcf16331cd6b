import type { ShapeInput } from './schema/shapes';

type ImportInput = ShapeInput & { type: 'import' };

interface Shaped {
  shape: ShapeInput;
}

interface Drawn {
  bodies: (Shaped & { transform?: object; patches?: Shaped[] })[];
  artificialBoundary?: Shaped;
}

function leavesOf(shape: ShapeInput): ShapeInput[] {
  if ('of' in shape) return [shape.of].flat().flatMap(leavesOf);
  return 'profile' in shape ? leavesOf(shape.profile) : [shape];
}

/** The shapes that hold no others. They are the project's own objects. */
export function simpleShapesOf(project: Drawn): ShapeInput[] {
  const owners = [
    ...project.bodies.flatMap((body) => [body, ...(body.patches ?? [])]),
    ...(project.artificialBoundary ? [project.artificialBoundary] : []),
  ];
  return owners.flatMap(({ shape }) => leavesOf(shape));
}

/** The imports that name a file on disk, not an embedded one. */
export function linkedImports(project: Drawn): ImportInput[] {
  return simpleShapesOf(project).filter(
    (shape): shape is ImportInput => shape.type === 'import' && shape.data === undefined,
  );
}

export interface LinkedWaveform {
  /** The project's own object. */
  link: { csv: string };
  place: string;
  /** Of the setting that it is, or is a component of. */
  key: string;
}

function waveformsIn(data: unknown, place: string, key: string): LinkedWaveform[] {
  if (typeof data !== 'object' || data === null || 'table' in data) return [];
  if (Array.isArray(data)) return data.flatMap((item, k) => waveformsIn(item, `${place}[${k}]`, key));
  if ('csv' in data) return [{ link: data as { csv: string }, place: `${place}.csv`, key }];
  return Object.entries(data).flatMap(([own, child]) => waveformsIn(child, `${place}.${own}`, own));
}

export function linkedWaveforms({ physics }: { physics: unknown }): LinkedWaveform[] {
  return waveformsIn(physics, 'physics', 'physics');
}

/** Changes in place the path of every linked file: imports and waveforms. */
export function relink(project: Drawn & { physics: unknown }, changed: (path: string) => string): void {
  for (const shape of linkedImports(project)) shape.file = changed(shape.file);
  for (const { link } of linkedWaveforms(project)) link.csv = changed(link.csv);
}

/** The project in which a body has its edited shape, which holds its transform and its patches. */
export function withEditedShape<Project extends Drawn>(
  project: Project,
  body: number,
  shape: ShapeInput,
): Project {
  const { transform: _transform, patches: _patches, ...rest } = project.bodies[body];
  return { ...project, bodies: project.bodies.with(body, { ...rest, shape }) };
}
