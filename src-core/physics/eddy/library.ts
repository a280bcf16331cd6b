import { library as magnetic } from '../magnetostatics/library';
import type { LibraryEntry } from '../presentation';

/** In S/m at 20 °C, and a permeability for weak fields. */
const METALS: Record<string, [conductivity: number, permeability?: number]> = {
  Copper: [58e6],
  Aluminium: [35.4e6],
  'Aluminium alloy 6061-T6': [25e6],
  Brass: [15.9e6],
  'Titanium alloy Ti-6Al-4V': [0.58e6],
  'Stainless steel 304': [1.39e6],
  'Mild steel, linear': [7e6, 200],
  'Ferrite, linear': [0, 2000],
};

const steel = magnetic.find(({ name }) => name === 'Steel AISI 1008')!;

/** Materials that the window offers. A project gets its own copy of the values. */
export const library: LibraryEntry[] = [
  ...Object.entries(METALS).map(([name, [conductivity, permeability]]) => ({
    name,
    properties: { ...(conductivity && { conductivity }), ...(permeability && { permeability }) },
    source: 'Typical textbook values',
  })),
  {
    name: steel.name,
    properties: { conductivity: 7e6, ...steel.properties },
    source: `${steel.source}. The conductivity is a typical one`,
  },
];
