//! Checks lines of text character by character.

mod input;

fn score(line: &str) -> i64 {
    let mut stack = Vec::new();
    for c in line.chars() {
        match c {
            '(' => stack.push(')'),
            '[' => stack.push(']'),
            '{' => stack.push('}'),
            ')' | ']' | '}' => {
                if stack.pop() != Some(c) {
                    return -1;
                }
            }
            _ => (),
        }
    }
    stack.len() as i64
}

fn vowels(line: &str) -> i64 {
    line.chars().filter(|c| "aeiou".contains(*c)).count() as i64
}

fn is_palindrome(word: &str) -> bool {
    word.chars().rev().eq(word.chars())
}

fn main() {
    let text = "fn main() { let a = [f(x), g[1]]; level noon }\nif (a[i] > b) { swap(a, i, j) \nrefer to (the [list) of} items\n".repeat(1000);
    let mut total = 0;
    for _ in 0..input::size() {
        for line in text.lines() {
            total += score(line)
                + vowels(line)
                + line.split_whitespace().filter(|w| is_palindrome(w)).count() as i64
        }
    }
    println!("{total}")
}
