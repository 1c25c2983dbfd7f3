//! A budget, as a `&mut` and a `Result`, around prices that come from a function pointer.

mod input;

fn plug_in(number: i64) -> fn(i64) -> i64 {
    match number % 9 {
        0 => |item| item % 7,
        1 => |item| item % 11,
        2 => |item| item % 13,
        3 => |item| item % 17,
        4 => |item| item % 19,
        5 => |item| item % 23,
        6 => |item| item % 29,
        7 => |item| item % 31,
        _ => |item| item % 37,
    }
}

struct Budget {
    spent: i64,
    limit: i64,
}

impl Budget {
    fn spend(&mut self, amount: i64) -> Result<(), i64> {
        if self.spent + amount > self.limit {
            return Err(self.spent);
        }
        self.spent += amount;
        Ok(())
    }
}

fn shop(items: i64, mut budget: Budget, price: fn(i64) -> i64) -> Result<i64, i64> {
    for item in 0..items {
        budget.spend(price(item))?;
        if item % 3 == 0 {
            budget.spend(1)?;
        }
    }
    Ok(budget.spent)
}

fn main() {
    let size = input::size();
    let spent = (0..9).map(|number| {
        // The choice stays one that is made at run time.
        let price = std::hint::black_box(plug_in(number));
        shop(size, Budget { spent: 0, limit: 10 * size }, price).unwrap_or_else(|spent| -spent)
    });
    println!("{}", spent.sum::<i64>());
}
