/** Continuous Lagrange elements. A hanging node follows the longer edge that it lies on. */
import { addScaled } from '../algebra/vectors';
import type { CellEdge, Hanging } from '../mesh/composite';
import { nodePositions, edgePlaces, shapeValues } from '../spaces/lagrange';
import { combinationOf } from '../spaces/unknowns';
import { assembleDiffusion, type CellState } from './diffusion';
import { CellShapes, collectElement } from './element';
import { writeNodes, type Assembly, type Interior, type Surroundings } from './interior';

export class ContinuousElements implements Interior {
  readonly needsPivoting: boolean;
  readonly used: Int32Array[];
  readonly write: Interior['write'];
  /** By its own cells, then node; without the offsets of jumps. */
  readonly baseNodes: Int32Array;
  private readonly cellNodes: Int32Array;
  private readonly count: number;
  /** By the mesh's cell, its place among its own. */
  private readonly places: Int32Array;

  constructor(
    private readonly around: Surroundings,
    readonly cells: readonly number[],
    hanging: readonly Hanging[],
  ) {
    const { mesh, nodes, mediumOf } = around;
    this.baseNodes = nodes.on(cells.map((cell) => mesh.cells[cell]));
    const count = (this.count = this.baseNodes.length / cells.length);
    this.cellNodes = this.baseNodes.map((node, k) =>
      around.shifted(node, mesh.cells[cells[Math.floor(k / count)]].tag),
    );
    this.places = new Int32Array(mesh.cells.length);
    cells.forEach((cell, place) => (this.places[cell] = place));
    this.needsPivoting = cells.some((cell) => mediumOf(mesh.cells[cell].tag).law?.usesValue);
    [this.used, this.write] = [[this.cellNodes], writeNodes(cells, this.cellNodes)];
    const along = ({ cell, ends }: CellEdge): number[] =>
      edgePlaces(nodes.degree, ends).map((local) => this.nodesOf(cell)[local]);
    for (const { fine, coarse, span } of hanging) {
      const leaders = along(coarse);
      along(fine).forEach((node, k) => {
        const [before, after] = nodePositions(2, nodes.degree)[k];
        const t = before * span[0] + after * span[1];
        if (!leaders.includes(node))
          nodes.tie(node, combinationOf(leaders, shapeValues(nodes.degree, [1 - t, t])));
      });
    }
  }

  nodesOf(cell: number): Int32Array {
    return this.cellNodes.subarray(this.places[cell] * this.count, (this.places[cell] + 1) * this.count);
  }

  assemble({ mediumOf, unknowns, resources, collect, add, stateAt, shifts }: Assembly): void {
    const { mesh, nodes } = this.around;
    const [symmetric, shapes] = [[] as number[], new CellShapes(mesh, nodes.degree)];
    for (const cell of this.cells) {
      const medium = mediumOf(mesh.cells[cell].tag);
      if (medium?.law?.usesValue) {
        const own = this.nodesOf(cell);
        collectElement({ nodes: own, samples: shapes.samplesOn(cell) }, medium, collect, stateAt(own));
      } else if (medium) symmetric.push(cell);
    }
    if (!symmetric.length) return;
    const cellDofs = new Int32Array(symmetric.length * this.count);
    symmetric.forEach((cell, k) =>
      this.nodesOf(cell).forEach((node, local) => (cellDofs[k * this.count + local] = unknowns.dofOf[node])),
    );
    const on = (cell: number, all?: Float64Array) => {
      const values = all?.subarray(cell * this.count, (cell + 1) * this.count);
      return values?.some(Boolean) ? values : undefined;
    };
    const stateOn = (cell: number): CellState => {
      const [about, shift] = [
        mediumOf(mesh.cells[cell].tag)!.law && stateAt(this.nodesOf(cell)),
        on(cell, shifts.ofState),
      ];
      return { about: about && shift ? addScaled(about, 1, shift) : about, shift: on(cell, shifts.own) };
    };
    const { matrix, load } = assembleDiffusion(
      { ...mesh, cells: symmetric.map((cell) => mesh.cells[cell]) },
      { degree: nodes.degree, size: unknowns.size + unknowns.followers.length, cellDofs },
      (region) => mediumOf(region)!,
      resources,
      (place) => stateOn(symmetric[place]),
    );
    add(matrix, load);
  }
}
