/** How the start page sorts the examples, and what their cards say. */
import type { Startup } from '../../src-main/server/api';

export type Example = Startup['examples'][number];

/** By the names of their files, the simplest first. */
export const TOPICS: Record<string, string[]> = {
  'Start here': ['two-spheres', 'holding-magnet', 'notched-plate', 'luneburg-lens'],
  Electric: [
    'two-wires',
    'microstrip',
    'coated-sphere',
    'cube',
    'thin-disc',
    'graded-ball',
    'insulator',
    'touch-sensor',
  ],
  Magnetic: ['relay', 'shield', 'busbars', 'pulsed-coil', 'team-7'],
  'Heat and transport': [
    'layered-wall',
    'radiating-part',
    'induction-heater',
    'reacting-mixture',
    'sharp-layer',
    'plume',
  ],
  Solids: ['two-span-beam', 'pore'],
  Sound: ['noise-barrier', 'loudspeaker', 'pulsed-loudspeaker', 'open-duct', 'lung'],
  Radio: ['dipole-antenna', 'radar-target', 'nonlinear-coating', 'crosstalk'],
  Methods: [
    'mortar-boundary',
    'dual-mortar',
    'composite-grid',
    'three-field',
    'virtual-elements',
    'nonlinear-ldg',
    'mixed-elements',
  ],
};

/** Files that no topic lists come last. */
export function byTopic(examples: readonly Example[]): [topic: string, examples: Example[]][] {
  const listed = Object.values(TOPICS).flat();
  const topics: [string, Example[]][] = [
    ...Object.entries(TOPICS).map(([topic, ids]): [string, Example[]] => [
      topic,
      ids.flatMap((id) => examples.filter((own) => own.id === id)),
    ]),
    ['Others', examples.filter(({ id }) => !listed.includes(id))],
  ];
  return topics.filter(([, own]) => own.length);
}

export const firstSentence = (text: string): string => text.split(/(?<=\.) /)[0];
