/**
 * What a one-pass reader or writer throws at any doubt. They have no leniency and no messages:
 * the grammar, or a general walk, then starts afresh.
 */
export const GIVE_UP = Symbol("give up");
