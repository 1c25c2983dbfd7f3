//! Reads a sensor that is often busy, with the help of the crate `retry`.

use retry::{Backoff, Sleeper};

elab::elab! {
    use std::prelude;
    use retry;

    pub effect Sensor { degrees() Result[Int, String] }

    /// `Backoff` and `Timer` are the library's, in this signature as in Rust.
    pub fn report(backoff: Backoff) <Sensor, Timer> String {
        match elab[patiently(4, backoff)] retry!(or_throw(degrees())) {
            Ok(degrees) => format!("it is {degrees} degrees"),
            Err(reason) => format!("the sensor is {reason}"),
        }
    }

    /// The report, and how long it would have taken.
    pub fn rehearse(backoff: Backoff) <Sensor> (String, Int) { handle[hSimulated] report(backoff) }
}

/// A sensor that fails so many times before it answers.
struct Busy(u32);

impl Sensor for Busy {
    fn degrees(&mut self) -> Result<i64, elab::Str> {
        let Some(left) = self.0.checked_sub(1) else { return Ok(21) };
        self.0 = left;
        Err("busy".into())
    }
}

fn main() {
    let backoff = Backoff::Doubling(5);
    println!("the third wait would be {} ms", retry::delay(backoff, 2));
    println!("{}", report(backoff).run_each((Busy(2), Sleeper)));
    let (text, milliseconds) = rehearse(Backoff::Doubling(1000)).run(Busy(9));
    println!("{text}, after {milliseconds} ms that nobody had to wait");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Default)]
    struct Waits(Vec<i64>);

    impl retry::Timer for Waits {
        fn sleep(&mut self, milliseconds: i64) {
            self.0.push(milliseconds);
        }
    }

    #[test]
    fn rust_handles_the_librarys_effect_in_this_crates_function() {
        let mut waits = Waits::default();
        assert_eq!(
            report(Backoff::Doubling(5)).run_each((Busy(2), &mut waits)),
            "it is 21 degrees"
        );
        assert_eq!(waits.0, [retry::delay(Backoff::Doubling(5), 0), 10]);
    }

    #[test]
    fn the_librarys_own_handlers_work_in_elab_and_in_rust() {
        let rehearsal = rehearse(Backoff::Doubling(1000)).run(Busy(9));
        assert_eq!(rehearsal, ("the sensor is busy".into(), 7000));
        assert_eq!(report(Backoff::Fixed(1)).run_each((Busy(3), Sleeper)), "it is 21 degrees");
    }
}
