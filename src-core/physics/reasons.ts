/** Why a setting of the method is refused. The first reason that holds counts. */
export type Reasons = (string | false | undefined)[];

export const IDLE = 'has nothing to act on';
