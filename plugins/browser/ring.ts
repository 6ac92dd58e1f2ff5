/** The latest items of an endless sequence, by their numbers in it. */
export class Ring<Item> {
  /** The number of the oldest that is kept. */
  start = 0;
  /** The number that the next will get. */
  end = 0;
  readonly #capacity: number;
  #items: Item[] = [];

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  push(item: Item): void {
    if (this.end - this.start === this.#capacity) this.start++;
    this.#items[this.end++ % this.#capacity] = item;
  }

  get(number: number): Item | undefined {
    return number >= this.start && number < this.end ? this.#items[number % this.#capacity] : undefined;
  }

  /** Those that are still kept. */
  slice(from: number, to = this.end): Item[] {
    const first = Math.max(from, this.start);
    return Array.from({ length: Math.min(to, this.end) - first }, (_, index) => this.get(first + index) as Item);
  }

  clear(): void {
    this.#items = [];
    this.start = this.end;
  }
}
