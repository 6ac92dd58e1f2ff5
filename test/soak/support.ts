/** `npm test` runs these tests small, and `npm run soak` at full size. */
export const isFull = process.env.npm_lifecycle_event === 'soak';

export const sized = (small: number, full: number) => (isFull ? full : small);

/** The options of a test. */
export const LONG = isFull ? { timeout: 3_600_000 } : {};

export function report(figures: string) {
  if (isFull) console.log(figures);
}
