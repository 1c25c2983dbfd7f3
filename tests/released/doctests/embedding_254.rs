use std::collections::HashMap;

fn look_up(prices: &HashMap<String, i64>, item: &str) -> Option<i64> {
    prices.get(item).copied()
}

elab::elab! {
    use std::maybe;

    extern type Prices = HashMap<String, i64>;
    extern fn look_up(Prices, String) Maybe[Int];
    extern fn lower(String) String = str::to_lowercase;

    pub fn price(prices, item) { look_up(prices, lower(item)) }
}

assert_eq!(price(HashMap::from([("fig".into(), 30)]), "Fig"), Some(30));
