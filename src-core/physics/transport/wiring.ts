/** Which conditions hold on each face. */
import { sum } from '../../algebra/collections';
import { scale } from '../../geometry/vec3';
import { BACKGROUND, spaceDimension, type Face, type Mesh } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import { InputError, quoted } from '../../project/errors';
import type { SpatialValue } from '../../project/model';
import { selectionText } from '../../project/resolve/model';
import { adriftRegions } from '../scalar/anchors';
import { metres, type FaceData, type Regions, type SurfaceValue, type Wiring } from '../scalar/problem';
import { valueAtPoint } from '../scalar/regions';
import { claimsOf, standingOn, type Claim } from '../selections';
import type { Condition, TransportModel } from './model';

/** Fluxes add up. */
function claimsOn(face: Face, all: Claim<Condition>[], regions: Regions): Claim<Condition>[] {
  const standing = standingOn(face, all);
  const claims = standing.filter(
    ({ condition, body }, k) =>
      standing.findIndex(
        (other) => other.condition === condition && (other.body === body || !condition.jump),
      ) === k,
  );
  for (const [k, { condition, selection }] of claims.entries()) {
    const text = quoted(selectionText(selection));
    const rival = claims
      .slice(0, k)
      .find((other) => other.condition.value || condition.value || (other.condition.jump && condition.jump));
    if (rival)
      throw new InputError(selection.place, `${text} already has a condition, ${rival.condition.place}`);
    if (face.back === face.front && !condition.value)
      throw new InputError(
        selection.place,
        `${text} is a sheet or lies within one material, and so can only have a value`,
      );
    if (condition.law && claims.some((other) => other.condition.jump))
      throw new InputError(
        selection.place,
        `${text} has a jump, so a law there would not know which side's value to take`,
      );
    if (condition.isJump && !(regions.has(face.back) && regions.has(face.front)))
      throw new InputError(
        selection.place,
        `a jump needs a solved region on both sides, which ${text} does not have`,
      );
  }
  return claims;
}

/** In the `anchored` regions, something else keeps u from shifting. */
export function wire(
  model: TransportModel,
  scene: Scene,
  regions: Regions,
  surfaces: Mesh,
  anchored?: ReadonlySet<number>,
): Wiring {
  const all = claimsOf(model.bodies, model.physics.conditions, (own) => regions.has(own), surfaces.faces);
  const dataOf = (face: Face): FaceData => {
    const claims = claimsOn(face, all, regions);
    // Normals point out of the body that is named.
    const termsOf = (pick: (condition: Condition) => SpatialValue | undefined) =>
      claims.flatMap(({ condition, body }) =>
        pick(condition)
          ? [{ value: pick(condition)!, sign: face.front === body && face.back !== body ? -1 : 1 }]
          : [],
      );
    const total = (
      pick: (condition: Condition) => SpatialValue | undefined,
      factorOf: (sign: number) => number,
    ): SurfaceValue | undefined => {
      const terms = termsOf(pick);
      if (!terms.length) return undefined;
      return (point, normal) =>
        sum(
          terms.map(
            ({ value, sign }) => factorOf(sign) * valueAtPoint(scene, value, point, scale(normal, sign)),
          ),
        );
    };
    const laws = termsOf(({ law }) => law);
    const law: FaceData['law'] = {
      isLinear: claims.every(({ condition }) => condition.law?.isLinear !== false),
      at: (point, normal, u) =>
        metres({ model, scene }) *
        sum(laws.map(({ value, sign }) => valueAtPoint(scene, value, point, [u, ...scale(normal, sign)]))),
    };
    return {
      key: claims.map(({ condition }) => condition.place).join(),
      value: total(
        ({ value }) => value,
        () => 1,
      ),
      supply: total(
        ({ supply }) => supply,
        () => metres({ model, scene }),
      ),
      law: laws.length ? law : undefined,
      jump: total(
        ({ jump }) => jump,
        (sign) => sign,
      ),
    };
  };
  const known = new WeakMap<Face, FaceData>();
  const wiring: Wiring = {
    terminals: [],
    terminalOf: () => undefined,
    dataOn: (face) => known.get(face) ?? known.set(face, dataOf(face)).get(face)!,
  };
  const isAnchored = (region: number): boolean => !!anchored?.has(region);
  const adrift = adriftRegions(
    surfaces,
    regions,
    wiring,
    () => true,
    (region) => region === BACKGROUND || isAnchored(region),
  );
  for (const region of adrift) {
    if (region !== BACKGROUND)
      throw new InputError(
        regions.get(region)!.place,
        model.physics.type === 'heat'
          ? `the temperature in ${regions.get(region)!.label} has no reference: give a surface a temperature, convection or radiation`
          : `u in ${regions.get(region)!.label} has no reference: give it a value on a surface, or a reaction`,
      );
  }
  if (spaceDimension(scene) === 3 || !regions.has(BACKGROUND)) return wiring;
  // In the plane u∞ floats, so that no flux goes to infinity; with nothing to float against, it is the reference.
  const isReference = adriftRegions(surfaces, regions, wiring, () => true, isAnchored).has(BACKGROUND);
  return {
    ...wiring,
    terminals: [{ voltage: isReference ? 0 : undefined, charge: 0, grounded: false }],
    infinity: 0,
  };
}
