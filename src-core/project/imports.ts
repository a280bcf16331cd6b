import type { ShapeInput } from './schema/shapes';

type ImportInput = ShapeInput & { type: 'import' };

interface Shaped {
  shape: ShapeInput;
}

function importsIn(shape: ShapeInput): ImportInput[] {
  if (shape.type === 'import') return [shape];
  if ('of' in shape) return [shape.of].flat().flatMap(importsIn);
  return 'profile' in shape ? importsIn(shape.profile) : [];
}

/** The imports that name a file on disk, not an embedded one. They are the project's own objects. */
export function linkedImports(project: {
  bodies: (Shaped & { patches?: Shaped[] })[];
  artificialBoundary?: Shaped;
}): ImportInput[] {
  const owners = [
    ...project.bodies.flatMap((body) => [body, ...(body.patches ?? [])]),
    ...(project.artificialBoundary ? [project.artificialBoundary] : []),
  ];
  return owners.flatMap(({ shape }) => importsIn(shape)).filter(({ data }) => data === undefined);
}
