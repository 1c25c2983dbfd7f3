elab::elab! {
    pub effect Log { log(String) () }
    pub fn work(n) { log("working"); n + 1 }
}

impl Log for Vec<String> {
    fn log(&mut self, line: &str) {
        self.push(line.to_owned());
    }
}

let mut lines = Vec::new();
assert_eq!(work(1).run(&mut lines), 2);
assert_eq!(lines, ["working"]);
