//! A loop that takes and releases a slot on each turn, and ends with an error.

mod input;

struct Slot<'a> {
    held: &'a mut i64,
    size: i64,
}

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        *self.held -= self.size / 2;
    }
}

fn next(seed: i64) -> i64 {
    seed * 48271 % 2147483647
}

fn work(turns: i64, held: &mut i64) -> Result<(), i64> {
    let mut seed = 1;
    for turn in 0.. {
        seed = next(seed);
        *held += seed % 1000;
        let _slot = Slot { held, size: seed % 1000 };
        if turn == turns {
            return Err(seed);
        }
    }
    Ok(())
}

fn main() {
    let mut held = 0;
    let result = work(input::size(), &mut held);
    println!("{:?}", (result, held));
}
