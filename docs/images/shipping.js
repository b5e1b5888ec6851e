export function shippingFee(zone, isMember, format) {
  if (isMember) {
    return 'free';
  }
  let fee;
  if (zone === 'home') {
    fee = 3;
  } else {
    fee = 12;
  }
  return format(fee);
}
