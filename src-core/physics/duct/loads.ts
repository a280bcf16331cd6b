/** The sources of a duct on one grid. */
import { range } from '../../algebra/collections';
import { lagrangeAt } from '../../spaces/lagrange';
import type { Box } from './box';
import { GHOSTS, type Grid } from './grid';
import type { Level } from './plan';
import type { Sources, Spread } from './sources';
import type { Drive, Forcing } from './stepper';

const INSTANTS = range(6);

/** A formula costs more than a step, so it is evaluated only every `stride` steps, and interpolated between. */
export function volumeForcing(source: Spread, grid: Grid, { step, stride }: Level, end: number): Forcing {
  const nodes = grid.nodes();
  const traces = Array.from(nodes, (index) => source.at(grid.placeOf(index)));
  const intervals = Math.max(INSTANTS.length - 1, Math.ceil(end / (step * stride)));
  const samples = INSTANTS.map(() => new Float64Array(nodes.length));
  let known = 0;
  return (level, factor, sums) => {
    const x = (intervals * level * step) / end;
    const first = Math.max(0, Math.min(intervals - 5, Math.floor(x) - 2));
    for (; known < first + INSTANTS.length; known++) {
      const [own, time] = [samples[known % INSTANTS.length], (end * known) / intervals];
      for (let k = 0; k < own.length; k++) own[k] = traces[k](time);
    }
    const [a, b, c, d, e, f] = INSTANTS.map((k) => samples[(first + k) % INSTANTS.length]);
    const [wa, wb, wc, wd, we, wf] = lagrangeAt(INSTANTS, x - first).map((weight) => factor * weight);
    for (let k = 0; k < nodes.length; k++)
      sums[nodes[k]] += wa * a[k] + wb * b[k] + wc * c[k] + wd * d[k] + we * e[k] + wf * f[k];
  };
}

/** S = ρc² ∂Q/∂t δ. The weights of interpolation make a δ with the right moments, so the order holds away from it. */
export function pointForcing(
  { place, flow }: Sources['points'][number],
  box: Box,
  grid: Grid,
  step: number,
): Forcing {
  let shares = [{ index: 0, weight: box.density }];
  grid.axes.forEach(({ cells, spacing, walls }, axis) => {
    const { first, weights } = grid.stencil(axis, place[axis]);
    shares = weights.flatMap((own, k) => {
      const { node, sign } = grid.folded(axis, first + k);
      const length = node % cells || walls[0] === 'periodic' ? spacing : spacing / 2;
      return shares.map(({ index, weight }) => ({
        index: index + (node + GHOSTS) * grid.strides[axis],
        weight: (weight * sign * own) / length,
      }));
    });
  });
  for (const share of shares) share.weight *= box.speedAt(grid.placeOf(share.index)) ** 2;
  return (level, factor, sums) => {
    const slope = (flow.at((level + 0.5) * step) - flow.at((level - 0.5) * step)) / step;
    for (const { index, weight } of shares) sums[index] += factor * slope * weight;
  };
}

/**
 * By d'Alembert, a plane wave behind a wall that moves out with v is p(z) − ρc (v(t + z/c) − v(t − z/c)), and behind one
 * at the pressure g it is −p(z) + g(t + z/c) + g(t − z/c). Where the drive or the speed varies, that has order 2.
 */
export function wallDrive(
  { face, at, variesInSpace }: Sources['drives'][number],
  box: Box,
  grid: Grid,
): Drive {
  const [nodes, outward] = [grid.nodes(face, GHOSTS), grid.outward(face)];
  // The ghosts round the face continue the drive as they do the field.
  const images = Array.from(variesInSpace || box.speedPlace ? nodes : nodes.subarray(0, 1), (index) => {
    let [own, sign] = [index, 1];
    grid.axes.forEach(({ cells }, axis) => {
      const node = grid.nodeAlong(axis, index);
      if (node >= 0 && node <= cells) return;
      const image = grid.folded(axis, node);
      own += (image.node - node) * grid.strides[axis];
      sign *= variesInSpace ? image.sign : 1;
    });
    return { place: grid.placeOf(own), sign };
  });
  const [traces, speeds] = [
    images.map(({ place }) => at(place)),
    images.map(({ place }) => box.speedAt(place)),
  ];
  const valueAt = (k: number, time: number, depth: number): number => {
    if (!depth) return traces[k](time);
    const delay = (depth * grid.axes[face.axis].spacing) / speeds[k];
    const [later, earlier] = [traces[k](time + delay), traces[k](time - delay)];
    return face.wall === 'soft' ? later + earlier : box.density * speeds[k] * (earlier - later);
  };
  return {
    axis: face.axis,
    end: face.end,
    add(time, depth, values) {
      let value = 0;
      for (let k = 0; k < nodes.length; k++) {
        if (k < images.length) value = images[k].sign * valueAt(k, time, depth);
        values[nodes[k] + depth * outward] += value;
      }
    },
  };
}
