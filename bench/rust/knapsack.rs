//! A search in which each branch has its own load, and all share a count of visits.

mod input;

struct Search {
    capacity: i64,
    visits: i64,
}

impl Search {
    fn pack(&mut self, items: &[(i64, i64)], load: i64, worth: i64) -> i64 {
        self.visits += 1;
        let [(weight, price), rest @ ..] = items else { return worth };
        let fits = load + weight <= self.capacity;
        let with = if fits { self.pack(rest, load + weight, worth + price) } else { 0 };
        with.max(self.pack(rest, load, worth))
    }
}

fn main() {
    let count = input::size();
    let items: Vec<_> = (0..count).map(|i| (i * 37 % 41 + 5, i * 53 % 47 + 1)).collect();
    let mut search = Search { capacity: count * 13, visits: 0 };
    let best = search.pack(&items, 0, 0);
    println!("({best}, {})", search.visits);
}
