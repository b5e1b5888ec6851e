export function discountFor(code, subtotal) {
  switch (code.toUpperCase()) {
    case 'WELCOME':
      return Math.round(subtotal * 0.1);
    case 'BULK':
      return subtotal >= 20_000 ? 2500 : 0;
    default:
      throw new Error(`Unknown discount code ${code}`);
  }
}
