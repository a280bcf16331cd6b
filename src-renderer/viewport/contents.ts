import type { Object3D } from 'three';
import type { Project } from '../../src-core/physics/declarations';
import type { FieldGrid } from '../../src-core/project/field-grid';
import type { Preview } from '../../src-core/study/results';
import { bodyColour, bodyMesh, groundMarks, outline } from './bodies';
import type { ColourScale } from './colour-scale';
import { chargeLayer, sliceLayer } from './fields';

const BOUNDARY_COLOUR = '#7950f2';

/** What the stage shows: the bodies, with whichever pictures of the field there are. */
export function contents(
  preview: Preview,
  bodies: Project['bodies'],
  surface?: FieldGrid,
  slice?: FieldGrid,
): [Object3D[], ColourScale[]] {
  const layers = [
    ...(slice?.cells.length ? [sliceLayer(slice, preview.bounds)] : []),
    ...(surface ? [chargeLayer(surface, preview.bounds)] : []),
  ];
  const isPlanar = preview.space === 'planar';
  const fills = preview.bodies.flatMap((body, index) => {
    const material = bodies[index]?.material;
    if ((isPlanar ? slice : surface) || material === 'background') return [];
    const mayHideOthers =
      !isPlanar &&
      bodies.length > 1 &&
      (material !== undefined || bodies.slice(index).some((later) => later.material === 'background'));
    return [bodyMesh(body, preview, bodyColour(index), mayHideOthers ? 0.35 : 1)];
  });
  const boundary = preview.artificialBoundary;
  const objects = [
    ...layers.flatMap((layer) => layer.objects),
    ...fills,
    ...preview.bodies.map(({ lines }) => outline(lines, preview)),
    ...(boundary
      ? [
          bodyMesh(boundary, preview, BOUNDARY_COLOUR, 0.08),
          outline(boundary.lines, preview, BOUNDARY_COLOUR),
        ]
      : []),
    ...groundMarks(preview),
  ];
  return [objects, layers.map(({ scale }) => scale)];
}
