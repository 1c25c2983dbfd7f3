//! One rule, run under a real handler and tested under a mock.
//!
//! `cargo run --example business_rule`, and `cargo test --example business_rule`.

use std::time::SystemTime;

elab::include_elab!("examples/rules/discount.elab");

struct RealShop<'a> {
    gold_customers: &'a [&'a str],
}

impl Shop for RealShop<'_> {
    fn tier(&mut self, customer: &str) -> Tier {
        if self.gold_customers.contains(&customer) { Tier::Gold } else { Tier::Basic }
    }

    fn weekday(&mut self) -> i64 {
        let days = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() / 86_400;
        // The epoch was a Thursday.
        (days as i64 + 3) % 7
    }

    fn audit(&mut self, line: &str) {
        eprintln!("audit: {line}");
    }
}

fn main() {
    let mut shop = RealShop { gold_customers: &["Ada"] };
    for customer in ["Ada", "Bob"] {
        println!("{customer} pays {} cents", price(customer, 2000).run(&mut shop));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Mock {
        tier: Tier,
        weekday: i64,
        audited: Vec<String>,
    }

    impl Shop for Mock {
        fn tier(&mut self, _: &str) -> Tier {
            self.tier
        }

        fn weekday(&mut self) -> i64 {
            self.weekday
        }

        fn audit(&mut self, line: &str) {
            self.audited.push(line.to_owned());
        }
    }

    #[test]
    fn discounts_add_up_and_are_audited() {
        let mut sunday = Mock { tier: Tier::Gold, weekday: 6, audited: Vec::new() };
        assert_eq!(price("Ada", 2000).run(&mut sunday), 1700);
        assert_eq!(sunday.audited, ["Ada gets 15% off"]);
    }

    #[test]
    fn the_full_price_needs_no_audit() {
        let mut monday = Mock { tier: Tier::Basic, weekday: 0, audited: Vec::new() };
        assert_eq!(price("Bob", 2000).run(&mut monday), 2000);
        assert!(monday.audited.is_empty());
    }
}
