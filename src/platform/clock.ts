export interface Clock {
  now(): Date;
}

export const systemClock: Clock = { now: () => new Date() };

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The moment `milliseconds` from now; negative for the past. */
export const fromNow = (clock: Clock, milliseconds: number): Date =>
  new Date(clock.now().getTime() + milliseconds);
