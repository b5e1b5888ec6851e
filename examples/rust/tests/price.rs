#[test]
fn a_light_parcel_costs_the_base_price() {
    assert_eq!(shipping::price(500, false), 400);
}
