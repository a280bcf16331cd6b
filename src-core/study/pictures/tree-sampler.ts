/** One instant of a solved tree, drawn on its tubes. Points are those of the drawing, in the project's length unit. */
import { range, sum } from '../../algebra/collections';
import { branchesOf, nearestPlace, tubesOf, type Tube } from '../../geometry/tree';
import { cross, lerp, packPoints, scale, type Vec3 } from '../../geometry/vec3';
import { FIELDS } from '../../physics/declarations';
import { TreeGrid, type TreeState } from '../../physics/tree/grid';
import type { StoredTree } from '../../physics/tree/stored';
import type { FieldGrid, GridField } from '../../project/field-grid';
import { readRecord } from '../../time/journal';
import { wallsOf, type Walls } from './tubes';

/** Along all the tubes together, and more for each. */
const RINGS = { all: 600, each: 3 };
/** In radii. A point that was picked on a wall lies within this of the axis. */
const ON_WALL = 1.02;

type Place = Walls['places'][number];

export class TreeSampler {
  private readonly grid: TreeGrid;
  private readonly tubes: Tube[];
  private readonly state: TreeState;

  constructor(
    private readonly stored: StoredTree,
    index: number,
  ) {
    const { tree, counts, series } = stored;
    this.grid = new TreeGrid(branchesOf(tree, tree.depth), counts);
    this.tubes = tubesOf(tree, this.grid.branches);
    const record = readRecord(series.file, series.positions[index], series.checksums?.[index]);
    this.state = (record as { part: TreeState }).part;
  }

  /** NaN outside the meshed tubes. */
  at(points: readonly Vec3[]): GridField[] {
    return this.fieldsAt(
      points.map((point) => {
        const place = nearestPlace(this.tubes, point);
        return place.radii <= ON_WALL ? place : undefined;
      }),
    );
  }

  walls(): FieldGrid {
    const { counts } = this.stored;
    const kept = Math.min(1, (RINGS.all + RINGS.each * counts.length) / sum(counts));
    const { points, places, triangles } = wallsOf(
      this.tubes,
      counts.map((count) => Math.ceil(kept * count)),
    );
    return this.gridOf(
      points,
      places,
      triangles.map(({ corners }) => corners),
    );
  }

  /** The tubes' axes, cell by cell. */
  axes(): FieldGrid {
    const places = this.stored.counts.flatMap((count, branch) =>
      range(count + 1).map((k) => ({ branch, share: k / count })),
    );
    const points = places.map(({ branch, share }) =>
      lerp(this.tubes[branch].from, this.tubes[branch].to, share),
    );
    return this.gridOf(
      points,
      places,
      places.flatMap(({ share }, k) => (share ? [[k - 1, k]] : [])),
    );
  }

  private gridOf(points: Vec3[], places: Place[], cells: number[][]): FieldGrid {
    return {
      points: packPoints(points),
      pointsPerCell: cells[0].length as FieldGrid['pointsPerCell'],
      cells: Int32Array.from(cells.flat()),
      cellBody: new Int32Array(cells.length),
      fields: this.fieldsAt(places),
    };
  }

  private fieldsAt(places: readonly (Place | undefined)[]): GridField[] {
    const read = (key: keyof TreeState): number[] => {
      let value = NaN;
      // The points of a ring follow each other.
      return places.map((place, k) => {
        if (place?.branch !== places[k - 1]?.branch || place?.share !== places[k - 1]?.share)
          value = place ? this.grid.read(this.state, key, place.branch, place.share) : NaN;
        return value;
      });
    };
    const directions = this.tubes.map(({ across }) => cross(...across));
    const velocities = read('flow').map((flow, k) =>
      scale(directions[places[k]?.branch ?? 0], flow / this.stored.impedance),
    );
    return [
      {
        name: 'pressure',
        unit: FIELDS.pressure.unit,
        components: 1,
        values: Float64Array.from(read('pressure')),
      },
      {
        name: 'particleVelocity',
        unit: FIELDS.particleVelocity.unit,
        components: 3,
        values: packPoints(velocities),
      },
    ];
  }
}
