/** A limit on a total that is used up in many places, such as all the arrays of one dataset. */
export class Allowance {
  readonly #refusal: () => Error;
  #left: number;

  constructor(limit: number, refusal: () => Error) {
    this.#left = limit;
    this.#refusal = refusal;
  }

  /** Throws the refusal once the total passes the limit. */
  spend(count: number): void {
    this.#left -= count;
    if (this.#left < 0) throw this.#refusal();
  }
}
