export interface GridField {
  name: string;
  unit: string;
  components: 1 | 3;
  /** By point, then component. */
  values: Float64Array;
  /** Of a phasor under exp(+jωt), whose real parts `values` then are. */
  imaginary?: Float64Array;
  /** Of an instant of a wave: the values a quarter of a period before. */
  quadrature?: Float64Array;
}

/** Values at the points of straight cells, for pictures and export. Points repeat where a field jumps. */
export interface FieldGrid {
  /** x, y, z of each point, in the project's length unit. */
  points: Float64Array;
  /** 2 for lines, 3 for triangles, 4 for tetrahedra. */
  pointsPerCell: 2 | 3 | 4;
  cells: Int32Array;
  /** For each cell, the index of its body in the project; −1 for the background or an artificial boundary. */
  cellBody: Int32Array;
  fields: GridField[];
}

/** The mesh of one pass of the accuracy loop. Its grids have the field `errorShare`: each element's share of the error. */
export interface PassPicture {
  /** From 1. */
  pass: number;
  unknowns: number;
  facets: FieldGrid;
  /** Only in a drawing of two dimensions. */
  cells?: FieldGrid;
  /** x, y, z of both ends of each piece. */
  edges: Float64Array;
}

/** A field's values, a vector's lengths, or a phasor's amplitudes. */
export function magnitudes({ imaginary, ...field }: GridField): Float64Array {
  const { components, values } = field;
  if (imaginary) {
    const others = magnitudes({ ...field, values: imaginary });
    return magnitudes(field).map((size, k) => Math.sqrt(size ** 2 + others[k] ** 2));
  }
  if (components === 1) return values;
  const lengths = new Float64Array(values.length / 3);
  for (let k = 0; k < lengths.length; k++)
    lengths[k] = Math.sqrt(values[3 * k] ** 2 + values[3 * k + 1] ** 2 + values[3 * k + 2] ** 2);
  return lengths;
}
