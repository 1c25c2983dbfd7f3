//! A JSON parser on backtracking combinators. It parses a generated document many times.

mod input;

enum Json {
    Null,
    Boolean(bool),
    Number(i64),
    Text(String),
    Array(Vec<Json>),
    Object(Vec<(String, Json)>),
}

struct Parser<'a> {
    remaining: &'a str,
}

impl Parser<'_> {
    /// Runs `parser`, and goes back to where it started if it fails.
    fn attempt<T>(&mut self, parser: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.remaining;
        let result = parser(self);
        if result.is_none() {
            self.remaining = start;
        }
        result
    }

    fn satisfy(&mut self, test: impl Fn(char) -> bool) -> Option<char> {
        let mut chars = self.remaining.chars();
        let c = chars.next().filter(|&c| test(c))?;
        self.remaining = chars.as_str();
        Some(c)
    }

    fn literal(&mut self, word: &str) -> Option<()> {
        self.remaining = self.remaining.strip_prefix(word)?;
        Some(())
    }

    fn many<T>(&mut self, parser: impl Fn(&mut Self) -> Option<T>, mut each: impl FnMut(T)) {
        while let Some(x) = self.attempt(&parser) {
            each(x);
        }
    }

    fn text_of(&mut self, parser: impl Fn(&mut Self) -> Option<char>) -> String {
        let mut text = String::new();
        self.many(parser, |c| text.push(c));
        text
    }

    fn spaces(&mut self) {
        self.many(|p| p.satisfy(|c| matches!(c, ' ' | '\n' | '\t')), drop);
    }

    fn token(&mut self, word: &str) -> Option<()> {
        self.literal(word).map(|()| self.spaces())
    }

    fn separated<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Vec<T> {
        let mut items = Vec::new();
        if let Some(first) = self.attempt(&item) {
            items.push(first);
            self.many(|p| p.token(",").and_then(|()| item(p)), |x| items.push(x));
        }
        items
    }

    fn between<T>(&mut self, open: &str, inner: impl Fn(&mut Self) -> T, close: &str) -> Option<T> {
        self.token(open)?;
        let x = inner(self);
        self.token(close).map(|()| x)
    }

    fn number(&mut self) -> Option<i64> {
        let sign = self.literal("-").map_or(1, |()| -1);
        let n: i64 = self.text_of(|p| p.satisfy(|c| c.is_ascii_digit())).parse().ok()?;
        self.spaces();
        Some(sign * n)
    }

    fn escape(&mut self) -> Option<char> {
        self.literal("\\")?;
        self.literal("n").map(|()| '\n').or_else(|| self.satisfy(|c| c == '"' || c == '\\'))
    }

    fn string(&mut self) -> Option<String> {
        self.literal("\"")?;
        let text = self.text_of(|p| p.satisfy(|c| c != '"' && c != '\\').or_else(|| p.escape()));
        self.token("\"").map(|()| text)
    }

    fn value(&mut self) -> Option<Json> {
        let object = |p: &mut Self| p.between("{", |p| p.separated(Self::member), "}");
        let array = |p: &mut Self| p.between("[", |p| p.separated(Self::value), "]");
        (self.attempt(Self::string).map(Json::Text))
            .or_else(|| self.attempt(Self::number).map(Json::Number))
            .or_else(|| self.attempt(object).map(Json::Object))
            .or_else(|| self.attempt(array).map(Json::Array))
            .or_else(|| self.token("true").map(|()| Json::Boolean(true)))
            .or_else(|| self.token("false").map(|()| Json::Boolean(false)))
            .or_else(|| self.token("null").map(|()| Json::Null))
    }

    fn member(&mut self) -> Option<(String, Json)> {
        let key = self.string()?;
        self.token(":")?;
        Some((key, self.value()?))
    }
}

fn parse(document: &str) -> Option<Json> {
    let mut parser = Parser { remaining: document };
    parser.spaces();
    parser.value().filter(|_| parser.remaining.is_empty())
}

fn length(text: &str) -> i64 {
    text.chars().count() as i64
}

fn weight(json: &Json) -> i64 {
    match json {
        Json::Null => 1,
        Json::Boolean(true) => 2,
        Json::Boolean(false) => 3,
        Json::Number(n) => *n,
        Json::Text(text) => length(text),
        Json::Array(items) => 5 + items.iter().map(weight).sum::<i64>(),
        Json::Object(members) => {
            7 + members.iter().map(|(key, item)| length(key) + weight(item)).sum::<i64>()
        }
    }
}

fn record(id: i64) -> String {
    let (name, active, score, debt) = (id * 7919 % 1000, id % 3 == 0, id % 97, -id);
    format!(
        r#"{{"id": {id}, "name": "user \"{name}\"\n", "active": {active}, "scores": [{score}, {debt}, []], "address": {{"city": "Zürich", "floor": null}}}}"#
    )
}

fn main() {
    let document = format!("[{}]", (0..200).map(record).collect::<Vec<_>>().join(",\n  "));
    let round = |_| weight(&parse(&document).expect("the document is JSON"));
    println!("{}", (0..input::size()).map(round).sum::<i64>());
}
