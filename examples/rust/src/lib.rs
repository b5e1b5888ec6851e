/// The price of sending a parcel, in cents.
///
/// ```
/// assert_eq!(shipping::price(500, true), 900);
/// ```
pub fn price(grams: u32, is_express: bool) -> u32 {
    let mut cents = 400;
    if grams > 2000 {
        cents += (grams - 2000) / 10;
    }
    if is_express {
        cents += 500;
    }
    cents
}

pub fn refund(cents: u32) -> u32 {
    cents / 2
}
