//! The logic, which knows nothing of HTTP or SQL.

use crate::model::{Line, Order, Product, Receipt, Refusal, Tier};

elab::include_elab!("src/orders.elab", send);

#[cfg(test)]
mod tests {
    use super::*;

    /// Has five pens at 200 cents, and writes down what it is asked to do.
    #[derive(Default)]
    struct Mock {
        log: Vec<String>,
        is_full: bool,
    }

    impl Mock {
        fn note(&mut self, call: impl Into<String>) -> Result<(), &'static str> {
            self.log.push(call.into());
            Ok(())
        }
    }

    // A test needs no executor: `TryStore` is `AsyncStore` without the `async`.
    impl TryStore for Mock {
        type Error = &'static str;

        fn begin(&mut self) -> Result<(), Self::Error> {
            self.note("begin")
        }

        fn commit(&mut self) -> Result<(), Self::Error> {
            self.note("commit")
        }

        fn rollback(&mut self) -> Result<(), Self::Error> {
            self.note("rollback")
        }

        fn product(&mut self, sku: &str) -> Result<Option<Product>, Self::Error> {
            Ok((sku == "pen").then_some(Product { cents: 200, in_stock: 5 }))
        }

        fn set_stock(&mut self, sku: &str, in_stock: i64) -> Result<(), Self::Error> {
            self.note(format!("{sku} = {in_stock}"))
        }

        fn add_order(&mut self, customer: &str, cents: i64) -> Result<i64, Self::Error> {
            if self.is_full {
                return Err("the disk is full");
            }
            self.note(format!("{customer} owes {cents}"))?;
            Ok(1)
        }
    }

    fn order(tier: Tier, lines: &[(&str, u32)]) -> Order {
        let lines = lines.iter().map(|&(sku, quantity)| Line { sku: sku.into(), quantity });
        Order { customer: "ada".into(), tier, lines: lines.collect() }
    }

    #[test]
    fn an_order_is_priced_and_committed() {
        let mut mock = Mock::default();
        let placed = place(order(Tier::Gold { percent_off: 10 }, &[("pen", 3)])).try_run(&mut mock);
        assert_eq!(placed, Ok(Ok(Receipt { id: 1, cents: 540 })));
        assert_eq!(mock.log[..4], ["begin", "pen = 2", "ada owes 540", "commit"]);
    }

    #[test]
    fn a_refusal_undoes_the_lines_before_it() {
        let mut mock = Mock::default();
        let placed = place(order(Tier::Basic, &[("pen", 1), ("ink", 1)])).try_run(&mut mock);
        assert_eq!(placed, Ok(Err(Refusal::Unknown { sku: "ink".into() })));
        assert_eq!(mock.log, ["begin", "pen = 4", "rollback"]);
    }

    #[test]
    fn a_failure_of_the_store_is_rolled_back_and_returned() {
        let mut mock = Mock { is_full: true, ..Mock::default() };
        let placed = place(order(Tier::Basic, &[("pen", 1)])).try_run(&mut mock);
        assert_eq!(placed, Err("the disk is full"));
        assert_eq!(mock.log, ["begin", "pen = 4", "rollback"]);
    }

    #[test]
    fn an_empty_order_does_not_reach_the_store() {
        let mut mock = Mock::default();
        assert_eq!(place(order(Tier::Basic, &[])).try_run(&mut mock), Ok(Err(Refusal::Empty)));
        assert!(mock.log.is_empty());
    }
}
