//! A recursive-descent calculator that slices its input at every step.

mod input;

struct Parser<'a> {
    text: &'a str,
    at: usize,
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        if self.at < self.text.len() && self.text[self.at..].starts_with(token) {
            self.at += token.len();
            true
        } else {
            false
        }
    }

    fn atom(&mut self) -> i64 {
        if self.eat("(") {
            let n = self.sum();
            self.eat(")");
            return n;
        }
        let start = self.at;
        while self.at < self.text.len()
            && self.text[self.at..self.at + 1].starts_with(|c: char| c.is_ascii_digit())
        {
            self.at += 1
        }
        self.text[start..self.at].parse().unwrap()
    }

    fn product(&mut self) -> i64 {
        let mut n = self.atom();
        while self.eat("*") {
            n = n * self.atom() % 1000003
        }
        n
    }

    fn sum(&mut self) -> i64 {
        let mut n = self.product();
        while self.eat("+") {
            n += self.product()
        }
        n
    }
}

fn main() {
    let text = "(12+345)*6+78*(9+(10*11))+".repeat(100) + "1";
    let mut total = 0;
    for _ in 0..input::size() {
        let mut parser = Parser { text: &text, at: 0 };
        total += parser.sum()
    }
    println!("{total}")
}
