/** Bounds on input, so that a mistake is refused at once. docs/project-files.md lists them. */
export const LIMITS = {
  /** Of a project or an imported file. */
  fileBytes: 250e6,
  jsonDepth: 64,
  jsonValues: 2_000_000,
  /** Of an imported file: its groups or layers, those of one element, the corners of a face, and curves with blocks written out. */
  fileGroups: 10_000,
  elementGroups: 100,
  faceCorners: 5000,
  drawingCurves: 100_000,
  parameters: 1000,
  expressionLength: 2000,
  /** Of brackets in an expression, and of parameters that use each other. */
  expressionDepth: 100,
  bodies: 1000,
  /** Primitive shapes in a project, with arrays written out. */
  shapes: 5000,
  /** Of a polygon or a sketch. */
  points: 10_000,
  /** Of all polygons and sketches, with arrays written out. */
  allPoints: 200_000,
  probePoints: 100_000,
  localSizes: 10_000,
  meshPatches: 100,
  patchLevels: 6,
  /** Of a boundary or an interface with a mesh of its own. */
  ownElements: 10_000,
  /** Tetrahedra in one polyhedron. */
  polyhedronCells: 200,
  comparedMethods: 10,
  comparedLevels: 8,
  frequencies: 10_000,
  /** Of a transient study: those that it reports, its fixed steps, and the rows of a waveform. */
  times: 10_000,
  timeSteps: 1_000_000,
  waveformRows: 100_000,
  /** Of the text of any table: its lines with the blank ones, its cells, and the characters of a line. */
  tableLines: 250_000,
  tableCells: 3_000_000,
  tableLine: 5000,
  /** Of a tree: the children of a branch, each with a digit; its meshed generations; and the branches of the last. */
  treeChildren: 9,
  treeDepth: 12,
  treeEnds: 4096,
  /** On a line: the order of an equation, a fixed degree of the polynomials, and the pieces that mesh sizes make. */
  lineOrder: 10,
  lineDegree: 4096,
  /** Of the one polynomial on a rectangle. */
  rectangleDegree: 1024,
  linePieces: 2000,
  species: 50,
  sweptParameters: 6,
  /** Of the whole grid. */
  sweepPoints: 10_000,
  /** Pixels along a side. */
  smallestPicture: 64,
  largestPicture: 16_000,
  finestAccuracy: 1e-8,
  finestOnLine: 1e-15,
} as const;
