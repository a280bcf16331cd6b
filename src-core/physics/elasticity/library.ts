import type { LibraryEntry } from '../presentation';

const TYPICAL = 'Typical values near room temperature; a grade may differ by a tenth';

const MATERIALS: Record<string, [youngsModulus: number, poissonRatio: number, source?: string]> = {
  'Structural steel': [210e9, 0.3, 'EN 1993-1-1, 3.2.6'],
  'Stainless steel': [200e9, 0.3, 'EN 1993-1-4, 2.1.3, for austenitic grades'],
  Aluminium: [70e9, 0.3, 'EN 1999-1-1, 3.2.5'],
  Copper: [120e9, 0.34],
  'Titanium (Ti-6Al-4V)': [114e9, 0.34],
  Glass: [70e9, 0.22],
  Concrete: [33e9, 0.2, 'EN 1992-1-1, 3.1.3, for uncracked C30/37'],
  Epoxy: [3.2e9, 0.35],
};

/** Materials that the window offers. A project gets its own copy of the values. */
export const library: LibraryEntry[] = Object.entries(MATERIALS).map(
  ([name, [youngsModulus, poissonRatio, source = TYPICAL]]) => ({
    name,
    properties: { youngsModulus, poissonRatio },
    source,
  }),
);
