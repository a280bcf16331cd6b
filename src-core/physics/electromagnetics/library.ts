import type { LibraryEntry } from '../presentation';

const DIELECTRICS = {
  'Teflon at 10 GHz': [2.08, 0.0004],
  'Polyethylene at 10 GHz': [2.25, 0.0004],
  'Polystyrene at 10 GHz': [2.54, 0.00033],
  'Fused quartz at 10 GHz': [3.78, 0.0001],
  'Pyrex glass at 3 GHz': [4.82, 0.0054],
  'Distilled water at 3 GHz': [76.7, 0.157],
};

/** Materials that the window offers. A project gets its own copy of the values. */
export const library: LibraryEntry[] = Object.entries(DIELECTRICS).map(
  ([name, [permittivity, lossTangent]]) => ({
    name,
    properties: { permittivity, lossTangent },
    source: 'Typical textbook values',
  }),
);
