/** The price of a ticket, in cents. */
exports.fare = ({ age, zones }) => {
  if (age < 6) return 0;
  if (zones > 5) {
    throw new RangeError('There are only five zones.');
  }
  const full = 200 + 50 * zones;
  return age < 18 ? full / 2 : full;
};
