const FREE_FROM = 5000;

export function shippingFor(address, grams, amount) {
  const kilos = Math.ceil(grams / 1000);
  if (address.country === 'NL') {
    return amount >= FREE_FROM ? 0 : 495;
  }
  const surcharge = address.isRemote ? 1500 : 0;
  return 900 + 250 * kilos + surcharge;
}
