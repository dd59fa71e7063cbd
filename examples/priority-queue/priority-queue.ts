interface Entry<Item> {
  item: Item;
  arrival: number;
}

/** A binary heap that gives the least item first, and equal items in the order that they came. */
export class PriorityQueue<Item> {
  readonly #heap: Entry<Item>[] = [];
  readonly #compare: (a: Item, b: Item) => number;
  #arrivals = 0;

  constructor(compare: (a: Item, b: Item) => number) {
    this.#compare = compare;
  }

  get size(): number {
    return this.#heap.length;
  }

  peek(): Item | undefined {
    return this.#heap[0]?.item;
  }

  put(item: Item): void {
    let child = this.#heap.push({ item, arrival: this.#arrivals++ }) - 1;
    while (child > 0 && this.#precedes(child, (child - 1) >> 1)) {
      this.#swap(child, (child - 1) >> 1);
      child = (child - 1) >> 1;
    }
  }

  get(): Item | undefined {
    if (this.size > 1) this.#swap(0, this.size - 1);
    const least = this.#heap.pop();
    for (let parent = 0; ; ) {
      const left = 2 * parent + 1;
      const child = this.#precedes(left + 1, left) ? left + 1 : left;
      if (!this.#precedes(child, parent)) return least?.item;
      this.#swap(child, parent);
      parent = child;
    }
  }

  #precedes(one: number, other: number): boolean {
    const [a, b] = [this.#heap[one], this.#heap[other]];
    return (
      a !== undefined &&
      b !== undefined &&
      (this.#compare(a.item, b.item) || a.arrival - b.arrival) < 0
    );
  }

  #swap(one: number, other: number): void {
    const heap = this.#heap;
    [heap[one], heap[other]] = [heap[other] as Entry<Item>, heap[one] as Entry<Item>];
  }
}
