//! Counts the dollars on each line of a simulated file, read one character at a time.

mod input;

struct Feed {
    lines: i64,
    line: i64,
    left: i64,
}

impl Feed {
    fn read(&mut self) -> Option<u8> {
        if self.line > self.lines {
            None
        } else if self.left == 0 {
            self.line += 1;
            self.left = self.line;
            Some(b'\n')
        } else {
            self.left -= 1;
            Some(b'$')
        }
    }
}

fn parse(mut feed: Feed, mut emit: impl FnMut(i64)) {
    let mut run = 0;
    loop {
        match feed.read() {
            Some(b'$') => run += 1,
            Some(b'\n') => emit(std::mem::take(&mut run)),
            _ => return,
        }
    }
}

fn main() {
    let mut total = 0;
    parse(Feed { lines: input::size(), line: 0, left: 0 }, |run| total += run);
    println!("{total}");
}
