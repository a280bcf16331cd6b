/** A layer of the core may import only those before it. */
const LAYERS = [
  'native',
  'algebra',
  'line',
  'project',
  'geometry',
  'mesh',
  'formats',
  'meshing',
  'spaces',
  'volume',
  'boundary',
  'time',
  'coupling',
  'physics',
  'study',
];

/** Plain data and declarations, which load no solver. */
const FOR_THE_WINDOW = [
  '^src-core/(project|geometry)/',
  '^src-core/physics/(declarations|presentation|method-families|reasons|scalar/rules|[^/]+/(declaration|resolve|model|mutual|library|situation|objections|curve|curve-text|phasors|circuits))\\.ts$',
  '^src-core/physics/line/resolve/',
  '^src-core/(algebra/(collections|complex|vectors)|formats/(csv|touchstone|write-stl|encoding|text|byte-reader|number-table|table-layout|waveform-text|waveform-units))\\.ts$',
  '^src-core/study/(results|entries|pictures/types|tables|describe|comparison|sweep|sweep-table)\\.ts$',
];

const rule = (name, from, to) => ({ name, severity: 'error', from, to });
const atRunTime = { dependencyTypesNot: ['type-only'] };

module.exports = {
  forbidden: [
    ...LAYERS.map((layer, k) =>
      rule(
        `layer-${layer}`,
        { path: `^src-core/${layer}/` },
        { path: `^src-core/(${[...LAYERS.slice(k + 1), 'index'].join('|')})[/.]` },
      ),
    ),
    rule(
      'core-stands-alone',
      { path: '^src-core/' },
      { path: '^(src-main|src-renderer)/|node_modules/(react|three|electron|@mantine)' },
    ),
    rule('main-has-no-window', { path: '^src-main/' }, { path: '^src-renderer/' }),
    rule('electron-in-shell-only', { pathNot: '^src-main/desktop/' }, { path: 'node_modules/electron/' }),
    rule(
      'window-has-no-solver',
      { path: ['^src-renderer/', ...FOR_THE_WINDOW] },
      { path: '^src-(core|main)/', pathNot: FOR_THE_WINDOW, ...atRunTime },
    ),
    rule(
      'window-has-no-node',
      { path: ['^src-renderer/', ...FOR_THE_WINDOW] },
      { dependencyTypes: ['core'] },
    ),
    rule('no-cycles', {}, { circular: true, viaOnly: atRunTime }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '^src-core/native/target' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
