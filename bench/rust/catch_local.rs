//! Prices a stream of orders: the error is a `Result`, and the rate is an argument.

mod input;

fn fee(amount: i64, rate: i64) -> Result<i64, i64> {
    if amount % 7 == 0 { Err(amount % 100) } else { Ok(amount * rate / 100) }
}

fn price(order: i64, rate: i64) -> Result<i64, i64> {
    let amount = order % 10000;
    Ok(fee(amount, rate)? + fee(amount + 3, rate + order % 5)?)
}

fn orders(count: i64, rate: i64) -> i64 {
    let (mut order, mut total) = (1, 0);
    for _ in 0..count {
        let cost = price(order, rate * 2).unwrap_or_else(|penalty| penalty + 1);
        order = (order * 1_103_515_245 + 12345) % 2_147_483_648;
        total = (total + cost) % 1_000_000_007;
    }
    total
}

fn main() {
    println!("{}", orders(input::size(), 3));
}
