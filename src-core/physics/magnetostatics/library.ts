/** Materials that the window offers. A project gets its own copy of the values. */
export const library: { name: string; properties: object; source: string }[] = [];
