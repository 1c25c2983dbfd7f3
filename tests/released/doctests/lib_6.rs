elab::elab! {
    pub effect Stock { in_stock(String) Int }

    pub fn can_ship(item: String, wanted: Int) { in_stock(item) >= wanted }
}

struct Shelf<'a>(&'a [&'a str]);

impl Stock for Shelf<'_> {
    fn in_stock(&mut self, item: &str) -> i64 {
        self.0.iter().filter(|&&other| other == item).count() as i64
    }
}

assert!(can_ship("pear", 2).run(Shelf(&["pear", "fig", "pear"])));
