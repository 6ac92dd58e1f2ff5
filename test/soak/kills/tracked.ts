import { expect } from 'vitest';

/** A value that one initiator keeps changing. After a kill it is the last that was confirmed, or the one under way. */
export class Tracked<Value> {
  allowed: Value[];
  interrupted = 0;
  readonly name: string;

  constructor(name: string, value: Value) {
    this.name = name;
    this.allowed = [value];
  }

  get value() {
    return this.allowed[0]!;
  }

  async change(value: Value, action: () => Promise<unknown>) {
    this.allowed = [this.value, value];
    await action();
    this.allowed = [value];
  }

  settle(found: Value) {
    expect(this.allowed.includes(found), `${this.name} is ${String(found).slice(0, 40)}`).toBe(true);
    this.interrupted += this.allowed.length - 1;
    this.allowed = [found];
  }
}
