/**
 * TEAM problem 7 (Fujiwara and Nakata 1990), as given in NGSolve's TEAM-problems: the measured Bz in 1e-4 T at 50 Hz, along
 * y = 72 mm and z = 34 mm, at x = 0, 18, …, 288 mm.
 */
const AT_0 = [
  -4.9, -17.88, -22.13, -20.19, -15.67, 0.36, 43.64, 78.11, 71.55, 60.44, 53.91, 52.62, 53.81, 56.91, 59.24,
  52.78, 27.61,
];
const AT_90 = [
  -1.16, 2.48, 4.15, 4.0, 3.07, 2.31, 1.89, 4.97, 12.61, 14.15, 13.04, 12.4, 12.05, 12.27, 12.66, 9.96, 2.26,
];

/** |Bz| in T. */
export const MEASURED = AT_0.map((re, k) => ({ x: 18 * k, size: 1e-4 * Math.hypot(re, AT_90[k]) }));
