import { discountFor } from './discounts.js';
import { shippingFor } from './shipping.js';

export class Cart {
  #lines = new Map();

  add(product, quantity = 1) {
    if (!Number.isInteger(quantity) || quantity < 1) {
      throw new RangeError(`Cannot add ${quantity} of ${product.name}`);
    }
    const line = this.#lines.get(product.id) ?? { product, quantity: 0 };
    line.quantity += quantity;
    this.#lines.set(product.id, line);
    return this;
  }

  remove(product) {
    this.#lines.delete(product.id);
    return this;
  }

  /** All amounts are in cents. */
  checkOut(address, code) {
    let subtotal = 0;
    let grams = 0;
    for (const { product, quantity } of this.#lines.values()) {
      subtotal += product.price * quantity;
      grams += product.grams * quantity;
    }
    const discount = code ? discountFor(code, subtotal) : 0;
    const shipping = shippingFor(address, grams, subtotal - discount);
    return { subtotal, discount, shipping, total: subtotal - discount + shipping };
  }
}
