//! Reports on records that hold strings and vectors, with iterator chains.

mod input;

struct Order {
    customer: String,
    cents: i64,
    items: Vec<i64>,
}

fn report(orders: &[Order], day: i64) -> i64 {
    let large: i64 = orders.iter().filter(|o| o.cents > day % 1000).map(|o| o.cents).sum();
    let heaviest = orders.iter().map(|o| o.items.iter().map(|n| n * n).sum::<i64>()).max();
    let rises = orders.iter().zip(orders.iter().skip(1)).filter(|(a, b)| a.cents < b.cents).count();
    let peaks = orders.windows(3).filter(|w| w[1].cents > w[0].cents + w[2].cents).count();
    let latest = orders.iter().rev().map(|o| &o.customer).position(|name| name == "c7");
    large + heaviest.unwrap() + (rises + peaks + latest.unwrap()) as i64
}

fn main() {
    let order = |i: i64| Order {
        customer: format!("c{}", i % 37),
        cents: i * i % 1000,
        items: (0..i % 9).collect(),
    };
    let orders: Vec<_> = (0..2000).map(order).collect();
    println!("{}", (0..input::size()).map(|day| report(&orders, day)).sum::<i64>());
}
