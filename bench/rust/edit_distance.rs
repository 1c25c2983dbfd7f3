//! The edit distance between two texts, twice: with the whole table, and with two rows of it.

mod input;

fn text(len: i64, mut seed: i64) -> Vec<u8> {
    let letter = |_| {
        seed = seed * 48271 % 2147483647;
        b'a' + (seed % 4) as u8
    };
    (0..len).map(letter).collect()
}

fn by_table(a: &[u8], b: &[u8]) -> usize {
    let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        table[i][0] = i;
    }
    for j in 0..=b.len() {
        table[0][j] = j;
    }
    for i in 0..a.len() {
        for j in 0..b.len() {
            let replace = table[i][j] + usize::from(a[i] != b[j]);
            table[i + 1][j + 1] = replace.min(table[i][j + 1].min(table[i + 1][j]) + 1);
        }
    }
    table[a.len()][b.len()]
}

fn by_rows(a: &[u8], b: &[u8]) -> usize {
    let mut above: Vec<usize> = (0..=b.len()).collect();
    let mut row = vec![0; b.len() + 1];
    for i in 0..a.len() {
        row[0] = i + 1;
        for j in 0..b.len() {
            let replace = above[j] + usize::from(a[i] != b[j]);
            row[j + 1] = replace.min(above[j + 1].min(row[j]) + 1);
        }
        std::mem::swap(&mut above, &mut row);
    }
    above[b.len()]
}

fn main() {
    let len = input::size();
    let short = by_table(&text(len / 4, 1), &text(len / 4, 2));
    println!("{:?}", (short, by_rows(&text(len, 1), &text(len, 2))));
}
