import type { LibraryEntry } from '../presentation';

const OPENSTAX = 'OpenStax, College Physics, table 14.3: typical values near 0 °C';

const CONDUCTIVITIES = {
  Silver: 420,
  Copper: 390,
  Aluminium: 220,
  Iron: 80,
  'Stainless steel': 14,
  Glass: 0.84,
  Concrete: 0.84,
  Water: 0.6,
  'Glass wool': 0.042,
  Air: 0.023,
};

/** Materials that the window offers. A project gets its own copy of the values. */
export const library: LibraryEntry[] = Object.entries(CONDUCTIVITIES).map(([name, thermalConductivity]) => ({
  name,
  properties: { thermalConductivity },
  source: OPENSTAX,
}));
