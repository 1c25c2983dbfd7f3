//! Counts a variable down to zero.

mod input;

fn main() {
    let mut counter = input::size();
    while counter != 0 {
        counter -= 1;
    }
    println!("{counter}");
}
