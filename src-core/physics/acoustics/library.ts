import type { LibraryEntry } from '../presentation';

const FLUIDS = {
  'Air at 20 °C': [1.21, 343],
  'Hydrogen at 0 °C': [0.09, 1269.5],
  'Fresh water at 20 °C': [998, 1481],
  'Sea water at 13 °C': [1026, 1500],
  'Castor oil at 20 °C': [950, 1540],
  'Glycerin at 20 °C': [1260, 1980],
};

/** Materials that the window offers. A project gets its own copy of the values. */
export const library: LibraryEntry[] = Object.entries(FLUIDS).map(([name, [density, soundSpeed]]) => ({
  name,
  properties: { density, soundSpeed },
  source: 'Typical textbook values',
}));
