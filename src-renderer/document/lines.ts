/** What the window can tell about a project in the line space, and what a new one starts with. */
import { layersOf } from '../../src-core/geometry/intervals';
import { PHYSICS, resolveGeometry, type Project } from '../../src-core/physics/declarations';
import type { LibraryEntry } from '../../src-core/physics/presentation';
import { Places } from '../../src-core/physics/line/resolve/places';
import { unlessRefused } from '../../src-core/project/errors';
import { copyOf } from './paths';

export const isLine = ({ space }: Pick<Project, 'space'>): boolean => space === 'line';
export const isBeam = ({ physics }: Pick<Project, 'physics'>): boolean => physics.type === 'beam';

/** What one of its bodies is called. */
export const layerNoun = (project: Project): string => (isBeam(project) ? 'segment' : 'layer');

/** Its layers, even with gaps between them. Nothing while there are none, or their shapes are faulty. */
export const placesOf = (project: Project): Places | undefined =>
  unlessRefused(() => {
    const { bodies } = resolveGeometry(project);
    const layers = layersOf(bodies);
    return layers.length ? new Places(layers, bodies, project.radial ?? 'plane') : undefined;
  });

/** Only a ball has a field around it. */
export function isUnboundedBall({ radial, physics }: Project): boolean {
  if (radial !== 'spherical') return false;
  if (physics.type === 'heat') return physics.background?.temperature !== undefined;
  return !('exterior' in physics) || physics.exterior !== false;
}

export type FirstModel = Pick<Project, 'materials' | 'bodies' | 'physics' | 'outputs' | 'accuracy'>;

const fromLibrary = (library: readonly LibraryEntry[], wanted: string): object =>
  copyOf(library.find(({ name }) => name === wanted)!.properties);

/** In mm: an insulated wall between a room and a frosty day. It can be solved at once. */
export function firstWall(): FirstModel {
  const { library } = PHYSICS.heat;
  return {
    materials: Object.fromEntries(['Concrete', 'Glass wool'].map((own) => [own, fromLibrary(library, own)])),
    bodies: [
      { name: 'wall', shape: { type: 'interval', min: 0, max: 200 }, material: 'Concrete' },
      { name: 'insulation', shape: { type: 'interval', min: 200, max: 300 }, material: 'Glass wool' },
    ],
    physics: {
      type: 'heat',
      conditions: [
        { type: 'convection', on: 'wall.left', coefficient: 8, ambient: 293.15 },
        { type: 'convection', on: 'insulation.right', coefficient: 25, ambient: 263.15 },
      ],
    },
    accuracy: 1e-8,
    outputs: [{ name: 'loss', type: 'heatFlow', on: 'insulation.right' }],
  };
}

/** In mm: a steel bar on two pins, under an even load. It can be solved at once. */
export function firstBeam(): FirstModel {
  const [steel, section] = ['Structural steel', { type: 'rectangle', width: 40, height: 80 } as const];
  return {
    materials: { [steel]: { ...fromLibrary(PHYSICS.beam.library, steel), section } },
    bodies: [{ name: 'beam', shape: { type: 'interval', min: 0, max: 2000 }, material: steel }],
    physics: {
      type: 'beam',
      conditions: [
        { type: 'pinned', on: 'beam.left' },
        { type: 'pinned', on: 'beam.right' },
        { type: 'load', on: 'beam', value: -5000 },
      ],
    },
    accuracy: 1e-8,
    outputs: [
      { name: 'deflection', type: 'maximum', field: 'deflection' },
      { name: 'stress', type: 'maximum', field: 'bendingStress' },
    ],
  };
}
