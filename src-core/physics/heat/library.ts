import type { LibraryEntry } from '../presentation';

const OPENSTAX =
  'OpenStax, College Physics, tables 14.3, 11.1 and 14.1: typical values near room temperature';

/** In W/(m·K), kg/m³ and J/(kg·K). That of air is at a constant pressure. */
const MATERIALS: Record<
  string,
  [conductivity: number, density: number, specificHeat: number, remark?: string]
> = {
  Silver: [420, 10_490, 235, 'the density is a usual one, and not from there'],
  Copper: [390, 8800, 387],
  Aluminium: [220, 2700, 900],
  Iron: [80, 7800, 452],
  'Stainless steel': [14, 7800, 452, 'the density and the specific heat are those of iron or steel'],
  Glass: [0.84, 2600, 840],
  Concrete: [0.84, 2300, 840],
  Water: [0.6, 1000, 4186],
  'Glass wool': [0.042, 20, 840, 'the specific heat is that of glass, and the density is assumed'],
  Air: [0.023, 1.21, 1015, 'the density is that at 20 °C'],
};

/** For induction heating: in S/m at 20 °C, and a permeability for weak fields. */
const ELECTRICAL: Record<string, object> = {
  Silver: { conductivity: 63e6 },
  Copper: { conductivity: 58e6 },
  Aluminium: { conductivity: 35.4e6 },
  Iron: { conductivity: 10e6, permeability: 200 },
  'Stainless steel': { conductivity: 1.39e6 },
};

/** Materials that the window offers. A project gets its own copy of the values. */
export const library: LibraryEntry[] = Object.entries(MATERIALS).map(
  ([name, [thermalConductivity, density, specificHeat, remark]]) => ({
    name,
    properties: { thermalConductivity, density, specificHeat, ...ELECTRICAL[name] },
    source: [
      OPENSTAX,
      remark,
      ELECTRICAL[name] && 'the electrical values are typical ones, and not from there',
    ]
      .filter(Boolean)
      .join('; '),
  }),
);
