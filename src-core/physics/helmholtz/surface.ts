/** The boundary of a region of boundary elements, with its spaces. Normals point out of the region. */
import { groupBy, remembered } from '../../algebra/collections';
import { fluxSpace } from '../../boundary/flux-space';
import { onPanels, type Panel, type PanelGeometry } from '../../boundary/panels';
import type { SurfaceSpace } from '../../boundary/surface-integrals';
import { BACKGROUND, flipped, GROUND, SIDES, type Mesh } from '../../mesh/mesh';
import type { Mirror, Plane } from '../../project/model';
import { nodeCount } from '../../spaces/lagrange';
import { renumbered } from '../../spaces/nodal-space';
import type { Nodes } from './nodes';
import type { HelmholtzProblem, Wall } from './problem';

export interface Surface {
  region: number;
  geometry: PanelGeometry;
  /** A screen has one for each side, unless it is held. */
  panels: Panel[];
  /** By panel. */
  walls: (Wall | undefined)[];
  trace: SurfaceSpace;
  /** For each unknown of `trace`, its node. */
  nodes: Int32Array;
  /** Of the trace's degree, but broken between faces and at creases. So a trace function is a sum of these. */
  flux: SurfaceSpace;
}

export function mirrorsOf(region: number, ground: Plane | undefined, sign: 1 | -1): Mirror[] {
  return ground && region === BACKGROUND ? [{ ...ground, sign }] : [];
}

/** Every side of a facet that bounds the region. */
export function sidesAround(mesh: Mesh, region: number): Panel[] {
  return mesh.facets.flatMap(({ corners, tag }, facet) =>
    SIDES.filter((side) => !mesh.faces[tag].onAxis && mesh.faces[tag][side] === region).map((side) => ({
      facet,
      side,
      corners: side === 'back' ? corners : flipped(corners),
      twoSided: false,
    })),
  );
}

function brokenSpace(mesh: Mesh, panels: readonly Panel[], trace: SurfaceSpace): SurfaceSpace {
  const [{ degree }, dofs, known] = [trace, new Int32Array(trace.dofs.length), new Map<number, number>()];
  const count = nodeCount(mesh.dimension, degree);
  let offset = 0;
  for (const members of groupBy(
    panels.keys(),
    (k) => `${mesh.facets[panels[k].facet].tag} ${panels[k].side}`,
  ).values()) {
    const own = fluxSpace(
      mesh,
      members.map((k) => panels[k]),
      degree,
      () => '',
    );
    own.dofs.forEach((dof, k) => {
      const place = members[Math.floor(k / count)] * count + (k % count);
      dofs[place] = remembered(known, (offset + dof) * trace.size + trace.dofs[place], () => known.size);
    });
    offset += own.size;
  }
  return { degree, dofs, size: known.size };
}

export function surfaceOf(
  problem: HelmholtzProblem,
  mesh: Mesh,
  { degree, sides }: Nodes,
  region: number,
): Surface {
  const wallsByTag = mesh.faces.map((face) => problem.wallOn(face));
  const panels = sidesAround(mesh, region).flatMap((panel) => {
    const { tag } = mesh.facets[panel.facet];
    const twoSided = mesh.faces[tag].back === mesh.faces[tag].front && !!wallsByTag[tag]?.held;
    return twoSided && panel.side === 'front' ? [] : { ...panel, twoSided };
  });
  const { local, originals } = renumbered(
    Int32Array.from(panels.flatMap((panel) => onPanels([panel], degree, sides[panel.side]))),
  );
  const trace = { degree, dofs: local, size: originals.length };
  return {
    region,
    geometry: { ...mesh, mirrors: mirrorsOf(region, problem.scene.ground, problem.groundSign) },
    panels,
    walls: panels.map(({ facet }) => wallsByTag[mesh.facets[facet].tag]),
    trace,
    nodes: Int32Array.from(originals),
    flux: brokenSpace(mesh, panels, trace),
  };
}

/** For each panel, the one that lies on it back to back: a screen's other side, or in the ground its own image. */
export function twinsOf(mesh: Mesh, { panels, region }: Surface): (number | undefined)[] {
  return panels.map(({ facet, side, twoSided }, k) => {
    const { back, front } = mesh.faces[mesh.facets[facet].tag];
    if (twoSided || (region === BACKGROUND && (back === GROUND || front === GROUND))) return k;
    return back === front ? k + (side === 'back' ? 1 : -1) : undefined;
  });
}
