elab::elab! {
    use std;
    use std::list;

    pub fn longer_than(limit) { fn(word) { length(word) > limit } }
    pub fn first(words: List[String], test: fn(String) Bool) { head(filter(test, words)) }
}

assert_eq!(first("a bc def".split(' '), longer_than(1)).as_deref(), Some("bc"));
assert_eq!(first(vec![String::from("a")], |word| word.is_empty()), None);
