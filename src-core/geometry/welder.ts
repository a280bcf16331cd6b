import { distance, type Vec3 } from './vec3';

/** Numbers points, giving one number to those within `tolerance` of each other. */
export class Welder {
  readonly points: Vec3[] = [];
  private readonly buckets = new Map<string, number[]>();

  constructor(private readonly tolerance: number) {}

  add(point: Vec3): number {
    // Buckets are wide and off round numbers, so that most points need look in one.
    const bucket = (coordinate: number): number => Math.floor(coordinate / (64 * this.tolerance) + 0.37);
    const [xs, ys, zs] = point.map(
      (coordinate) => new Set([bucket(coordinate - this.tolerance), bucket(coordinate + this.tolerance)]),
    );
    for (const x of xs) {
      for (const y of ys) {
        for (const z of zs) {
          const known = this.buckets
            .get(`${x} ${y} ${z}`)
            ?.find((index) => distance(this.points[index], point) <= this.tolerance);
          if (known !== undefined) return known;
        }
      }
    }
    const key = point.map(bucket).join(' ');
    (this.buckets.get(key) ?? this.buckets.set(key, []).get(key)!).push(this.points.length);
    return this.points.push(point) - 1;
  }
}
